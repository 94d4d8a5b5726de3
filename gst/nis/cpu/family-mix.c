/* SPDX-License-Identifier: MIT */

/* Colour conversion, copies, borders and debug views. */

#include <string.h>

#include "cpu/family.h"
#include "cpu/float-rows.h"

static void
mix (const NisBand *band)
{
  const NisPass *pass = band->pass;
  NisFloatRow *mixed = &band->scratch->mixed;
  int widened = 0;

  for (int y = 0; y < band->rows->axis.count; y++) {
    /* A channel that no input fills has a stale value and a factor of 0. */
    if (y == 0 || pass->n_inputs > 0) {
      band->frame->kernels->common.mix (mixed,
          nis_band_sample_floats (band, y, &widened), &pass->matrix,
          pass->out.group.channels, band->columns->axis.count);
    }
    nis_band_write_floats (band, y, mixed);
  }
}

static void
copy (const NisBand *band)
{
  for (int y = 0; y < band->rows->axis.count; y++) {
    memcpy (nis_band_output (band, y), nis_band_input_in_place (band, 0, y),
        (size_t) band->columns->axis.count * band->pass->out.group.step);
  }
}

static void
run (const NisBand *band)
{
  if (band->pass->filter == NIS_FILTER_COPY &&
      !nis_texel_is_loose (band->pass->out.group.texel))
    copy (band);
  else
    mix (band);
}

static NisSpan
rows_read (const NisPassTables *tables, NisSpan rows)
{
  return nis_pass_resamples (tables->pass) ? nis_rows_under_taps (tables, rows)
                                           : rows;
}

const NisCpuFamily nis_cpu_family_mix = { .rows_read = rows_read, .run = run };
