/* SPDX-License-Identifier: MIT */

#include "vulkan/denoise/history.h"

#include <string.h>

#include "video/debug.h"

#define USAGE VK_BUFFER_USAGE_STORAGE_BUFFER_BIT

/* Returns the words in a copy. */
static int32_t
lay_out (NisVkChannelUniforms uniforms[NIS_MAX_HISTORY_CHANNELS],
    const NisHistory *history)
{
  const int across = history->channels->width / NIS_BLOCK,
            down = history->channels->height / NIS_BLOCK;
  int32_t words = across * down;

  for (int i = 0; i < history->n_channels; i++) {
    const NisHistoryChannel *channel = &history->channels[i];
    const int32_t n_samples = channel->width * channel->height;

    uniforms[i] = (NisVkChannelUniforms){ channel->width, channel->height,
      channel->subsample_x, channel->subsample_y, channel->in_channel, words,
      words + n_samples / 2, across, down };
    words += n_samples / 2 + n_samples / 16;
  }
  return words;
}

static gboolean
create_copy (NisVkBuffer *copy, const NisVkDevice *device,
    const NisHistory *history, GError **error)
{
  NisVkChannelUniforms uniforms[NIS_MAX_HISTORY_CHANNELS];
  const VkDeviceSize size = sizeof (uint32_t) * lay_out (uniforms, history);

  if (size > device->properties.limits.maxStorageBufferRange) {
    return NIS_FAIL (error, LIBRARY, SETTINGS,
        "%dx%d is too large for %s to denoise", history->channels->in.width,
        history->channels->in.height, device->properties.deviceName);
  }
  return nis_vk_buffer_init_storage (copy, device, size, error);
}

gboolean
nis_vk_histories_init (NisVkHistories *histories, const NisVkDevice *device,
    const NisDenoiseConfig *config, GError **error)
{
  for (int i = 0; i < 2 * config->n_histories; i++) {
    NisVkBuffer *copy = &histories->copies[i / 2][i % 2];

    if (!create_copy (copy, device, &config->histories[i / 2], error))
      return FALSE;
    histories->memory += copy->allocated;
  }
  if (!nis_vk_buffer_init (&histories->uniforms, device,
          sizeof (NisVkChannelUniforms[NIS_MAX_HISTORIES]
                                      [NIS_MAX_HISTORY_CHANNELS]),
          USAGE, NIS_VK_COHERENT, VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT, error) ||
      !nis_vk_buffer_init (&histories->blocks, device,
          sizeof (
              NisBlockStats[NIS_MAX_HISTORY_CHANNELS][NIS_MAX_SAMPLED_BLOCKS]),
          USAGE, 0, NIS_VK_CACHED, error))
    return FALSE;
  histories->memory +=
      histories->uniforms.allocated + histories->blocks.allocated;
  return TRUE;
}

void
nis_vk_histories_clear (NisVkHistories *histories, const NisVkDevice *device)
{
  for (int i = 0; i < 2 * NIS_MAX_HISTORIES; i++)
    nis_vk_buffer_clear (&histories->copies[i / 2][i % 2], device);
  nis_vk_buffer_clear (&histories->uniforms, device);
  nis_vk_buffer_clear (&histories->blocks, device);
  histories->memory = 0;
}

void
nis_vk_histories_write_uniforms (NisVkHistories *histories,
    const NisDenoiseConfig *config, const NisDenoiseParams *params)
{
  NisVkChannelUniforms uniforms[NIS_MAX_HISTORIES][NIS_MAX_HISTORY_CHANNELS] = {
    0
  };

  for (int i = 0; i < config->n_histories; i++) {
    const NisHistory *history = &config->histories[i];

    lay_out (uniforms[i], history);
    for (int j = 0; j < history->n_channels; j++) {
      const NisBlockSampling sampling =
          nis_history_sample_blocks (history, j, params->ages[i]);
      NisVkChannelUniforms *channel = &uniforms[i][j];

      channel->has_history = params->ages[i] > 0;
      channel->is_filtered = channel->has_history && config->is_filtered;
      channel->sampling_across = sampling.blocks_across;
      channel->sampling_first = sampling.first;
      channel->sampling_step = sampling.step;
      channel->blocks_start = j * NIS_MAX_SAMPLED_BLOCKS;
      channel->amount = params->amount;
      channel->tuning = params->channels[j];
    }
  }
  memcpy (histories->uniforms.data, uniforms, sizeof uniforms);
}

gboolean
nis_vk_histories_read_stats (const NisVkHistories *histories,
    const NisVkDevice *device, const NisDenoiseConfig *config,
    const NisDenoiseParams *params, GError **error)
{
  const NisBlockStats (*blocks)[NIS_MAX_SAMPLED_BLOCKS] =
      histories->blocks.data;

  if (!nis_vk_buffer_invalidate (
          &histories->blocks, device, 0, histories->blocks.allocated, error))
    return FALSE;
  for (int i = 0; i < config->histories->n_channels; i++)
    memcpy (params->stats[i].blocks, blocks[i],
        params->stats[i].count * sizeof (NisBlockStats));
  return TRUE;
}

void
nis_vk_histories_bind (const NisVkHistories *histories,
    const NisDenoiseParams *params, int history, int channel,
    NisVkArguments *arguments)
{
  const NisVkBuffer *copies = histories->copies[history];
  const uint64_t age = params->ages[history];
  VkDescriptorBufferInfo *buffers = arguments->buffers;

  buffers[NIS_BINDING_UNIFORMS] = nis_vk_buffer_describe (&histories->uniforms);
  buffers[NIS_BINDING_CURRENT] = nis_vk_buffer_describe (&copies[age % 2]);
  buffers[NIS_BINDING_PREVIOUS] =
      nis_vk_buffer_describe (&copies[(age + 1) % 2]);
  /* The pass of another family may have its tables there. */
  if (!buffers[NIS_BINDING_BLOCK_STATS].buffer)
    buffers[NIS_BINDING_BLOCK_STATS] =
        nis_vk_buffer_describe (&histories->blocks);
  arguments->constants.first_channel =
      history * NIS_MAX_HISTORY_CHANNELS + channel;
}
