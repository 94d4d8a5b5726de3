/* SPDX-License-Identifier: MIT */

#include "exr/sky.h"

#include <math.h>

#include "core/reconstruct/constants.h"

/* In pixels a frame. Above the second, the history is of no use anyway. */
#define MIN_SPEED 0.01f
#define MAX_SPEED 2.0f
#define MIN_CONTRAST 0.02f
/* The mask is 1/2 where contrast times speed is this. */
#define HALF_SMEAR 0.05f

static gboolean
is_sky (const GstNisSkyGuides *guides, gsize pixel)
{
  return guides->depth[pixel] >= NIS_SKY_DEPTH;
}

void
gst_nis_sky_set_motion (
    const GstNisSkyGuides *guides, const float homography[9])
{
  const float *h = homography;
  const float across = (float) guides->width / 2,
              down = (float) guides->height / 2;

  for (int row = 0; row < guides->height; row++) {
    const float y = 1 - ((float) row + 0.5f) / down;

    for (int column = 0; column < guides->width; column++) {
      const gsize pixel = (gsize) row * guides->width + column;

      if (!is_sky (guides, pixel))
        continue;

      const float x = ((float) column + 0.5f) / across - 1;
      const float w = MAX (h[2] * x + h[5] * y + h[8], NIS_MIN_DEPTH_RATIO);

      guides->motion[2 * pixel] =
          across * ((h[0] * x + h[3] * y + h[6]) / w - x);
      guides->motion[2 * pixel + 1] =
          down * ((h[1] * x + h[4] * y + h[7]) / w - y);
    }
  }
}

/* The camera is taken to move if most surfaces do, or if there are none. */
static float
guess_speed (const GstNisSkyGuides *guides)
{
  gsize n_solid = 0, n_moving = 0;
  double sum = 0;

  for (gsize i = 0; i < (gsize) guides->width * guides->height; i++) {
    const float speed =
        fabsf (guides->motion[2 * i]) + fabsf (guides->motion[2 * i + 1]);

    if (is_sky (guides, i))
      continue;
    n_solid++;
    if (speed > MIN_SPEED) {
      n_moving++;
      sum += MIN (speed, MAX_SPEED);
    }
  }
  if (n_solid == 0)
    return MAX_SPEED;
  return 2 * n_moving > n_solid ? (float) (sum / (double) n_solid) : 0;
}

/* With the sky around it, from 0 to 1. */
static float
find_contrast (const GstNisSkyGuides *guides, int x, int y)
{
  const float *own = guides->radiance + 3 * ((gsize) y * guides->width + x);
  float most = 0;

  for (int i = 0; i < 9; i++) {
    const gsize pixel =
        (gsize) CLAMP (y + i / 3 - 1, 0, guides->height - 1) * guides->width +
        CLAMP (x + i % 3 - 1, 0, guides->width - 1);
    const float *other = guides->radiance + 3 * pixel;
    float difference = 0, sum = NIS_TINY;

    for (int c = 0; c < 3; c++) {
      difference += fabsf (other[c] - own[c]);
      sum += fabsf (other[c]) + fabsf (own[c]);
    }
    if (is_sky (guides, pixel) && difference > most * sum)
      most = difference / sum;
  }
  return most;
}

float *
gst_nis_sky_make_mask (const GstNisSkyGuides *guides)
{
  const gsize n_pixels = (gsize) guides->width * guides->height;
  const float speed = guess_speed (guides);
  float *mask = NULL;

  for (gsize i = 0; speed > 0 && i < n_pixels; i++) {
    if (!is_sky (guides, i))
      continue;

    const float smear = speed *
        (find_contrast (
             guides, (int) (i % guides->width), (int) (i / guides->width)) -
            MIN_CONTRAST);

    if (!(smear > 0))
      continue;
    if (!mask && !(mask = g_try_new0 (float, n_pixels)))
      return NULL;
    mask[i] = smear / (smear + HALF_SMEAR);
  }
  return mask;
}
