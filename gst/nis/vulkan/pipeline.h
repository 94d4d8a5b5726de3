/* SPDX-License-Identifier: MIT */

/* One pass of a plan as a compute pipeline, from any image to any other. */

#pragma once

#include "core/plan.h"
#include "vulkan/memory.h"

typedef struct {
  NisPass pass;
  VkExtent2D block;
  NisVkBuffer tables;
  VkDescriptorSetLayout set_layout;
  VkDescriptorPool set_pool;
  VkDescriptorSet set;
  VkPipelineLayout layout;
  VkShaderModule module;
  VkPipeline handle;
} NisVkPipeline;

gboolean nis_vk_pipeline_init (NisVkPipeline *pipeline,
    const NisVkDevice *device, const NisPass *pass, GError **error);
void nis_vk_pipeline_clear (NisVkPipeline *pipeline, const NisVkDevice *device);

/* Records the barriers and the borders that the dispatch needs. No earlier
 * dispatch of @pipeline may be pending. */
void nis_vk_pipeline_record_setup (const NisVkPipeline *pipeline,
    const NisVkDevice *device, VkCommandBuffer commands, NisVkImage *in,
    NisVkImage *out);
void nis_vk_pipeline_record_dispatch (const NisVkPipeline *pipeline,
    const NisVkDevice *device, VkCommandBuffer commands,
    const NisTuning *tuning);
