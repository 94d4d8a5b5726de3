/* SPDX-License-Identifier: MIT */

/* A history's motion vectors or variance, as weights for red, yellow, green and blue. */

#version 450
#extension GL_GOOGLE_include_directive : require

#define CURRENT_ACCESS readonly
#include "common.glsl"
#include "denoise/history.glsl"

layout (constant_id = NIS_SPEC_SHOWS_MOTION) const bool SHOWS_MOTION = false;

void
main ()
{
  EACH_OWN_PIXEL (pixel) {
    if (SHOWS_MOTION) {
      const vec4 towards = max (vec2 (motion_at (pixel)).xyxy * vec4 (-1, 1, 1, -1), 0.0);
      const float ground = SAMPLE (current, first_channel, pixel) / (4 * NIS_SAMPLES_IN_CODE);

      write_pixel (pixel, ground * vec4 (1, 0, 1, 1) + 255.0 * sqrt (towards / (NIS_BRIGHTEST_MOTION * NIS_MOTION_ONE)));
    } else {
      write_pixel (pixel, 255.0 * (1.0 - VARIANCE (current, first_channel, pixel / 2)) * vec4 (1, 0, 1, 1));
    }
  }
}
