/* SPDX-License-Identifier: MIT */

#include "core/resample/reduction.h"

#include <math.h>

#include "common/minmax.h"

#define LOBES 3

static NisReduction
make_reduction (const NisAxis *axis, int in_length, int out_length)
{
  const int64_t reach =
      (axis->step * 2 * LOBES + axis->divisor - 1) / axis->divisor;
  const int n_taps = nis_min ((int) reach, in_length);

  return (NisReduction){ *axis, in_length, out_length, n_taps,
    1 + nis_divide_up (n_taps, NIS_REDUCTION_LANES) * NIS_REDUCTION_LANES };
}

NisReduction
nis_reduction_of_pass (const NisPass *pass)
{
  if (pass->filter == NIS_FILTER_REDUCE_DOWN)
    return make_reduction (&pass->y, pass->in[0].height, pass->out.height);
  return make_reduction (&pass->x, pass->in[0].width, pass->out.width);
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

/* Writes each float once and reads none, since @record may be a device's
 * uncached memory. */
static void
write_record (const NisReduction *reduction, int index, float *record)
{
  const NisAxis *axis = &reduction->axis;
  const double ratio = (double) axis->step / (double) axis->divisor;
  const double centre =
      (double) (axis->start + index * axis->step) / (double) axis->divisor;
  const int low = (int) floor (centre - LOBES * ratio) + 1;
  const int high = (int) ceil (centre + LOBES * ratio) - 1;
  const int first =
      nis_clamp (low, 0, reduction->in_length - reduction->n_taps);
  const int last = first + reduction->n_taps - 1;
  double total = 0;

  for (int i = low; i <= high; i++)
    total += lanczos ((i - centre) / ratio);

  *record++ = (float) first;
  for (int tap = first; tap <= last; tap++) {
    double weight = 0;

    for (int i = tap == first ? nis_min (low, tap) : tap;
         i <= (tap == last ? nis_max (high, tap) : tap); i++)
      weight += lanczos ((i - centre) / ratio);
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
