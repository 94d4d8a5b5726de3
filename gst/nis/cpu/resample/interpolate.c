/* SPDX-License-Identifier: MIT */

/* Enlarges chroma. */

#include <string.h>

#include "core/nis/banks.h"
#include "cpu/rows/alpha-bleed.h"
#include "cpu/rows/family.h"
#include "cpu/rows/fixed-rows.h"
#include "cpu/rows/float-rows.h"

/* Both are for floats. */
typedef struct {
  float bank[NIS_PHASES][NIS_TAPS];
} Tables;

typedef struct {
  /* The latest input rows of U and V, at the output's width. */
  float widened[2][NIS_TAPS][NIS_TILE_WIDTH];
} Scratch;

static size_t
tables_size (const NisPass *pass)
{
  return sizeof (Tables);
}

static void
prepare (NisPassTables *tables)
{
  Tables *own = tables->own;

  for (int phase = 0; phase < NIS_PHASES; phase++) {
    const NisFilterTaps taps = nis_banks_get (phase);

    for (int i = 0; i < NIS_TAPS; i++)
      own->bank[phase][i] = (float) taps.smooth[i] / NIS_BANK_ONE;
  }
}

static void
run_floats (const NisBand *band)
{
  const NisCommonKernels *kernels = &band->frame->kernels->common;
  const NisTileAxis *columns = &band->columns->axis, *rows = &band->rows->axis;
  const int channels = band->pass->out.group.channels;
  const Tables *tables = band->tables->own;
  Scratch *own = (Scratch *) band->scratch->own;
  NisFloatRow *sum = &band->scratch->mixed;

  for (int y = 0, next = 0; y < rows->count; y++) {
    const float *taps = tables->bank[rows->fraction[y] >> NIS_PHASE_SHIFT];
    const int top = rows->first_tap[y];

    for (; next < top + NIS_TAPS; next++) {
      nis_band_read_floats (band, next);
      for (int c = 0; c < channels; c++)
        kernels->smooth_floats (own->widened[c][next % NIS_TAPS],
            band->scratch->read.channel[c], columns, tables->bank);
    }
    for (int c = 0; c < channels; c++) {
      const float *centre = own->widened[c][(top + NIS_CENTRE_TAP) % NIS_TAPS];

      memcpy (sum->channel[c], centre, columns->count * sizeof (float));
      for (int i = 0; i < NIS_TAPS; i++)
        kernels->accumulate (sum->channel[c],
            own->widened[c][(top + i) % NIS_TAPS], centre, taps[i],
            columns->count);
    }
    nis_band_write_floats (band, y, sum);
  }
}

static void
run_tiles (const NisBand *band)
{
  const NisTileJob job = nis_band_tile_job (band);
  NisScratch *scratch = band->scratch;

  nis_band_read_tiles (band);
  for (int i = 0; i < band->pass->out.group.channels; i++)
    band->frame->kernels->resample.interpolate (
        &scratch->out[i], &scratch->in[i], &job);
  nis_band_write_tiles (band);
}

static void
run (const NisBand *band)
{
  const NisBand shown = nis_band_bleed_alpha (band);

  if (band->pass->out.group.depth > NIS_MAX_FIXED_DEPTH)
    run_floats (&shown);
  else
    run_tiles (&shown);
}

const NisCpuFamily nis_cpu_family_interpolate = {
  .tables_size = tables_size,
  .prepare = prepare,
  .rows_read = nis_rows_under_taps,
  .run = run,
  .scratch_size = sizeof (Scratch),
};
