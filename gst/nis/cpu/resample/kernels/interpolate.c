/* SPDX-License-Identifier: MIT */

/* The smooth bank alone, across and down: for chroma, and under the corrections
 * of a network. */

#include "cpu/kernels/taps.h"
#include "cpu/resample/kernels/table.h"

/* What a row of output needs of its place. */
typedef struct {
  const NisRowFactors *factors;
  /* The input row under the last tap, or none after the last output. */
  const int16_t *bottom;
} Place;

/* Like the scaler, this goes down the tile one vector wide. The rows under the
 * taps stay in registers. */
static void
interpolate (NisTile *out, const NisTile *in, const NisTileJob *job)
{
  const NisDestination destination = job->destination;
  const ptrdiff_t n_inputs = job->y->in_count;
  Place places[NIS_TILE_HEIGHT + 1];

  for (int y = 0; y < job->y->count; y++) {
    places[y] =
        (Place){ &job->banks->rows[job->y->fraction[y] >> NIS_PHASE_SHIFT],
          in->rows[job->y->first_tap[y] + NIS_TAPS - 1] };
  }
  places[job->y->count].bottom = NULL;

  for (ptrdiff_t x = 0; x < job->x->count; x += LANES) {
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

        vec_store (&out->rows[y][x],
            vec_add (column[NIS_CENTRE_TAP], filter_steps (&down, steps_down)));
        prefetch_destination (&destination, x, y, LANES);
      }
    }
  }
}

void
TIERED (nis_interpolate_init) (NisResampleKernels *kernels)
{
  kernels->interpolate = interpolate;
}
