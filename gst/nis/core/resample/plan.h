/* SPDX-License-Identifier: MIT */

/* The passes of the mix family: conversions between formats, and borders. */

#pragma once

#include "core/plan/planner.h"

/* Settles the source and the target, given the input and the output. */
void nis_plan_mix_choose_sides (NisPlanner *planner);

/* These add the passes for the current field, where any are needed. */
void nis_plan_mix_to_source (NisPlanner *planner);
void nis_plan_mix_from_target (NisPlanner *planner);
void nis_plan_mix_borders (NisPlanner *planner);

/* Fills @view, of @group of @side, with opaque black. */
void nis_plan_mix_black (
    NisPlanner *planner, const NisSide *side, int group, NisView view);

/* For the debug views: a plane of weights for red, yellow, green and blue, and
 * the passes that paint it over the target along the axes of @luma. */
NisView nis_plan_mix_add_weights (NisPlanner *planner, const NisView *like);
void nis_plan_mix_paint (
    NisPlanner *planner, const NisPass *luma, NisView weights);
