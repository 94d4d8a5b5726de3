/* SPDX-License-Identifier: MIT */

#pragma once

#include "core/picture/guides.h"
#include "vulkan/passes/dispatch.h"

/* One frame, as it is being recorded. */
typedef struct {
  NisVkPieces *pieces;
  /* The input's and the output's images, and room for the rest of the plan's.
   */
  NisVkImage *planes[NIS_MAX_PLAN_PLANES];
  NisScan scan;
  /* If the plan reads guides: where each lies in their buffer, which is mapped.
   * Its first NIS_GUIDE_HEADER_SIZE bytes are free for uniforms. */
  const NisGuide *guides;
  const NisVkBuffer *guide_buffer;
  /* By family, for those that have state. */
  void *const *states;
} NisVkRecording;
