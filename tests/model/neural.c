/* SPDX-License-Identifier: MIT */

/* A network, from its weights and the arithmetic that core/neural/network.h
 * states. */

#include <math.h>

#include "model/filters.h"

/* The features, the residual and the hints. */
#define MAX_PLANES (NIS_MAX_FEATURES + 8)

static int
weight_of (const NisNetwork *network, int layer, int output, int input, int tap)
{
  const int n = network->channels;

  if (layer == 0)
    return network->first_weights[9 * output + tap];

  if (input >= n + 4)
    return tap == 4 ? network->hint_weights[4 * output + input % 4] : 0;
  if (input >= n)
    return network->residual_weights[(9 * (output / 4) + tap) * 16 +
        output % 4 * 4 + input % 4];

  const int block = (layer - 1) * n * n / 16 + output / 4 * n / 4 + input / 4;

  return network->weights[(9 * block + tap) * 16 + output % 4 * 4 + input % 4];
}

/* One output, which is a pixel smaller all round than the inputs. */
static Plane
convolve (const NisNetwork *network, int layer, int output, const Plane in[])
{
  const int index = layer * network->channels + output;
  const int n_inputs = layer == 0
      ? 1
      : network->channels + (layer == 1 && network->single_frame ? 8 : 0);
  const gboolean is_correction = layer == network->n_layers - 1 && output < 4;
  Plane out = plane_new (in->width - 2, in->height - 2);

  for (int input = 0; input < n_inputs; input++) {
    g_assert (in[input].samples);
    for (int tap = 0; tap < 9; tap++) {
      const double weight = weight_of (network, layer, output, input, tap);

      EACH_SAMPLE (&out, x, y)
        SAMPLE (&out, x, y) +=
            weight * SAMPLE (&in[input], x + tap % 3, y + tap / 3);
    }
  }
  EACH_SAMPLE (&out, x, y) {
    const double result =
        floor ((SAMPLE (&out, x, y) + network->biases[index]) *
                network->multipliers[index] / 32768 +
            0.5);

    SAMPLE (&out, x, y) =
        is_correction ? CLAMP (result, -2047, 2047) : CLAMP (result, 0, 255);
  }
  return out;
}

/* Of each piece of 16x8, with a margin of 2. */
static Plane
measure_activity (const Plane *samples)
{
  Plane pieces =
      plane_new ((samples->width + 15) / 16, (samples->height + 7) / 8);

  EACH_SAMPLE (&pieces, column, row) {
    for (int i = 0; i < 20 * 12; i++) {
      const int x = 16 * column - 2 + i % 20, y = 8 * row - 2 + i / 20;
      const double twice = 2 * plane_get (samples, x, y);
      const double across =
          plane_get (samples, x - 1, y) + plane_get (samples, x + 1, y) - twice;
      const double down =
          plane_get (samples, x, y - 1) + plane_get (samples, x, y + 1) - twice;

      SAMPLE (&pieces, column, row) = fmax (
          fmax (SAMPLE (&pieces, column, row), 0.65 * fabs (across + down)),
          fmax (fabs (across), fabs (down)));
    }
  }
  return pieces;
}

/* A @limit of 0 skips nothing. */
static double
fade_in (double activity, double limit)
{
  return limit > 0 ? CLAMP (4 * (activity / limit - 1), 0, 1) : 1;
}

/* In half codes, at output @x, @y. */
static double
residual_at (const Plane *plain, const Plane *history, int x, int y)
{
  return CLAMP (
      floor ((SAMPLE (plain, x, y) - SAMPLE (history, x, y)) / 8 + 0.5), -128,
      127);
}

/* For each of a pixel's outputs, with @margin all round; and then the hints for
 * a block that stands still. */
static void
make_residuals (
    Plane residuals[8], const Plane *plain, const Plane *history, int margin)
{
  static const int hints[] = { 0, 0, 32, 0 };
  const int width = plain->width / 2, height = plain->height / 2;

  for (int i = 0; i < 4; i++) {
    residuals[i] = plane_new (width + 2 * margin, height + 2 * margin);
    residuals[4 + i] = plane_new (residuals->width, residuals->height);
    EACH_SAMPLE (&residuals[4 + i], x, y)
      SAMPLE (&residuals[4 + i], x, y) = hints[i];
    EACH_SAMPLE (&residuals[i], x, y)
      SAMPLE (&residuals[i], x, y) = 128 +
          residual_at (plain, history,
              2 * CLAMP (x - margin, 0, width - 1) + i % 2,
              2 * CLAMP (y - margin, 0, height - 1) + i / 2);
  }
}

Plane
plane_double (const Plane *samples, const Plane *history,
    const NisNetwork *network, double sharpness, double unit)
{
  const int reach = network->n_layers, n_last = history ? 8 : 4;
  const double gain = sharpness < 0.2 ? 5 * sharpness : 0.75 + 1.25 * sharpness;
  const double limit = network->flat_limit * fmax (unit, 1) / fmax (gain, 1);
  g_auto (Plane) activity = measure_activity (samples);
  Plane planes[MAX_PLANES] = { plane_new (
      samples->width + 2 * reach, samples->height + 2 * reach) };
  Plane out = (network->corrects_cubic ? plane_cubic : plane_interpolate) (
      samples, (Axis){ 2 * samples->width, -0.25, 0.5 },
      (Axis){ 2 * samples->height, -0.25, 0.5 });

  EACH_SAMPLE (planes, x, y)
    SAMPLE (planes, x, y) =
        floor (plane_get (samples, x - reach, y - reach) + 0.5 + EPSILON);
  for (int layer = 0; layer < network->n_layers; layer++) {
    Plane next[MAX_PLANES] = { 0 };

    for (int i = 0; i < (layer < reach - 1 ? network->channels : n_last); i++)
      next[i] = convolve (network, layer, i, planes);
    if (history && layer == 0)
      make_residuals (next + network->channels, &out, history, reach - 1);
    for (int i = 0; i < MAX_PLANES; i++) {
      plane_clear (&planes[i]);
      planes[i] = next[i];
    }
  }
  EACH_SAMPLE (&out, x, y) {
    const Plane *own = &planes[y % 2 * 2 + x % 2];

    g_assert (own->samples && (!history || own[4].samples));

    double correction = SAMPLE (own, x / 2, y / 2);

    if (history)
      correction -= SAMPLE (own + 4, x / 2, y / 2) / 256 *
          (correction + 8 * residual_at (&out, history, x, y));
    SAMPLE (&out, x, y) += gain *
        fade_in (SAMPLE (&activity, x / 32, y / 16), limit) *
        CLAMP (correction, -2047, 2047);
  }
  for (int i = 0; i < n_last; i++)
    plane_clear (&planes[i]);
  return out;
}
