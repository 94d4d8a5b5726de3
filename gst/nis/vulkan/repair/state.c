/* SPDX-License-Identifier: MIT */

#include "vulkan/repair/state.h"

#include <string.h>

static const uint32_t cells_words[] = {
#include "shaders/repair-cells-fp32.inc"
};
static const uint32_t patches_words[] = {
#include "shaders/repair-patches-fp32.inc"
};

/* An invocation makes a row of one cell, or pairs of a patch's samples. */
static const struct {
  NisVkModule module;
  VkExtent2D group, block;
} steps[NIS_VK_N_REPAIR_STEPS] = {
  [NIS_VK_CELLS] = { { cells_words, sizeof cells_words }, { 8, NIS_CELL },
      { 8 * NIS_CELL, NIS_CELL } },
  [NIS_VK_PATCHES] = { { patches_words, sizeof patches_words }, { 16, 4 },
      { NIS_PATCH_SIDE, NIS_PATCH_SIDE } },
};

/* Declared again in shaders/repair/channels.glsl. */
typedef struct {
  int32_t in_channel, first_cell, cells_across, cells_down, first_patch;
  NisPatchSampling sampling;
  NisRepairTuning tuning;
} ChannelUniforms;

typedef ChannelUniforms Uniforms[NIS_MAX_REPAIR_PICTURES]
                                [NIS_MAX_REPAIR_CHANNELS];

typedef struct {
  NisRepairConfig config;
  NisVkBuffer cells, uniforms, patches;
  NisVkDispatch dispatches[NIS_MAX_REPAIR_PICTURES][NIS_MAX_REPAIR_CHANNELS]
                          [NIS_VK_N_REPAIR_STEPS];
  /* Of the run at hand. */
  const NisRepairParams *params;
} Repairer;

NisVkShader
nis_vk_repair_choose_shader (
    NisVkRepairStep step, const NisView *in, const NisVkDevice *device)
{
  NisPass pass =
      nis_pass_make (NIS_FILTER_REPAIR, NIS_STAGE_REPAIR, *in, (NisView){ 0 });
  NisVkShader shader = nis_vk_shader_make (&pass, &(NisLevels){ 0 }, device);

  shader.module = &steps[step].module;
  shader.keeps_loops = device->quirks->keeps_loops;
  nis_vk_shader_set_shape (&shader, steps[step].group, steps[step].block);
  return shader;
}

static gboolean
init (
    void *state, const void *config, const NisVkDevice *device, GError **error)
{
  const NisRepairConfig *own = config;
  const VkBufferUsageFlags usage = VK_BUFFER_USAGE_STORAGE_BUFFER_BIT;
  Repairer *self = state;

  return nis_vk_buffer_init_storage (
             &self->cells, device, own->n_cells * sizeof (uint32_t), error) &&
      nis_vk_buffer_init (&self->uniforms, device, sizeof (Uniforms), usage,
          NIS_VK_COHERENT, VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT, error) &&
      nis_vk_buffer_init (&self->patches, device,
          own->n_channels * sizeof (NisPatch[NIS_MAX_PATCHES]), usage, 0,
          NIS_VK_CACHED, error);
}

static gboolean
configure (
    void *state, const void *config, NisVkDispatchPool *pool, GError **error)
{
  Repairer *self = state;

  self->config = *(const NisRepairConfig *) config;
  for (int i = 0; i < self->config.n_pictures; i++) {
    for (int c = 0; c < self->config.n_channels; c++) {
      for (NisVkRepairStep step = 0; step < NIS_VK_N_REPAIR_STEPS; step++) {
        const NisVkShader shader = nis_vk_repair_choose_shader (
            step, &self->config.pictures[i].channels[c].in, pool->device);

        if (!nis_vk_dispatch_init (
                &self->dispatches[i][c][step], pool, &shader, error))
          return FALSE;
      }
    }
  }
  return TRUE;
}

static void
clear (void *state, const NisVkDevice *device)
{
  Repairer *self = state;

  nis_vk_buffer_clear (&self->cells, device);
  nis_vk_buffer_clear (&self->uniforms, device);
  nis_vk_buffer_clear (&self->patches, device);
}

void
nis_vk_repair_bind (const NisVkRecording *recording, int picture, int channel,
    NisVkArguments *arguments)
{
  const Repairer *self = recording->states[NIS_FAMILY_REPAIR];

  arguments->buffers[NIS_BINDING_UNIFORMS] =
      nis_vk_buffer_describe (&self->uniforms);
  arguments->buffers[NIS_BINDING_CELLS] = nis_vk_buffer_describe (&self->cells);
  arguments->buffers[NIS_BINDING_PATCHES] =
      nis_vk_buffer_describe (&self->patches);
  arguments->constants.first_channel =
      picture * NIS_MAX_REPAIR_CHANNELS + channel;
}

static void
write_uniforms (const Repairer *self)
{
  Uniforms uniforms = { 0 };

  for (int i = 0; i < self->config.n_pictures; i++) {
    for (int c = 0; c < self->config.n_channels; c++) {
      const NisRepairChannel *channel = &self->config.pictures[i].channels[c];

      uniforms[i][c] =
          (ChannelUniforms){ channel->in_channel, channel->first_cell,
            channel->cells_across, channel->cells_down, c * NIS_MAX_PATCHES,
            self->params->samplings[c], self->params->tunings[c] };
    }
  }
  memcpy (self->uniforms.data, uniforms, sizeof uniforms);
}

static gboolean
record_channel (Repairer *self, const NisVkRecording *recording, int picture,
    int channel, GError **error)
{
  const NisView *in = &self->config.pictures[picture].channels[channel].in;
  NisVkDispatch *dispatches = self->dispatches[picture][channel];
  NisVkArguments arguments = {
    .images = { recording->planes[in->group.plane] },
    .constants = nis_vk_push_constants_make (in, in),
  };

  nis_vk_repair_bind (recording, picture, channel, &arguments);
  return nis_vk_dispatch_record (&dispatches[NIS_VK_CELLS], recording->pieces,
             &arguments, in->width, in->height, error) &&
      (picture != self->params->sampled ||
          nis_vk_dispatch_record (&dispatches[NIS_VK_PATCHES],
              recording->pieces, &arguments,
              self->params->samplings[channel].count * NIS_PATCH_SIDE,
              NIS_PATCH_SIDE, error));
}

/* The first wait is for the last frame's passes, which read the cells. */
static gboolean
record (void *state, const void *params, const NisVkRecording *recording,
    GError **error)
{
  Repairer *self = state;

  self->params = params;
  write_uniforms (self);
  nis_vk_dispatch_wait (recording->pieces);
  for (int i = 0; i < self->config.n_pictures; i++) {
    for (int c = 0; c < self->config.n_channels; c++) {
      if (self->config.pictures[i].scan == recording->scan &&
          !record_channel (self, recording, i, c, error))
        return FALSE;
    }
  }
  nis_vk_dispatch_wait (recording->pieces);
  return TRUE;
}

static gboolean
finish (void *state, const NisVkDevice *device, GError **error)
{
  const Repairer *self = state;
  const NisPatch (*patches)[NIS_MAX_PATCHES] = self->patches.data;

  if (!nis_vk_buffer_invalidate (
          &self->patches, device, 0, self->patches.allocated, error))
    return FALSE;
  for (int c = 0; c < self->config.n_channels; c++)
    memcpy (self->params->patches[c], patches[c],
        self->params->samplings[c].count * sizeof (NisPatch));
  return TRUE;
}

static size_t
count_memory (const void *state)
{
  const Repairer *self = state;

  return self->cells.allocated + self->uniforms.allocated +
      self->patches.allocated;
}

const NisVkStateOps nis_vk_repair_state = {
  .size = sizeof (Repairer),
  .max_dispatches =
      NIS_MAX_REPAIR_PICTURES * NIS_MAX_REPAIR_CHANNELS * NIS_VK_N_REPAIR_STEPS,
  .init = init,
  .configure = configure,
  .clear = clear,
  .record = record,
  .finish = finish,
  .count_memory = count_memory,
};
