/* SPDX-License-Identifier: MIT */

#include "core/resample/reduction.h"

#include <math.h>

#include "common/minmax.h"

#define LOBES 3

static int
count_lobes (bool is_cubic)
{
  return is_cubic ? 2 : LOBES;
}

static NisReduction
make_reduction (
    const NisAxis *axis, int in_length, int out_length, bool is_cubic)
{
  const int64_t reach =
      (axis->step * 2 * count_lobes (is_cubic) + axis->divisor - 1) /
      axis->divisor;
  const int n_taps = nis_min ((int) reach, in_length);

  return (NisReduction){ *axis, in_length, out_length, n_taps,
    1 + nis_divide_up (n_taps, NIS_REDUCTION_LANES) * NIS_REDUCTION_LANES,
    is_cubic };
}

NisReduction
nis_reduction_of_pass (const NisPass *pass)
{
  if (pass->filter == NIS_FILTER_REDUCE_DOWN)
    return make_reduction (
        &pass->y, pass->in[0].height, pass->out.height, pass->reduces_by_cubic);
  return make_reduction (
      &pass->x, pass->in[0].width, pass->out.width, pass->reduces_by_cubic);
}

size_t
nis_reduction_size (const NisReduction *reduction)
{
  return sizeof (float) * reduction->out_length * reduction->record_length;
}

static double
lanczos (double x)
{
  if (fabs (x) >= LOBES)
    return 0;
  return x == 0
      ? 1
      : LOBES * sin (M_PI * x) * sin (M_PI * x / LOBES) / (M_PI * M_PI * x * x);
}

static double
catmull_rom (double x)
{
  const double t = fabs (x);

  if (t >= 2)
    return 0;
  return t < 1 ? (1.5 * t - 2.5) * t * t + 1
               : ((2.5 - 0.5 * t) * t - 4) * t + 2;
}

/* Writes each float once and reads none, since @record may be a device's
 * uncached memory. */
static void
write_record (const NisReduction *reduction, int index, float *record)
{
  const NisAxis *axis = &reduction->axis;
  const double ratio = (double) axis->step / (double) axis->divisor;
  double (*const kernel) (double) = reduction->is_cubic ? catmull_rom : lanczos;
  const double reach = count_lobes (reduction->is_cubic) * ratio;
  const double centre =
      (double) (axis->start + index * axis->step) / (double) axis->divisor;
  const int low = (int) floor (centre - reach) + 1;
  const int high = (int) ceil (centre + reach) - 1;
  const int first =
      nis_clamp (low, 0, reduction->in_length - reduction->n_taps);
  const int last = first + reduction->n_taps - 1;
  double total = 0;

  for (int i = low; i <= high; i++)
    total += kernel ((i - centre) / ratio);

  *record++ = (float) first;
  for (int tap = first; tap <= last; tap++) {
    double weight = 0;

    for (int i = tap == first ? nis_min (low, tap) : tap;
         i <= (tap == last ? nis_max (high, tap) : tap); i++)
      weight += kernel ((i - centre) / ratio);
    *record++ = (float) (weight / total);
  }
  for (int i = 1 + reduction->n_taps; i < reduction->record_length; i++)
    *record++ = 0;
}

void
nis_reduction_write (const NisReduction *reduction, float *table)
{
  for (int i = 0; i < reduction->out_length; i++)
    write_record (
        reduction, i, table + (ptrdiff_t) i * reduction->record_length);
}
