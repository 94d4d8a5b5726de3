/* SPDX-License-Identifier: MIT */

/* Enlarges with a network, which can only double. */

#pragma once

#include "core/plan/planner.h"

/* These take the @pass that nis_planner_prepare() made for luma or RGB. */
bool nis_plan_neural_applies (const NisPlanner *planner, const NisPass *pass);
void nis_plan_neural_filter (NisPlanner *planner, NisPass pass);

/* Once luma is planned: whether YUV's chroma should get luma's help, which
 * would double the time of the fast network. */
bool nis_plan_neural_helps_chroma (const NisPlanner *planner);
/* Likewise, whether @pass should use the cubic filter. Beside the
 * fast network, any longer one would take most of the time. */
bool nis_plan_neural_takes_cubic (
    const NisPlanner *planner, const NisPass *pass);
