/* SPDX-License-Identifier: MIT */

/* Chroma from luma: colour is enlarged by the plain filter, and then gets the
 * detail that luma has beyond that filter. Each function takes a @pass that
 * nis_planner_prepare() made. */

#pragma once

#include "core/plan/planner.h"

/* Whether a network should enlarge only the luma of @pass, which is RGB. */
bool nis_plan_chroma_splits_rgb (
    const NisPlanner *planner, const NisPass *pass);
/* Adds the pass that takes that luma out, and returns one like @pass for it. */
NisPass nis_plan_chroma_split_rgb (NisPlanner *planner, const NisPass *pass);
/* Once that @luma is planned. */
void nis_plan_chroma_join_rgb (
    NisPlanner *planner, NisPass pass, const NisPass *luma);

/* For a group of YUV's chroma. The groups must be planned in order. */
bool nis_plan_chroma_suits_yuv (const NisPlanner *planner);
void nis_plan_chroma_filter_yuv (NisPlanner *planner, NisPass pass, int group);
