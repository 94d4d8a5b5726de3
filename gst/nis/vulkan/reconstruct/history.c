/* SPDX-License-Identifier: MIT */

#include "vulkan/reconstruct/history.h"

#include <string.h>

#include "video/debug.h"

gboolean
nis_vk_render_history_init (NisVkRenderHistory *history,
    const NisVkDevice *device, const NisReconstruction *reconstruction,
    GError **error)
{
  const NisView *in = &reconstruction->in;
  const VkDeviceSize in_plane = sizeof (uint32_t) * in->width * in->height;
  const VkDeviceSize work = NIS_WORK_PLANES * in_plane;
  const VkDeviceSize copy = NIS_IRRADIANCE_WORDS * in_plane +
      NIS_COLOUR_WORDS * sizeof (uint32_t) * reconstruction->width *
          reconstruction->height;

  if (MAX (work, copy) > device->properties.limits.maxStorageBufferRange) {
    return NIS_FAIL (error, LIBRARY, SETTINGS,
        "%dx%d to %dx%d is too large for %s to reconstruct", in->width,
        in->height, reconstruction->width, reconstruction->height,
        device->properties.deviceName);
  }
  if (!nis_vk_buffer_init_storage (&history->copies[0], device, copy, error) ||
      !nis_vk_buffer_init_storage (&history->copies[1], device, copy, error) ||
      !nis_vk_buffer_init_storage (&history->work, device, work, error) ||
      !nis_vk_buffer_init (&history->lookups, device,
          NIS_UF16_VALUES * sizeof (uint16_t) +
              nis_reconstruction_count_input_codes (reconstruction) *
                  sizeof (float),
          VK_BUFFER_USAGE_STORAGE_BUFFER_BIT, NIS_VK_COHERENT,
          VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT, error))
    return FALSE;
  history->memory = 2 * history->copies->allocated + history->work.allocated +
      history->lookups.allocated;
  return TRUE;
}

void
nis_vk_render_history_fill_lookups (
    NisVkRenderHistory *history, const NisReconstruction *reconstruction)
{
  uint16_t *codes = history->lookups.data;

  nis_reconstruction_fill_tables (
      reconstruction, (float *) (codes + NIS_UF16_VALUES), codes);
}

void
nis_vk_render_history_clear (
    NisVkRenderHistory *history, const NisVkDevice *device)
{
  for (int i = 0; i < 2; i++)
    nis_vk_buffer_clear (&history->copies[i], device);
  nis_vk_buffer_clear (&history->work, device);
  nis_vk_buffer_clear (&history->lookups, device);
  history->memory = 0;
}

void
nis_vk_render_history_write_uniforms (NisVkRenderHistory *history,
    const NisReconstruction *reconstruction, const NisReconstructParams *params,
    const NisGuide *guides, const NisVkBuffer *buffer)
{
  const NisGuideKind *kind =
      &nis_guide_kinds[MIN (reconstruction->shown, NIS_N_GUIDES - 1)];
  NisVkReconstructUniforms uniforms = { *params,
    reconstruction->converts_primaries, reconstruction->shown,
    nis_reconstruction_shows_scene (reconstruction), { 0 }, kind->channels,
    kind->is_colour, kind->gain, kind->offset, kind->knee };

  memcpy (
      uniforms.primaries, reconstruction->primaries, sizeof uniforms.primaries);
  for (int i = 0; i < NIS_N_GUIDES; i++) {
    if (guides[i].channels == 0)
      continue;
    uniforms.guides[i].start =
        (int32_t) (guides[i].data - (uint8_t *) buffer->data - sizeof uniforms);
    uniforms.guides[i].stride = (int32_t) guides[i].stride;
    uniforms.guides[i].channels = guides[i].channels;
    uniforms.guides[i].is_half = guides[i].is_half;
  }
  memcpy (buffer->data, &uniforms, sizeof uniforms);
  history->guides = buffer;
  history->copy = params->copy;
}

void
nis_vk_render_history_bind (
    const NisVkRenderHistory *history, bool looks_up, NisVkArguments *arguments)
{
  VkDescriptorBufferInfo *buffers = arguments->buffers;

  buffers[NIS_BINDING_WORK] = nis_vk_buffer_describe (&history->work);
  buffers[NIS_BINDING_UNIFORMS] = nis_vk_buffer_describe (history->guides);
  buffers[NIS_BINDING_PREVIOUS] = nis_vk_buffer_describe (
      looks_up ? &history->lookups : &history->copies[!history->copy]);
  buffers[NIS_BINDING_CURRENT] =
      nis_vk_buffer_describe (&history->copies[history->copy]);
}
