/* SPDX-License-Identifier: MIT */

#pragma once

#include "vulkan/denoise/history.h"
#include "vulkan/reconstruct/history.h"

/* One frame, as it is being recorded. */
typedef struct {
  const NisVkPipelines *pipelines;
  VkCommandBuffer commands;
  const NisPlan *plan;
  /* The input's and the output's images, and room for the rest of the plan's.
   */
  NisVkImage *planes[NIS_MAX_PLAN_PLANES];
  NisScan scan;
  const NisVkHistories *histories;
  const NisDenoiseParams *recall;
  const NisVkRenderHistory *render_history;
} NisVkRecording;
