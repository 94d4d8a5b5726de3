/* SPDX-License-Identifier: MIT */

/* A renderer's camera, and the parallax between two of its frames. That gives
 * the motion of a reflection, which lies deeper than its mirror. */

#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "core/picture/geometry.h"

/* A pixel here is its x, y and 1, all times its linear depth. */
typedef struct {
  bool is_known;
  /* By rows. The first two are from the world to a pixel. */
  double matrix[9], shift[3];
  /* From a pixel to a direction in the world, and to view space. */
  double inverse[9], rays[9];
  /* A depth buffer holds the first plus the second over the linear depth. */
  double far_depth, depth_gain;
} NisCamera;

/* Declared again in shaders/reconstruct/uniforms.glsl. */
typedef struct {
  int32_t is_known;
  /* What is at x, y with an inverse depth of q was at homography (x, y, 1) +
   * q epipole, in homogeneous pixels. */
  float homography[9], epipole[3];
  float rays[9];
  /* From the kernels' inverse depth, which may be a depth buffer's, to the true
   * one. */
  float depth_gain, depth_offset;
  /* At a depth of 1. */
  float pixels_in_unit;
} NisParallax;

/* Each matrix is stored by columns. The @viewport is the part of the @whole
 * frame that is reconstructed. Fails unless it is a perspective camera. */
bool nis_camera_init (NisCamera *camera, const float world_to_view[16],
    const float view_to_clip[16], NisRect whole, NisRect viewport);

NisParallax nis_camera_find_parallax (
    const NisCamera *camera, const NisCamera *previous, int depth_kind);
