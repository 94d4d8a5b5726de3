/* SPDX-License-Identifier: MIT */

/* The denoiser's part of the planning. */

#pragma once

#include "core/plan/planner.h"

bool nis_plan_denoise_is_viewed (const NisJob *job);

/* How another family asks for the motion search. Returns the index of the
 * current field's history, whose vectors its passes may then read. The search
 * runs once however many ask, and also when nothing is denoised. Any denoising
 * of the field must have been planned before. */
int nis_plan_denoise_need_motion (NisPlanner *planner);

/* Each adds the passes that read the current field's history. */
void nis_plan_denoise_filters (NisPlanner *planner);
void nis_plan_denoise_view (NisPlanner *planner);
