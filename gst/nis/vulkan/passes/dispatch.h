/* SPDX-License-Identifier: MIT */

/* One run of a shader, and all that it is given. */

#pragma once

#include "vulkan/device/image.h"
#include "vulkan/passes/pipelines.h"

typedef struct {
  VkPipeline pipeline;
  VkExtent2D block;
  VkDescriptorSet set;
} NisVkDispatch;

/* Each by its binding. What the shader does not use may be left empty. */
typedef struct {
  NisVkImage *images[NIS_BINDING_TABLES];
  VkDescriptorBufferInfo buffers[NIS_N_BINDINGS];
  NisVkPushConstants constants;
} NisVkArguments;

/* Dispatches end with the pool that their sets came from. */
gboolean nis_vk_dispatch_create_pool (VkDescriptorPool *pool,
    const NisVkDevice *device, uint32_t n_dispatches, GError **error);
gboolean nis_vk_dispatch_init (NisVkDispatch *dispatch,
    NisVkPipelines *pipelines, VkDescriptorPool pool, const NisVkShader *shader,
    GError **error);

NisVkPushConstants nis_vk_push_constants_make (
    const NisView *in, const NisView *out);

/* With enough blocks to cover @width by @height. Once in a submission. */
void nis_vk_dispatch_record (const NisVkDispatch *dispatch,
    const NisVkPipelines *pipelines, VkCommandBuffer commands,
    const NisVkArguments *arguments, int width, int height);
/* What earlier ones wrote to buffers is there for later ones, and the host. */
void nis_vk_dispatch_wait (
    const NisVkPipelines *pipelines, VkCommandBuffer commands);
