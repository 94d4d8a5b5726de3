/* SPDX-License-Identifier: MIT */

/* The CPU's half of the denoiser's state, and how a pass reads it. */

#pragma once

#include "core/denoise/denoiser.h"
#include "cpu/denoise/history.h"
#include "cpu/rows/family.h"

typedef struct {
  NisDenoiseConfig config;
  NisHistories *histories;
  /* Of the run at hand. */
  const NisDenoiseParams *params;
  NisFixedDenoise tunings[NIS_MAX_HISTORY_CHANNELS];
} NisCpuDenoiser;

extern const NisCpuStateOps nis_cpu_denoise_state;

static inline const NisCpuDenoiser *
nis_cpu_denoiser_of (const NisFrameJob *frame)
{
  return frame->states[NIS_FAMILY_DENOISE];
}

/* The channels of @history, as this frame leaves them. */
static inline const NisHistoryPlanes *
nis_cpu_denoiser_get_planes (const NisFrameJob *frame, int history)
{
  const NisCpuDenoiser *denoiser = nis_cpu_denoiser_of (frame);

  return denoiser->histories
      ->planes[history][denoiser->params->ages[history] % 2];
}

/* The vector of the block over sample @x, @y of the first channel. @history is
 * from nis_plan_denoise_need_motion(). */
static inline NisMotionVector
nis_cpu_denoiser_get_motion (
    const NisFrameJob *frame, int history, int x, int y)
{
  const NisHistoryPlanes *planes = nis_cpu_denoiser_get_planes (frame, history);

  return planes
      ->vectors[y / NIS_BLOCK * (planes->width / NIS_BLOCK) + x / NIS_BLOCK];
}
