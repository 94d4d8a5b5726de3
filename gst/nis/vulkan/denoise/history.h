/* SPDX-License-Identifier: MIT */

/* The buffers of the denoiser's histories on a device, and their uniforms.
 * shaders/denoise/history.glsl has the layout. */

#pragma once

#include "core/denoise/denoiser.h"
#include "vulkan/passes/dispatch.h"

/* Declared again in shaders/denoise/vectors.glsl. */
typedef struct {
  int32_t width, height, subsample_x, subsample_y, in_channel;
  /* In words. */
  int32_t quads_start, lowres_start;
  int32_t vectors_across, vectors_down;
  int32_t has_history, is_filtered;
  int32_t sampling_across, sampling_first, sampling_step, blocks_start;
  float amount;
  NisDenoiseTuning tuning;
} NisVkChannelUniforms;

typedef struct {
  NisVkBuffer copies[NIS_MAX_HISTORIES][2];
  /* A NisVkChannelUniforms for each channel that there may be, and the
   * NisBlockStats of one history. */
  NisVkBuffer uniforms, blocks;
  /* In bytes. */
  size_t memory;
} NisVkHistories;

gboolean nis_vk_histories_init (NisVkHistories *histories,
    const NisVkDevice *device, const NisDenoiseConfig *config, GError **error);
void nis_vk_histories_clear (
    NisVkHistories *histories, const NisVkDevice *device);

/* Before a frame is submitted, and after it has ended. */
void nis_vk_histories_write_uniforms (NisVkHistories *histories,
    const NisDenoiseConfig *config, const NisDenoiseParams *params);
gboolean nis_vk_histories_read_stats (const NisVkHistories *histories,
    const NisVkDevice *device, const NisDenoiseConfig *config,
    const NisDenoiseParams *params, GError **error);

/* Adds what a shader needs to reach a history, from @channel on. */
void nis_vk_histories_bind (const NisVkHistories *histories,
    const NisDenoiseParams *params, int history, int channel,
    NisVkArguments *arguments);
