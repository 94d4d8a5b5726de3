/* SPDX-License-Identifier: MIT */

#include "vulkan/denoise/state.h"

static const uint32_t motion_search_words[] = {
#include "shaders/denoise-motion-search-fp32.inc"
};
static const uint32_t block_stats_words[] = {
#include "shaders/denoise-block-stats-fp32.inc"
};
static const uint32_t temporal_words[] = {
#include "shaders/denoise-temporal-fp32.inc"
};

/* A work group has 8x8 invocations, and makes a square of this side. */
#define GROUP_SIDE 8
static const struct {
  NisVkModule module;
  uint32_t side;
} steps[NIS_VK_N_DENOISE_STEPS] = {
  [NIS_VK_MOTION_SEARCH] = { { motion_search_words,
                                 sizeof motion_search_words },
      NIS_SUPERBLOCK },
  [NIS_VK_BLOCK_STATS] = { { block_stats_words, sizeof block_stats_words },
      NIS_BLOCK },
  [NIS_VK_TEMPORAL] = { { temporal_words, sizeof temporal_words }, NIS_BLOCK },
};

typedef struct {
  NisDenoiseConfig config;
  NisVkHistories histories;
  NisVkDispatch dispatches[NIS_MAX_HISTORIES][NIS_VK_N_DENOISE_STEPS]
                          [NIS_MAX_HISTORY_CHANNELS];
  /* Of the run at hand. */
  const NisDenoiseParams *params;
} Denoiser;

NisVkShader
nis_vk_denoise_choose_shader (NisVkDenoiseStep step,
    const NisHistoryChannel *channel, bool lends_motion,
    const NisVkDevice *device)
{
  NisPass pass = nis_pass_make (
      NIS_FILTER_DENOISE, NIS_STAGE_DENOISE, channel->in, (NisView){ 0 });
  NisVkShader shader = nis_vk_shader_make (&pass, &(NisLevels){ 0 }, device);

  shader.module = &steps[step].module;
  shader.specs[NIS_SPEC_IS_TEMPORAL] = lends_motion &&
      step != NIS_VK_TEMPORAL &&
      channel->in.group.content != NIS_CONTENT_CHROMA;
  shader.keeps_loops = device->quirks->keeps_loops;
  nis_vk_shader_set_shape (&shader, (VkExtent2D){ GROUP_SIDE, GROUP_SIDE },
      (VkExtent2D){ steps[step].side, steps[step].side });
  return shader;
}

static int
count_channels (const NisHistory *history, NisVkDenoiseStep step)
{
  return step == NIS_VK_MOTION_SEARCH ? 1 : history->n_channels;
}

static gboolean
init (
    void *state, const void *config, const NisVkDevice *device, GError **error)
{
  return nis_vk_histories_init (
      &((Denoiser *) state)->histories, device, config, error);
}

static gboolean
configure (
    void *state, const void *config, NisVkDispatchPool *pool, GError **error)
{
  Denoiser *self = state;

  self->config = *(const NisDenoiseConfig *) config;
  for (int i = 0; i < self->config.n_histories * NIS_VK_N_DENOISE_STEPS; i++) {
    const NisHistory *history =
        &self->config.histories[i / NIS_VK_N_DENOISE_STEPS];
    const NisVkDenoiseStep step = i % NIS_VK_N_DENOISE_STEPS;

    for (int channel = 0; channel < count_channels (history, step); channel++) {
      NisVkDispatch *dispatch =
          &self->dispatches[i / NIS_VK_N_DENOISE_STEPS][step][channel];
      const NisVkShader shader = nis_vk_denoise_choose_shader (step,
          &history->channels[channel], self->config.lends_motion, pool->device);

      if (!nis_vk_dispatch_init (dispatch, pool, &shader, error))
        return FALSE;
    }
  }
  return TRUE;
}

/* The histories all have the same channels. */
static gboolean
precompile (
    const void *config, const NisVkDevice *device, NisVkPipelines *pipelines)
{
  const NisDenoiseConfig *own = config;
  gboolean is_ready = TRUE;

  for (NisVkDenoiseStep step = 0; step < NIS_VK_N_DENOISE_STEPS; step++) {
    for (int i = 0; i < count_channels (own->histories, step); i++) {
      const NisVkShader shader = nis_vk_denoise_choose_shader (
          step, &own->histories->channels[i], own->lends_motion, device);

      is_ready &= nis_vk_pipelines_precompile (pipelines, &shader);
    }
  }
  return is_ready;
}

static void
clear (void *state, const NisVkDevice *device)
{
  nis_vk_histories_clear (&((Denoiser *) state)->histories, device);
}

void
nis_vk_denoise_bind (const NisVkRecording *recording, int history, int channel,
    NisVkArguments *arguments)
{
  const Denoiser *self = recording->states[NIS_FAMILY_DENOISE];

  nis_vk_histories_bind (
      &self->histories, self->params, history, channel, arguments);
}

const NisDenoiseParams *
nis_vk_denoise_get_params (const NisVkRecording *recording)
{
  return ((const Denoiser *) recording->states[NIS_FAMILY_DENOISE])->params;
}

static gboolean
record_step (Denoiser *self, const NisVkRecording *recording, int index,
    NisVkDenoiseStep step, GError **error)
{
  const NisHistory *history = &self->config.histories[index];
  const NisDenoiseParams *params = self->params;
  const bool is_block_stats = step == NIS_VK_BLOCK_STATS;

  if (history->scan != recording->scan ||
      ((is_block_stats || params->is_analysis) && index != params->analysed) ||
      (params->is_analysis && step == NIS_VK_TEMPORAL))
    return TRUE;

  for (int i = 0; i < count_channels (history, step); i++) {
    const NisHistoryChannel *channel = &history->channels[i];
    NisVkArguments arguments = {
      .images = { recording->planes[channel->in.group.plane] },
      .constants = nis_vk_push_constants_make (&channel->in, &channel->in),
    };

    nis_vk_denoise_bind (recording, index, i, &arguments);
    if (!nis_vk_dispatch_record (&self->dispatches[index][step][i],
            recording->pieces, &arguments,
            is_block_stats ? params->stats[i].count * NIS_BLOCK
                           : channel->width,
            is_block_stats ? NIS_BLOCK : channel->height, error))
      return FALSE;
  }
  return TRUE;
}

/* Each step waits for the one before, which for the first is the last frame's.
 */
static gboolean
record (void *state, const void *params, const NisVkRecording *recording,
    GError **error)
{
  Denoiser *self = state;

  self->params = params;
  nis_vk_histories_write_uniforms (&self->histories, &self->config, params);
  for (NisVkDenoiseStep step = 0; step < NIS_VK_N_DENOISE_STEPS; step++) {
    nis_vk_dispatch_wait (recording->pieces);
    for (int i = 0; i < self->config.n_histories; i++) {
      if (!record_step (self, recording, i, step, error))
        return FALSE;
    }
  }
  nis_vk_dispatch_wait (recording->pieces);
  return TRUE;
}

static gboolean
finish (void *state, const NisVkDevice *device, GError **error)
{
  const Denoiser *self = state;

  return nis_vk_histories_read_stats (
      &self->histories, device, &self->config, self->params, error);
}

static size_t
count_memory (const void *state)
{
  return ((const Denoiser *) state)->histories.memory;
}

const NisVkStateOps nis_vk_denoise_state = {
  .size = sizeof (Denoiser),
  .max_dispatches =
      NIS_MAX_HISTORIES * NIS_VK_N_DENOISE_STEPS * NIS_MAX_HISTORY_CHANNELS,
  .init = init,
  .configure = configure,
  .precompile = precompile,
  .clear = clear,
  .record = record,
  .finish = finish,
  .count_memory = count_memory,
};
