/* SPDX-License-Identifier: MIT */

/* The layout that all our pipelines have, and the making of one. */

#pragma once

#include "vulkan/device/device.h"
#include "vulkan/passes/shaders.h"

/* Declared again in shaders/common.glsl. */
typedef struct {
  int32_t in_origin[2], in_length[2];
  int32_t out_origin[2], out_length[2];
  int32_t in_row_step, out_row_step;
  /* Of the denoiser, counted over all its histories. */
  int32_t first_channel;
  /* 1 while a dispatch is timed. It must then take as long as it ever can. */
  int32_t is_timed;
  NisTuning tuning;
} NisVkPushConstants;

typedef struct {
  const NisVkDevice *device;
  /* For every pipeline. */
  VkPipelineCreateFlags flags;
  VkDescriptorSetLayout set_layout;
  VkPipelineLayout layout;
} NisVkCompiler;

VkDescriptorType nis_vk_binding_type (uint32_t binding);

/* It borrows @device. */
gboolean nis_vk_compiler_init (
    NisVkCompiler *compiler, const NisVkDevice *device, GError **error);
void nis_vk_compiler_clear (NisVkCompiler *compiler);

/* For any thread. It can take a second. The caller destroys @pipeline. */
gboolean nis_vk_compile (const NisVkCompiler *compiler,
    const NisVkShader *shader, VkPipeline *pipeline, GError **error);
