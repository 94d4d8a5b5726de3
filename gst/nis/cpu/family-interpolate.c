/* SPDX-License-Identifier: MIT */

/* Enlarges chroma. */

#include "cpu/family.h"
#include "cpu/fixed-rows.h"

static void
run (const NisBand *band)
{
  const NisTileJob job = nis_band_tile_job (band);
  NisScratch *scratch = band->scratch;

  nis_band_read_tiles (band);
  for (int i = 0; i < band->pass->out.group.channels; i++)
    band->frame->kernels->common.interpolate (
        &scratch->out[i], &scratch->in[i], &job);
  nis_band_write_tiles (band);
}

const NisCpuFamily nis_cpu_family_interpolate = { .run = run };
