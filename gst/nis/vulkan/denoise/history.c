/* SPDX-License-Identifier: MIT */

#include "vulkan/denoise/history.h"

#include <string.h>

#include "video/debug.h"

#define USAGE VK_BUFFER_USAGE_STORAGE_BUFFER_BIT

/* Returns the words in a copy. */
static int32_t
lay_out (NisVkTrackNotes notes[NIS_MAX_TRACKS], const NisHistory *history)
{
  const int across = history->tracks->width / NIS_BLOCK,
            down = history->tracks->height / NIS_BLOCK;
  int32_t words = across * down;

  for (int i = 0; i < history->n_tracks; i++) {
    const NisTrack *track = &history->tracks[i];
    const int32_t n_samples = track->width * track->height;

    notes[i] = (NisVkTrackNotes){ track->width, track->height,
      track->subsample_x, track->subsample_y, track->channel, words,
      words + n_samples / 2, across, down };
    words += n_samples / 2 + n_samples / 16;
  }
  return words;
}

static gboolean
create_copy (NisVkBuffer *copy, const NisVkDevice *device,
    const NisHistory *history, GError **error)
{
  NisVkTrackNotes notes[NIS_MAX_TRACKS];
  const VkDeviceSize size = sizeof (uint32_t) * lay_out (notes, history);

  if (size > device->properties.limits.maxStorageBufferRange) {
    return NIS_FAIL (error, LIBRARY, SETTINGS,
        "%dx%d is too large for %s to denoise", history->tracks->in.width,
        history->tracks->in.height, device->properties.deviceName);
  }
  return nis_vk_buffer_init_storage (copy, device, size, error);
}

gboolean
nis_vk_histories_init (NisVkHistories *histories, const NisVkDevice *device,
    const NisPlan *plan, GError **error)
{
  for (int i = 0; i < 2 * plan->n_histories; i++) {
    NisVkBuffer *copy = &histories->copies[i / 2][i % 2];

    if (!create_copy (copy, device, &plan->histories[i / 2], error))
      return FALSE;
    histories->memory += copy->allocated;
  }
  if (!nis_vk_buffer_init (&histories->notes, device,
          sizeof (NisVkTrackNotes[NIS_MAX_HISTORIES][NIS_MAX_TRACKS]), USAGE,
          NIS_VK_COHERENT, VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT, error) ||
      !nis_vk_buffer_init (&histories->readings, device,
          sizeof (NisReading[NIS_MAX_TRACKS][NIS_MAX_READINGS]), USAGE, 0,
          NIS_VK_CACHED, error))
    return FALSE;
  histories->memory +=
      histories->notes.allocated + histories->readings.allocated;
  return TRUE;
}

void
nis_vk_histories_clear (NisVkHistories *histories, const NisVkDevice *device)
{
  for (int i = 0; i < 2 * NIS_MAX_HISTORIES; i++)
    nis_vk_buffer_clear (&histories->copies[i / 2][i % 2], device);
  nis_vk_buffer_clear (&histories->notes, device);
  nis_vk_buffer_clear (&histories->readings, device);
  histories->memory = 0;
}

void
nis_vk_histories_write_notes (
    NisVkHistories *histories, const NisPlan *plan, const NisRecall *recall)
{
  NisVkTrackNotes notes[NIS_MAX_HISTORIES][NIS_MAX_TRACKS] = { 0 };

  for (int i = 0; i < plan->n_histories; i++) {
    const NisHistory *history = &plan->histories[i];

    lay_out (notes[i], history);
    for (int j = 0; j < history->n_tracks; j++) {
      const NisSurveyRoute route =
          nis_history_route (history, j, recall->ages[i]);
      NisVkTrackNotes *track = &notes[i][j];

      track->has_past = recall->ages[i] > 0;
      track->route_across = route.blocks_across;
      track->route_first = route.first;
      track->route_step = route.step;
      track->readings_start = j * NIS_MAX_READINGS;
      track->amount = recall->amount;
      track->tuning = recall->tracks[j];
    }
  }
  memcpy (histories->notes.data, notes, sizeof notes);
}

gboolean
nis_vk_histories_read_surveys (const NisVkHistories *histories,
    const NisVkDevice *device, const NisPlan *plan, const NisRecall *recall,
    GError **error)
{
  const NisReading (*readings)[NIS_MAX_READINGS] = histories->readings.data;

  if (!nis_vk_buffer_invalidate (&histories->readings, device, 0,
          histories->readings.allocated, error))
    return FALSE;
  for (int i = 0; i < plan->histories->n_tracks; i++)
    memcpy (recall->surveys[i].readings, readings[i],
        recall->surveys[i].count * sizeof (NisReading));
  return TRUE;
}

void
nis_vk_histories_bind (const NisVkHistories *histories, const NisRecall *recall,
    int history, int track, NisVkArguments *arguments)
{
  const NisVkBuffer *copies = histories->copies[history];
  const uint64_t age = recall->ages[history];
  VkDescriptorBufferInfo *buffers = arguments->buffers;

  buffers[NIS_BINDING_NOTES] = nis_vk_buffer_describe (&histories->notes);
  buffers[NIS_BINDING_PRESENT] = nis_vk_buffer_describe (&copies[age % 2]);
  buffers[NIS_BINDING_PAST] = nis_vk_buffer_describe (&copies[(age + 1) % 2]);
  if (!buffers[NIS_BINDING_READINGS].buffer)
    buffers[NIS_BINDING_READINGS] =
        nis_vk_buffer_describe (&histories->readings);
  arguments->constants.part = history * NIS_MAX_TRACKS + track;
}
