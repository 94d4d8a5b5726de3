/* SPDX-License-Identifier: MIT */

/* The reconstruction's buffers on a device, and their uniforms.
 * shaders/reconstruct/ has the layouts. */

#pragma once

#include "core/reconstruct/reconstructor.h"
#include "vulkan/passes/dispatch.h"

/* Declared again in uniforms.glsl there. It comes first in the guides'
 * buffer. */
typedef struct {
  NisReconstructParams params;
  int32_t converts_primaries, shown, shows_scene;
  float primaries[9];
  /* As NisGuideKind, for the guide that is shown. */
  int32_t shown_channels, shown_is_colour;
  float shown_gain, shown_offset, shown_knee;
  struct {
    /* The first two are in bytes. The start counts from the end of the
     * uniforms. */
    int32_t start, stride, channels, is_half;
  } guides[NIS_N_GUIDES];
} NisVkReconstructUniforms;

G_STATIC_ASSERT (sizeof (NisVkReconstructUniforms) <= NIS_GUIDE_HEADER_SIZE);

typedef struct {
  NisVkBuffer copies[2], work, lookups;
  /* In bytes. */
  size_t memory;

  /* Of the frame at hand. */
  const NisVkBuffer *guides;
  int copy;
} NisVkRenderHistory;

gboolean nis_vk_render_history_init (NisVkRenderHistory *history,
    const NisVkDevice *device, const NisReconstruction *reconstruction,
    GError **error);
void nis_vk_render_history_fill_lookups (
    NisVkRenderHistory *history, const NisReconstruction *reconstruction);
void nis_vk_render_history_clear (
    NisVkRenderHistory *history, const NisVkDevice *device);

/* The @guides lie in @buffer, which is mapped. */
void nis_vk_render_history_write_uniforms (NisVkRenderHistory *history,
    const NisReconstruction *reconstruction, const NisReconstructParams *params,
    const NisGuide *guides, const NisVkBuffer *buffer);

/* A shader that @looks_up codes gets their tables, in place of the previous
 * history. */
void nis_vk_render_history_bind (const NisVkRenderHistory *history,
    bool looks_up, NisVkArguments *arguments);
