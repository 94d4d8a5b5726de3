/* SPDX-License-Identifier: MIT */

#include <math.h>
#include <string.h>

#include "model/filters.h"

static gpointer
read_banks (gpointer banks_pointer)
{
  Banks *banks = banks_pointer;
  g_autofree char *text = NULL;

  if (!g_file_get_contents (VECTORS_DIR "/filter-banks.tsv", &text, NULL, NULL))
    g_error ("Cannot read the filter banks in " VECTORS_DIR);

  char *next = strchr (text, '\n');

  for (int row = 0; row <= 32; row++) {
    const int phase = (int) g_ascii_strtod (next, &next);

    for (int i = 0; i < 6; i++)
      banks->smooth[phase][i] = g_ascii_strtod (next, &next) / 2048;
    for (int i = 0; i < 6; i++)
      banks->sharp[phase][i] = g_ascii_strtod (next, &next) / 2048;
  }
  for (int phase = 33; phase < 64; phase++) {
    for (int i = 0; i < 6; i++) {
      banks->smooth[phase][i] = banks->smooth[64 - phase][5 - i];
      banks->sharp[phase][i] = banks->sharp[64 - phase][5 - i];
    }
  }
  return banks;
}

const Banks *
get_banks (void)
{
  static GOnce once = G_ONCE_INIT;
  static Banks banks;

  return g_once (&once, read_banks, &banks);
}

int
phase (double fraction)
{
  return CLAMP ((int) floor (64 * fraction + EPSILON), 0, 63);
}

double
smooth (const Plane *plane, int ix, int iy, double fx, double fy)
{
  double sum = 0;

  for (int i = 0; i < 6; i++) {
    for (int j = 0; j < 6; j++) {
      sum += get_banks ()->smooth[phase (fy)][i] *
          get_banks ()->smooth[phase (fx)][j] *
          plane_get (plane, ix - 2 + j, iy - 2 + i);
    }
  }
  return sum;
}

Plane
plane_interpolate (const Plane *plane, Axis x, Axis y)
{
  Plane out = plane_new (x.count, y.count);

  EACH_SAMPLE (&out, column, row) {
    double fx, fy;
    const int ix = locate (x, column, &fx), iy = locate (y, row, &fy);

    SAMPLE (&out, column, row) = smooth (plane, ix, iy, fx, fy);
  }
  return out;
}

/* Catmull-Rom in 64ths. The outer taps are rounded, and the inner ones make the
 * sum 1 and the centre of mass right. */
static void
find_cubic_taps (double taps[4], double fraction)
{
  const double t = phase (fraction) / 64.0;

  taps[0] = round (32 * (-t * t * t + 2 * t * t - t)) / 64;
  taps[3] = round (32 * (t * t * t - t * t)) / 64;
  taps[2] = t + taps[0] - 2 * taps[3];
  taps[1] = 1 - taps[0] - taps[2] - taps[3];
}

Plane
plane_cubic (const Plane *plane, Axis x, Axis y)
{
  Plane out = plane_new (x.count, y.count);

  EACH_SAMPLE (&out, column, row) {
    double fx, fy, across[4], down[4];
    const int ix = locate (x, column, &fx), iy = locate (y, row, &fy);

    find_cubic_taps (across, fx);
    find_cubic_taps (down, fy);
    for (int i = 0; i < 16; i++)
      SAMPLE (&out, column, row) += across[i % 4] * down[i / 4] *
          plane_get (plane, ix - 1 + i % 4, iy - 1 + i / 4);
  }
  return out;
}
