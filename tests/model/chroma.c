/* SPDX-License-Identifier: MIT */

/* Chroma from luma, as docs/neural.md states it. */

#include <math.h>

#include "model/filters.h"

static double
high_pass (const Plane *plane, int x, int y)
{
  static const int taps[9] = { 1, -6, 1, -6, 20, -6, 1, -6, 1 };
  double sum = 0;

  for (int i = 0; i < 9; i++)
    sum += taps[i] * plane_get (plane, x - 1 + i % 3, y - 1 + i / 3);
  return sum / 32;
}

static double
find_slope (const ChromaJob *job, int x, int y)
{
  double luma_variance = 0.05, variance = 0.5, covariance = 0;

  for (int i = 0; i < 9; i++) {
    const int column = x - 1 + i % 3, row = y - 1 + i / 3;
    const double luma = high_pass (job->small, column, row) / job->unit;
    const double detail =
        high_pass (job->colour, column, row) / job->unit - job->is_rgb * luma;
    const double colour = detail - CLAMP (detail, -0.75, 0.75);

    luma_variance += luma * luma / 9;
    variance += colour * colour / 9;
    covariance += luma * colour / 9;
  }

  const double correlation =
      fabs (covariance) / sqrt (luma_variance * variance);
  const double slope =
      job->is_rgb + 1.15 * correlation * covariance / luma_variance;

  return CLAMP (slope, -7.99, 7.99);
}

Plane
plane_follow_luma (const ChromaJob *job, Axis x, Axis y)
{
  Plane out = plane_interpolate (job->colour, x, y);
  g_auto (Plane) plain = plane_interpolate (job->small, x, y);

  EACH_SAMPLE (&out, column, row) {
    double fx, fy, slopes[2];
    const int ix = locate (x, column, &fx), iy = locate (y, row, &fy);

    for (int i = 0; i < 2; i++)
      slopes[i] = mix (
          find_slope (job, ix, iy + i), find_slope (job, ix + 1, iy + i), fx);
    SAMPLE (&out, column, row) += mix (slopes[0], slopes[1], fy) *
        (SAMPLE (job->large, column, row) - SAMPLE (&plain, column, row));
  }
  return out;
}
