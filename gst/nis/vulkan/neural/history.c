/* SPDX-License-Identifier: MIT */

#include "vulkan/neural/history.h"

#include "core/neural/history.h"
#include "video/debug.h"
#include "vulkan/denoise/state.h"

typedef struct {
  /* One copy is enough. The residual has all of it before the network writes
   * any, and only a cut makes a frame run again, which drops the history. */
  NisVkBuffer histories[NIS_MAX_HISTORIES];
  /* Of the run at hand. */
  const NisNeuralParams *params;
} State;

static gboolean
init (
    void *state, const void *config, const NisVkDevice *device, GError **error)
{
  const NisNeuralConfig *own = config;
  State *self = state;

  for (int i = 0; i < own->n_histories; i++) {
    const int width = own->histories[i].width,
              height = own->histories[i].height;
    const VkDeviceSize size = sizeof (uint32_t) * width * height;

    if (size > device->properties.limits.maxStorageBufferRange) {
      return NIS_FAIL (error, LIBRARY, SETTINGS,
          "%dx%d is too large for %s with temporal=true", width, height,
          device->properties.deviceName);
    }
    if (size > 0 &&
        !nis_vk_buffer_init_storage (&self->histories[i], device, size, error))
      return FALSE;
  }
  return TRUE;
}

static void
clear (void *state, const NisVkDevice *device)
{
  for (int i = 0; i < NIS_MAX_HISTORIES; i++)
    nis_vk_buffer_clear (&((State *) state)->histories[i], device);
}

/* The passes do all the work, once the last frame's have ended. */
static gboolean
record (void *state, const void *params, const NisVkRecording *recording,
    GError **error)
{
  ((State *) state)->params = params;
  nis_vk_dispatch_wait (recording->pieces);
  return TRUE;
}

static size_t
count_memory (const void *state)
{
  size_t memory = 0;

  for (int i = 0; i < NIS_MAX_HISTORIES; i++)
    memory += ((const State *) state)->histories[i].allocated;
  return memory;
}

const NisVkStateOps nis_vk_neural_state = {
  .size = sizeof (State),
  .init = init,
  .clear = clear,
  .record = record,
  .count_memory = count_memory,
};

NisVariant
nis_vk_neural_choose_variant (
    const NisVkRecording *recording, const NisPass *pass)
{
  const State *self = recording->states[NIS_FAMILY_NEURAL];

  return nis_neural_choose_variant (
      self->params, nis_vk_denoise_get_params (recording), pass->history);
}

VkDescriptorBufferInfo
nis_vk_neural_describe_history (
    const NisVkRecording *recording, const NisPass *pass)
{
  const State *self = recording->states[NIS_FAMILY_NEURAL];

  return nis_vk_buffer_describe (&self->histories[pass->history]);
}
