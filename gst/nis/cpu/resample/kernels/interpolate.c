/* SPDX-License-Identifier: MIT */

/* Plain separable filters for what NIS leaves alone: chroma, and the colour of
 * RGB. */

#include "cpu/kernels/table.h"
#include "cpu/kernels/taps.h"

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

static void
widen_colour (
    NisColourRow *out, const NisTile *tiles, int y, const NisTileAxis *columns)
{
  for (int x = 0; x < columns->count; x += LANES) {
    const Picker picker = picker_make (&columns->first_tap[x]);
    const Vec fractions = vec_load (&columns->fraction[x]);

    for (int i = 0; i < NIS_MAX_CHANNELS; i++) {
      const int16_t *left = &tiles[i].rows[y][NIS_CENTRE_TAP];
      Vec sides[2];

      vec_pick_line (sides, 2, left, picker);
      vec_store (&out->channel[i][x], vec_mix (sides[0], sides[1], fractions));
    }
  }
}

void
TIERED (nis_resample_init) (NisCommonKernels *kernels)
{
  kernels->interpolate = interpolate;
  kernels->widen_colour = widen_colour;
}
