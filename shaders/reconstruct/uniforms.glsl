/* SPDX-License-Identifier: MIT */

/* What the host says of a rendered frame. The shaders of this folder follow the CPU's kernels
 * step by step, and gst/nis/cpu/kernels/reconstruct/ gives the reasons. */

#include "core/reconstruct/constants.h"

struct Guide {
  int start, stride, channels, is_half;
};

/* NisVkRenderNotes in vulkan/reconstruct/history.h. */
struct RenderNotes {
  float jitter_x, jitter_y;
  float motion_scale_x, motion_scale_y;
  float exposure;
  int depth_kind, tone_curve;
  float earlier_jitter_x, earlier_jitter_y;
  float exposure_change;
  float sharpening;
  int has_past, copy;

  int converts_primaries, shown, shows_scene;
  float primaries[9];
  int shown_channels, shown_is_light;
  float shown_gain, shown_offset, shown_knee;
  Guide guides[NIS_N_GUIDES];
};

layout (binding = NIS_BINDING_NOTES, std430) restrict readonly buffer Notes
{
  RenderNotes notes;
  uint guide_words[];
};

#define JITTER vec2 (notes.jitter_x, notes.jitter_y)
#define MOTION_SCALE vec2 (notes.motion_scale_x, notes.motion_scale_y)

/* Where an output pixel lies among the samples. */
vec2
sample_position (ivec2 pixel)
{
  const vec2 step = vec2 (in_length) / vec2 (out_length);

  return vec2 (pixel) * step + (step / 2 - 0.5 - JITTER);
}
