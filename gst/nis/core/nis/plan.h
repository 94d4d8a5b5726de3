/* SPDX-License-Identifier: MIT */

/* The passes of the NIS family. */

#pragma once

#include "core/plan/planner.h"

/* Adds @pass, as prepared for luma or RGB. */
void nis_plan_nis_filter (NisPlanner *planner, NisPass pass);
/* Fills every group of the target. */
void nis_plan_nis_edge_view (NisPlanner *planner);
