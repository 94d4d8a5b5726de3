/* SPDX-License-Identifier: MIT */

/* The compute pipelines of one device, shared by all the back ends on it. They
 * are kept for a while after their last use, so a stream that goes back to an
 * earlier plan compiles nothing. Any thread may call these. */

#pragma once

#include "vulkan/passes/compiler.h"

typedef struct NisVkPipelines NisVkPipelines;

NisVkPipelines *nis_vk_pipelines_open (NisVkDevice *device, GError **error);
/* The last one waits for a compilation that is under way. */
void nis_vk_pipelines_close (NisVkPipelines *pipelines);

const NisVkCompiler *nis_vk_pipelines_get_compiler (
    const NisVkPipelines *pipelines);

/* Compiles it, or waits for that, if need be. It lasts until it is released. */
gboolean nis_vk_pipelines_acquire (NisVkPipelines *pipelines,
    const NisVkShader *shader, VkPipeline *pipeline, GError **error);
void nis_vk_pipelines_release (NisVkPipelines *pipelines, VkPipeline pipeline);

/* Has it compiled on another thread. Returns whether that is over, well or
 * badly: only acquiring it tells of a failure. */
gboolean nis_vk_pipelines_precompile (
    NisVkPipelines *pipelines, const NisVkShader *shader);
