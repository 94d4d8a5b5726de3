/* SPDX-License-Identifier: MIT */

/* The guides: what a renderer tells of a frame besides its colour, such as its
 * motion vectors and its G-buffer. */

#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "core/picture/guide-constants.h"

/* Rows of floats, as large as the input's viewport. */
typedef struct {
  /* In a pixel, of which the first are used. 0 if there is no such guide. */
  int channels;
  bool is_half;
  ptrdiff_t stride;
  /* Once it is mapped. */
  const uint8_t *data;
} NisGuide;

/* How a frame was rendered, and how it is to be shown. */
typedef struct {
  /* Where in its pixel each sample lies, from the centre. */
  float jitter[2];
  /* From the vectors to pixels, with rows running down. */
  float motion_scale[2];
  /* Factors: before all else, and after all else. */
  float exposure, output_gain;
  int32_t depth_kind, tone_curve;
  /* As the fourth channel. There is then no guide of roughness. */
  int32_t normals_have_roughness;
} NisRenderInfo;

/* By the NIS_GUIDE_ numbers. */
typedef struct {
  const char *name;
  int channels;
  bool is_required;
  /* The debug view shows a colour as it is. Other values are drawn as @offset
   * plus @gain times themselves, after a @knee above 0 has compressed their
   * range. */
  bool is_colour;
  float gain, offset, knee;
} NisGuideKind;

extern const NisGuideKind nis_guide_kinds[NIS_N_GUIDES];

static inline int
nis_guide_pixel_bytes (const NisGuide *guide)
{
  return guide->channels * (guide->is_half ? 2 : 4);
}
