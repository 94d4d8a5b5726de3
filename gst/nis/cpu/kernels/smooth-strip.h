/* SPDX-License-Identifier: MIT */

/* The smooth bank alone, across and down, on a strip that is one vector wide.
 */

#pragma once

#include "cpu/kernels/taps.h"

/* What a row of output needs of its place. */
typedef struct {
  const NisRowFactors *factors;
  /* The input row under the last tap, or none after the last output. */
  const int16_t *bottom;
} Place;

ALWAYS_INLINE void
find_places (
    Place places[NIS_TILE_HEIGHT + 1], const NisTile *in, const NisTileJob *job)
{
  for (int y = 0; y < job->y->count; y++) {
    places[y] =
        (Place){ &job->banks->rows[job->y->fraction[y] >> NIS_PHASE_SHIFT],
          in->rows[job->y->first_tap[y] + NIS_TAPS - 1] };
  }
  places[job->y->count].bottom = NULL;
}

/* The outputs from column @x on, into rows that are @stride apart. The rows
 * under the taps stay in registers. It prefetches any @destination. */
ALWAYS_INLINE void
smooth_strip (int16_t *out, ptrdiff_t stride, const NisTile *in, ptrdiff_t x,
    const Place *places, const NisTileJob *job,
    const NisDestination *destination)
{
  const ptrdiff_t n_inputs = job->y->in_count;
  const Picker picker = picker_make (&job->x->first_tap[x]);
  const Filter across = filters_for_lanes (job->banks,
      vec_shift_right (vec_load (&job->x->fraction[x]), NIS_PHASE_SHIFT))
                            .smooth;
  ptrdiff_t y = 0;
  Vec column[NIS_TAPS] = { 0 }, steps_down[NIS_STEPS] = { 0 };

  for (ptrdiff_t row = 0; row < n_inputs; row++) {
    Vec samples[NIS_TAPS], steps[NIS_STEPS];

    vec_pick_line (samples, NIS_TAPS, in->rows[row], picker);
    find_steps (steps, samples);
    for (int i = 0; i < NIS_TAPS - 1; i++)
      column[i] = column[i + 1];
    column[NIS_TAPS - 1] = smooth (&across, samples[NIS_CENTRE_TAP], steps);
    for (int i = 0; i < NIS_STEPS - 1; i++)
      steps_down[i] = steps_down[i + 1];
    steps_down[NIS_STEPS - 1] =
        vec_sub (column[NIS_TAPS - 1], column[NIS_TAPS - 2]);

    for (; places[y].bottom == in->rows[row]; y++) {
      const Filter down = filter_for_row (places[y].factors->second_pass);

      vec_store (out + y * stride,
          vec_add (column[NIS_CENTRE_TAP], filter_steps (&down, steps_down)));
      if (destination)
        prefetch_destination (destination, x, y, LANES);
    }
  }
}
