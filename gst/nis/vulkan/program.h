/* SPDX-License-Identifier: MIT */

/* A plan made ready for a device: a dispatch for each pass, and the images
 * between them. */

#pragma once

#include "vulkan/passes/recording.h"

typedef struct {
  NisVkPipelines *pipelines;
  NisPlan plan;
  NisVkDispatch dispatches[NIS_MAX_PASSES];
  NisVkBuffer tables;
  VkDescriptorBufferInfo pass_tables[NIS_MAX_PASSES];
  VkDescriptorPool set_pool;
  NisVkImage internal[NIS_MAX_PLAN_PLANES];
  /* In bytes. */
  size_t memory;
} NisVkProgram;

/* It borrows @pipelines. */
gboolean nis_vk_program_init (NisVkProgram *program, NisVkPipelines *pipelines,
    const NisPlan *plan, bool half, GError **error);
void nis_vk_program_clear (NisVkProgram *program);

/* No earlier frame may be pending. */
void nis_vk_program_record (
    NisVkProgram *program, NisVkRecording *recording, const NisTuning *tuning);
