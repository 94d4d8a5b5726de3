/* SPDX-License-Identifier: MIT */

#include <math.h>

#include "model/filters.h"

typedef struct {
  double threshold, r0, r1, y0, y1, g0, g1, l0, l1;
} Tuning;

static double
fall (double x, double x0, double x1)
{
  return 1 - CLAMP ((x - x0) / (x1 - x0), 0, 1);
}

/* The figures are NVIDIA's: see COPYING. */
static Tuning
tune (Mode mode, double sharpness)
{
  const double t = sharpness - 0.5;
  const double a = t >= 0 ? 1.25 * t : 1.75 * t;
  const double b = t >= 0 ? 1.25 * t : t;

  if (mode == MODE_NONE) {
    return (Tuning){ 1.0 / 16, 2, 10, 0.45, 0.9, fmax (0, 0.4 + 1.2 * b),
      1.6 + 1.8 * a, fmax (0.1, 0.14 + 0.32 * b), 0.5 + 0.6 * b };
  }
  return (Tuning){ 1.0 / 32, 1.5, 5, mode == MODE_PQ ? 0.35 : 0.3,
    mode == MODE_PQ ? 0.55 : 0.5, fmax (0, 0.4 + 1.1 * b), 2.2 + 1.8 * a,
    fmax (0.06, 0.1 + 0.28 * b), 0.6 + 0.6 * b };
}

static gboolean
exceeds_all (double value, double a, double b, double c)
{
  return value > fmax (a, fmax (b, c)) + EPSILON;
}

#define Q(row, column) plane_get (luma, x + (column), y + (row))

void
plane_edge_weights (
    const Plane *luma, int x, int y, Mode mode, double weights[4])
{
  const double ratio = 1127.0 / 512, threshold = tune (mode, 0).threshold;
  const double m = Q (-1, -1) - Q (1, 1), n = Q (-1, 1) - Q (1, -1);
  const double v = Q (-1, 0) - Q (1, 0), h = Q (0, -1) - Q (0, 1);
  const double g0 = fabs (m + n + v), g90 = fabs (m - n + h);
  const double g45 = fabs (m + v + h), g135 = fabs (n + v - h);
  const double a_max = fmax (g0, g90), a_min = fmin (g0, g90);
  const double d_max = fmax (g45, g135), d_min = fmin (g45, g135);
  const gboolean axial = exceeds_all (a_max, ratio * a_min, threshold, d_min);
  const gboolean diagonal =
      exceeds_all (d_max, ratio * d_min, threshold, a_min);

  weights[0] = weights[1] = weights[2] = weights[3] = 0;
  if (axial)
    weights[g0 >= g90 ? 0 : 2] = diagonal ? a_max / (a_max + d_max) : 1;
  if (diagonal)
    weights[g45 >= g135 ? 1 : 3] = axial ? d_max / (a_max + d_max) : 1;
}

static double
spread (const double c[3])
{
  return fmax (c[0], fmax (c[1], c[2])) - fmin (c[0], fmin (c[1], c[2]));
}

static double
detail (const Tuning *tuning, double u, double y, const double c[5])
{
  const double k = fall (y, tuning->y0, tuning->y1);
  const double limit = mix (tuning->l0, tuning->l1, k) * fmax (y, 0);
  const double c1 = spread (c), c2 = spread (c + 2);
  const double damp = fall (
      fmax (c1, c2) / (fmin (c1, c2) + 1.0 / 255), tuning->r0, tuning->r1);

  return CLAMP (u * mix (tuning->g0, tuning->g1, k), -limit, limit) * damp;
}

static double
dot (const double a[6], const double b[6])
{
  double sum = 0;

  for (int i = 0; i < 6; i++)
    sum += a[i] * b[i];
  return sum;
}

static double
line (const Tuning *tuning, const double v[6], double fraction)
{
  const int p = phase (fraction);
  const double y = dot (get_banks ()->smooth[p], v);

  return y +
      detail (tuning, dot (get_banks ()->sharp[p], v), y, p <= 32 ? v : v + 1);
}

static double
along_diagonal (const Tuning *tuning, double p[6][6], double fx, double fy)
{
  const double d = (fx - fy) / 2;
  double t[7];

  for (size_t k = 0; k < 3; k++)
    t[2 * k + 1] = mix (p[k + 2][k + 1], p[k + 1][k + 2], 0.5 + d);
  for (size_t k = 0; k < 4; k++)
    t[2 * k] =
        mix (p[k + 1][k + 1], d >= 0 ? p[k][k + 2] : p[k + 2][k], fabs (d));
  return fx + fy < 1 - EPSILON ? line (tuning, t, fx + fy)
                               : line (tuning, t + 1, fx + fy - 1);
}

Plane
plane_scale (const Plane *luma, Axis x, Axis y, Mode mode, double sharpness)
{
  const Tuning tuning = tune (mode, sharpness);
  Plane out = plane_new (x.count, y.count);

  EACH_SAMPLE (&out, column, row) {
    double fx, fy, p[6][6], upside_down[6][6], down[6], across[6], w[4][4];
    const int ix = locate (x, column, &fx), iy = locate (y, row, &fy);

    for (int i = 0; i < 6; i++) {
      for (int j = 0; j < 6; j++)
        p[i][j] = upside_down[5 - i][j] =
            plane_get (luma, ix - 2 + j, iy - 2 + i);
    }
    for (int i = 0; i < 6; i++) {
      down[i] = mix (p[i][2], p[i][3], fx);
      across[i] = mix (p[2][i], p[3][i], fy);
    }
    for (int i = 0; i < 4; i++)
      plane_edge_weights (luma, ix + i % 2, iy + i / 2, mode, w[i]);

    const double base = smooth (luma, ix, iy, fx, fy);
    const double filtered[4] = { line (&tuning, down, fy),
      along_diagonal (&tuning, p, fx, fy), line (&tuning, across, fx),
      along_diagonal (&tuning, upside_down, fx, 1 - fy) };

    SAMPLE (&out, column, row) = base;
    for (int i = 0; i < 4; i++) {
      SAMPLE (&out, column, row) += (filtered[i] - base) *
          mix (mix (w[0][i], w[1][i], fx), mix (w[2][i], w[3][i], fx), fy);
    }
  }
  return out;
}

Plane
plane_sharpen (const Plane *luma, Mode mode, double sharpness)
{
  const Tuning tuning = tune (mode, sharpness);
  Plane out = plane_new (luma->width, luma->height);

  EACH_SAMPLE (&out, x, y) {
    const double lines[4][5] = {
      { Q (-2, 0), Q (-1, 0), Q (0, 0), Q (1, 0), Q (2, 0) },
      { Q (-1, -1), (Q (0, -1) + Q (-1, 0)) / 2, Q (0, 0),
          (Q (1, 0) + Q (0, 1)) / 2, Q (1, 1) },
      { Q (0, -2), Q (0, -1), Q (0, 0), Q (0, 1), Q (0, 2) },
      { Q (1, -1), (Q (0, -1) + Q (1, 0)) / 2, Q (0, 0),
          (Q (-1, 0) + Q (0, 1)) / 2, Q (-1, 1) },
    };
    double weights[4];

    plane_edge_weights (luma, x, y, mode, weights);
    SAMPLE (&out, x, y) = Q (0, 0);
    for (int i = 0; i < 4; i++) {
      const double *c = lines[i];

      SAMPLE (&out, x, y) += weights[i] *
          detail (&tuning, 1229.0 / 2048 * (2 * c[2] - c[1] - c[3]), c[2], c);
    }
  }
  return out;
}
