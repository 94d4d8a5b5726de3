/* SPDX-License-Identifier: MIT */

/* The core's half of the repair's state: its measure of the damage. */

#pragma once

#include "core/plan/state.h"
#include "core/repair/layout.h"
#include "core/repair/tuning.h"

#define NIS_MAX_REPAIR 2

/* What a back end is told for one run over a frame. Each array is by channel.
 */
typedef struct {
  NisRepairTuning tunings[NIS_MAX_REPAIR_CHANNELS];
  /* The back end copies these patches of this picture. */
  int sampled;
  NisPatchSampling samplings[NIS_MAX_REPAIR_CHANNELS];
  NisPatch (*patches)[NIS_MAX_PATCHES];
} NisRepairParams;

/* Its config is a NisRepairConfig. */
extern const NisStateOps nis_repair_state;
