/* SPDX-License-Identifier: MIT */

#include "core/picture/camera.h"

#include "common/matrix.h"
#include "core/picture/guide-constants.h"

/* It keeps the kernels' products finite. */
#define MAX_ENTRY 1e12

enum {
  X,
  Y,
  Z,
  W
};

#define AT(matrix, row, column) ((double) (matrix)[4 * (column) + (row)])

bool
nis_camera_init (NisCamera *camera, const float world_to_view[16],
    const float view_to_clip[16], NisRect whole, NisRect viewport)
{
  const double unit =
      hypot (hypot (AT (view_to_clip, W, X), AT (view_to_clip, W, Y)),
          AT (view_to_clip, W, Z));
  const double across = whole.width / 2.0, down = whole.height / 2.0;
  const double clip_to_pixel[] = { across, 0, across - 0.5 - viewport.x, 0,
    -down, down - 0.5 - viewport.y, 0, 0, 1 };
  double lens[9], to_pixel[9], turn[9], shift[3];

  *camera = (NisCamera){ .depth_gain = AT (view_to_clip, Z, W) / unit };
  for (int i = 0; i < 3; i++) {
    const int row = i == Z ? W : i;

    if (AT (view_to_clip, row, W) != 0 || AT (world_to_view, W, i) != 0)
      return false;
    for (int column = 0; column < 3; column++) {
      lens[3 * i + column] = AT (view_to_clip, row, column) / unit;
      turn[3 * i + column] = AT (world_to_view, i, column);
    }
    shift[i] = AT (world_to_view, i, W);
    camera->far_depth +=
        AT (view_to_clip, Z, i) * AT (view_to_clip, W, i) / (unit * unit);
  }
  nis_matrix_multiply (to_pixel, clip_to_pixel, lens);
  nis_matrix_multiply (camera->matrix, to_pixel, turn);
  nis_matrix_apply (camera->shift, to_pixel, shift);
  camera->is_known = nis_matrix_invert (camera->rays, to_pixel) &&
      nis_matrix_invert (camera->inverse, camera->matrix) &&
      isfinite (shift[X] + shift[Y] + shift[Z]);
  return camera->is_known;
}

static float
narrow (NisParallax *parallax, double value)
{
  if (fabs (value) <= MAX_ENTRY)
    return (float) value;
  parallax->is_known = false;
  return 0;
}

NisParallax
nis_camera_find_parallax (
    const NisCamera *camera, const NisCamera *previous, int depth_kind)
{
  NisParallax parallax = { camera->is_known && previous->is_known,
    .depth_gain = 1 };
  double homography[9], moved[3];

  if (!parallax.is_known)
    return parallax;

  nis_matrix_multiply (homography, previous->matrix, camera->inverse);
  nis_matrix_apply (moved, homography, camera->shift);
  for (int i = 0; i < 9; i++) {
    parallax.homography[i] = narrow (&parallax, homography[i]);
    parallax.rays[i] = narrow (&parallax, camera->rays[i]);
  }
  for (int i = 0; i < 3; i++)
    parallax.epipole[i] = narrow (&parallax, previous->shift[i] - moved[i]);
  parallax.pixels_in_unit = narrow (&parallax,
      1 / hypot (hypot (camera->rays[0], camera->rays[3]), camera->rays[6]));

  if (depth_kind != NIS_DEPTH_LINEAR) {
    const bool is_standard = depth_kind == NIS_DEPTH_STANDARD;

    parallax.depth_gain =
        narrow (&parallax, (is_standard ? -1 : 1) / camera->depth_gain);
    parallax.depth_offset = narrow (
        &parallax, (is_standard - camera->far_depth) / camera->depth_gain);
  }
  return parallax;
}
