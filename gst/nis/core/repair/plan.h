/* SPDX-License-Identifier: MIT */

/* The repair's part of the planning. */

#pragma once

#include "core/plan/planner.h"

/* Adds the passes from the planner's unrepaired side to its input, for the
 * current field. */
void nis_plan_repair_filters (NisPlanner *planner);
