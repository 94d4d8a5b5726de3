/* SPDX-License-Identifier: MIT */

/* The reconstruction, which takes the place of the input for the passes after
 * it. */

#pragma once

#include "core/plan/planner.h"

/* A view of a guide needs it, whatever the method. */
bool nis_plan_reconstruct_applies (NisMethod method, NisDebugView view);

/* Adds its pass, and makes the planner's input what that writes. Returns
 * whether that is the output itself. */
bool nis_plan_reconstruct (NisPlanner *planner);
