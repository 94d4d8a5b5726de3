/* SPDX-License-Identifier: MIT */

/* The compute pipelines of one back end. They are kept from plan to plan, so a
 * stream that goes back to an earlier size compiles nothing. */

#pragma once

#include "vulkan/device/device.h"
#include "vulkan/passes/shaders.h"

/* Declared again in shaders/common.glsl. */
typedef struct {
  int32_t in_origin[2], in_length[2];
  int32_t out_origin[2], out_length[2];
  int32_t in_row_step, out_row_step;
  /* The first channel, counted over all histories; or the level of the a-trous
   * filter. */
  int32_t part;
  NisTuning tuning;
} NisVkPushConstants;

typedef struct {
  const NisVkDevice *device;
  /* For every pipeline. */
  VkPipelineCreateFlags flags;
  VkDescriptorSetLayout set_layout;
  VkPipelineLayout layout;
  GArray *entries;
} NisVkPipelines;

VkDescriptorType nis_vk_binding_type (uint32_t binding);

/* It borrows @device. */
gboolean nis_vk_pipelines_init (
    NisVkPipelines *pipelines, const NisVkDevice *device, GError **error);
void nis_vk_pipelines_clear (NisVkPipelines *pipelines);

/* The pipeline lasts until the next trim. */
gboolean nis_vk_pipelines_get (NisVkPipelines *pipelines,
    const NisVkShader *shader, VkPipeline *pipeline, GError **error);
/* Drops the oldest, if there are many. */
void nis_vk_pipelines_trim (NisVkPipelines *pipelines);
