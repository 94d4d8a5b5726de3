/* SPDX-License-Identifier: MIT */

/* Turns a job into a plan, by asking each filter for its passes in turn. */

#pragma once

#include "core/plan/plan.h"

void nis_plan_init (NisPlan *plan, const NisJob *job);
