/* SPDX-License-Identifier: MIT */

/* One run of a shader, and all that it is given. */

#pragma once

#include "vulkan/device/image.h"
#include "vulkan/passes/pieces.h"
#include "vulkan/passes/pipelines.h"

typedef struct {
  VkPipeline pipeline;
  VkPipelineLayout layout;
  VkExtent2D block;
  VkDescriptorSet set;
  NisVkCost cost;
} NisVkDispatch;

/* Holds the descriptor sets and the pipelines of some dispatches, which end
 * with it. */
typedef struct {
  const NisVkDevice *device;
  NisVkPipelines *pipelines;
  VkDescriptorPool sets;
  GArray *acquired;
} NisVkDispatchPool;

/* Each by its binding. What the shader does not use may be left empty. */
typedef struct {
  NisVkImage *images[NIS_BINDING_TABLES];
  VkDescriptorBufferInfo buffers[NIS_N_BINDINGS];
  NisVkPushConstants constants;
} NisVkArguments;

/* It borrows @device and @pipelines. Clearing is safe on a zeroed one. */
gboolean nis_vk_dispatch_pool_init (NisVkDispatchPool *pool,
    const NisVkDevice *device, NisVkPipelines *pipelines, uint32_t n_dispatches,
    GError **error);
void nis_vk_dispatch_pool_clear (NisVkDispatchPool *pool);

gboolean nis_vk_dispatch_init (NisVkDispatch *dispatch, NisVkDispatchPool *pool,
    const NisVkShader *shader, GError **error);

NisVkPushConstants nis_vk_push_constants_make (
    const NisView *in, const NisView *out);

/* With enough blocks to cover @width by @height. Once in a frame. Part of the
 * frame may have run when it returns. */
gboolean nis_vk_dispatch_record (NisVkDispatch *dispatch, NisVkPieces *pieces,
    const NisVkArguments *arguments, int width, int height, GError **error);
/* What earlier ones wrote to buffers is there for later ones, and the host. */
void nis_vk_dispatch_wait (const NisVkPieces *pieces);
