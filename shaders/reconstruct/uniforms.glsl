/* SPDX-License-Identifier: MIT */

/* The uniforms of a rendered frame. The shaders of this folder follow the CPU's kernels step by
 * step, and gst/nis/cpu/reconstruct/kernels/ gives the reasons. */

#include "core/reconstruct/constants.h"

struct Guide {
  int start, stride, channels, is_half;
};

/* NisVkReconstructUniforms in vulkan/reconstruct/history.h. */
struct ReconstructUniforms {
  float jitter_x, jitter_y;
  float motion_scale_x, motion_scale_y;
  float exposure, output_gain;
  int depth_kind, tone_curve, normals_have_roughness;
  float previous_jitter_x, previous_jitter_y;
  float exposure_change;
  float sharpening;
  int has_history, copy;
  int knows_parallax;
  float homography[9], epipole[3], rays[9];
  float depth_gain, depth_offset, pixels_in_unit;

  int converts_primaries, shown, shows_scene;
  float primaries[9];
  int shown_channels, shown_is_colour;
  float shown_gain, shown_offset, shown_knee;
  Guide guides[NIS_N_GUIDES];
};

layout (binding = NIS_BINDING_UNIFORMS, std430) restrict readonly buffer Uniforms
{
  ReconstructUniforms uniforms;
  uint guide_words[];
};

#define JITTER vec2 (uniforms.jitter_x, uniforms.jitter_y)
#define MOTION_SCALE vec2 (uniforms.motion_scale_x, uniforms.motion_scale_y)

/* Where an output pixel lies among the samples. */
vec2
sample_position (ivec2 pixel)
{
  const vec2 step = vec2 (in_length) / vec2 (out_length);

  return vec2 (pixel) * step + (step / 2 - 0.5 - JITTER);
}
