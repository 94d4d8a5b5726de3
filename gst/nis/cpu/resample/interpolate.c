/* SPDX-License-Identifier: MIT */

/* Enlarges chroma. */

#include "cpu/rows/alpha-bleed.h"
#include "cpu/rows/family.h"
#include "cpu/rows/fixed-rows.h"
#include "cpu/rows/float-rows.h"

static void
run_floats (const NisBand *band)
{
  NisSmoothRows *smooth = (NisSmoothRows *) band->scratch->own;

  for (int y = 0; y < band->rows->axis.count; y++)
    nis_band_write_floats (band, y, nis_band_smooth_floats (band, y, smooth));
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
  .rows_read = nis_rows_under_taps,
  .run = run,
  .scratch_size = sizeof (NisSmoothRows),
};
