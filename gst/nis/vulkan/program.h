/* SPDX-License-Identifier: MIT */

/* A plan made ready for a device: a dispatch for each pass, and the images
 * between them. */

#pragma once

#include "vulkan/passes/recording.h"

typedef struct {
  const NisVkDevice *device;
  NisPlan plan;
  NisVkDispatch dispatches[NIS_MAX_PASSES];
  NisVkBuffer tables;
  VkDescriptorBufferInfo pass_tables[NIS_MAX_PASSES];
  NisVkDispatchPool pool;
  NisVkImage internal[NIS_MAX_PLAN_PLANES];
  /* In bytes. */
  size_t memory;
} NisVkProgram;

/* It borrows @device and @pipelines. */
gboolean nis_vk_program_init (NisVkProgram *program, const NisVkDevice *device,
    NisVkPipelines *pipelines, const NisPlan *plan, bool half, GError **error);
void nis_vk_program_clear (NisVkProgram *program);

/* As nis_vk_pipelines_precompile(), for all the passes of @plan. */
gboolean nis_vk_program_precompile (const NisVkDevice *device,
    NisVkPipelines *pipelines, const NisPlan *plan, bool half);

/* No earlier frame may be pending. */
gboolean nis_vk_program_record (NisVkProgram *program,
    NisVkRecording *recording, const NisTuning *tuning, GError **error);
