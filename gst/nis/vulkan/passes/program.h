/* SPDX-License-Identifier: MIT */

/* A plan made ready for a device: a dispatch for each pass, and the images
 * between them. */

#pragma once

#include "vulkan/device/image.h"
#include "vulkan/passes/pipelines.h"

typedef struct {
  VkPipeline pipeline;
  VkExtent2D block;
  VkDescriptorBufferInfo tables;
  VkDescriptorSet set;
} NisVkDispatch;

typedef struct {
  NisVkPipelines *pipelines;
  NisPlan plan;
  NisVkDispatch dispatches[NIS_MAX_PASSES];
  NisVkBuffer tables;
  VkDescriptorPool set_pool;
  NisVkImage internal[NIS_MAX_PLAN_PLANES];
  /* In bytes. */
  size_t memory;
} NisVkProgram;

/* It borrows @pipelines. */
gboolean nis_vk_program_init (NisVkProgram *program, NisVkPipelines *pipelines,
    const NisPlan *plan, bool half, GError **error);
void nis_vk_program_clear (NisVkProgram *program);

/* @planes has the input's and the output's images, and room for the rest of
 * the plan's. No earlier frame may be pending. */
void nis_vk_program_record (NisVkProgram *program, VkCommandBuffer commands,
    const NisTuning *tuning, NisScan scan, NisVkImage **planes);
