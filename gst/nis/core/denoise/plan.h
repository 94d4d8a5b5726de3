/* SPDX-License-Identifier: MIT */

#pragma once

#include "core/plan/planner.h"

bool nis_plan_denoise_is_viewed (const NisJob *job);

/* Moves the colour of the planner's input to new planes. */
void nis_plan_denoise_detach_input (NisPlanner *planner);

/* For each field: the first adds its history of @noisy, and then either of the
 * others the passes that read it. */
void nis_plan_denoise_history (NisPlanner *planner, const NisSide *noisy);
void nis_plan_denoise_filters (NisPlanner *planner);
void nis_plan_denoise_view (NisPlanner *planner);

/* If @copy is all that a denoised group still needs, has it written there in
 * the first place. Says whether it did. */
bool nis_plan_denoise_absorb (NisPlanner *planner, const NisPass *copy);
