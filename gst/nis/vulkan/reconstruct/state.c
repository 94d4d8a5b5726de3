/* SPDX-License-Identifier: MIT */

#include "vulkan/reconstruct/state.h"

static const uint32_t gbuffer_words[] = {
#include "shaders/reconstruct-gbuffer-fp32.inc"
};
static const uint32_t parallax_words[] = {
#include "shaders/reconstruct-parallax-fp32.inc"
};
static const uint32_t reproject_words[] = {
#include "shaders/reconstruct-reproject-fp32.inc"
};
static const uint32_t temporal_words[] = {
#include "shaders/reconstruct-temporal-fp32.inc"
};
static const uint32_t atrous_words[] = {
#include "shaders/reconstruct-atrous-fp32.inc"
};
static const uint32_t remodulate_words[] = {
#include "shaders/reconstruct-remodulate-fp32.inc"
};
static const uint32_t taa_words[] = {
#include "shaders/reconstruct-taa-fp32.inc"
};

static const NisVkModule modules[NIS_VK_N_RECONSTRUCT_STEPS] = {
  [NIS_VK_LOAD_GBUFFER] = { gbuffer_words, sizeof gbuffer_words },
  [NIS_VK_ADD_PARALLAX] = { parallax_words, sizeof parallax_words },
  [NIS_VK_REPROJECT] = { reproject_words, sizeof reproject_words },
  [NIS_VK_ACCUMULATE] = { temporal_words, sizeof temporal_words },
  [NIS_VK_ATROUS] = { atrous_words, sizeof atrous_words },
  [NIS_VK_REMODULATE] = { remodulate_words, sizeof remodulate_words },
  [NIS_VK_TAA] = { taa_words, sizeof taa_words },
};

/* An invocation makes one pixel. */
static const VkExtent2D group = { 16, 8 };

static bool
reads_guides (int step)
{
  return step < NIS_VK_REPROJECT;
}

static int
level_of (int step)
{
  return step > NIS_VK_ATROUS && step < NIS_VK_REMODULATE ? step - NIS_VK_ATROUS
                                                          : 0;
}

NisVkShader
nis_vk_reconstruct_choose_shader (
    int step, const NisView *in, const NisVkDevice *device)
{
  NisPass pass = nis_pass_make (NIS_FILTER_RECONSTRUCT, NIS_STAGE_RECONSTRUCT,
      reads_guides (step) ? *in : (NisView){ 0 }, (NisView){ 0 });
  NisVkShader shader = nis_vk_shader_make (&pass, &(NisLevels){ 0 }, device);

  shader.module = &modules[step - level_of (step)];
  shader.keeps_loops = device->quirks->keeps_loops;
  shader.specs[NIS_SPEC_LEVEL] = level_of (step);
  nis_vk_shader_set_shape (&shader, group, group);
  return shader;
}

static gboolean
init (
    void *state, const void *config, const NisVkDevice *device, GError **error)
{
  return nis_vk_render_history_init (
      &((NisVkReconstructor *) state)->history, device, config, error);
}

static gboolean
configure (
    void *state, const void *config, NisVkDispatchPool *pool, GError **error)
{
  NisVkReconstructor *self = state;

  self->config = *(const NisReconstruction *) config;
  nis_vk_render_history_fill_lookups (&self->history, config);
  for (int step = 0; step < NIS_VK_N_RECONSTRUCT_STEPS; step++) {
    const NisVkShader shader =
        nis_vk_reconstruct_choose_shader (step, &self->config.in, pool->device);

    if (!nis_vk_dispatch_init (&self->dispatches[step], pool, &shader, error))
      return FALSE;
  }
  return TRUE;
}

static void
clear (void *state, const NisVkDevice *device)
{
  nis_vk_render_history_clear (
      &((NisVkReconstructor *) state)->history, device);
}

/* Each step waits for the one before, which for the first is the last frame's.
 */
static gboolean
record (void *state, const void *params, const NisVkRecording *recording,
    GError **error)
{
  NisVkReconstructor *self = state;
  const NisReconstruction *reconstruction = &self->config;
  const NisView *in = &reconstruction->in;
  const NisView picture = { .width = reconstruction->width,
    .height = reconstruction->height };

  nis_vk_render_history_write_uniforms (&self->history, reconstruction, params,
      recording->guides, recording->guide_buffer);
  for (int step = 0; step < NIS_VK_N_RECONSTRUCT_STEPS; step++) {
    const NisView *out = step == NIS_VK_TAA ? &picture : in;
    NisVkArguments arguments = {
      .images = { recording->planes[in->group.plane] },
      .constants = nis_vk_push_constants_make (in, out),
    };

    if (step == NIS_VK_ADD_PARALLAX &&
        !((const NisReconstructParams *) params)->parallax.is_known)
      continue;
    nis_vk_render_history_bind (
        &self->history, reads_guides (step), &arguments);
    nis_vk_dispatch_wait (recording->pieces);
    if (!nis_vk_dispatch_record (&self->dispatches[step], recording->pieces,
            &arguments, out->width, out->height, error))
      return FALSE;
  }
  nis_vk_dispatch_wait (recording->pieces);
  return TRUE;
}

static size_t
count_memory (const void *state)
{
  return ((const NisVkReconstructor *) state)->history.memory;
}

const NisVkStateOps nis_vk_reconstruct_state = {
  .size = sizeof (NisVkReconstructor),
  .max_dispatches = NIS_VK_N_RECONSTRUCT_STEPS,
  .init = init,
  .configure = configure,
  .clear = clear,
  .record = record,
  .count_memory = count_memory,
};
