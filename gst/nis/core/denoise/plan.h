/* SPDX-License-Identifier: MIT */

/* The denoiser's part of the planning. */

#pragma once

#include "core/plan/planner.h"

bool nis_plan_denoise_is_viewed (const NisJob *job);

/* Asks for the history of the input's current field, and returns its index.
 * This is also how another family asks for the motion search: its passes then
 * read that history's vectors. The search runs once however many ask, and also
 * when nothing is denoised. */
int nis_plan_denoise_need_history (NisPlanner *planner);

/* Each adds the passes that read the current field's history. */
void nis_plan_denoise_filters (NisPlanner *planner);
void nis_plan_denoise_view (NisPlanner *planner);
