/* SPDX-License-Identifier: MIT */

/* Removes a codec's blocks, ringing and bands. */

#include <math.h>

#include "cpu/repair/area.h"
#include "cpu/repair/state.h"
#include "cpu/rows/fixed-rows.h"
#include "cpu/rows/float-rows.h"

static void
prepare (NisPassTables *tables)
{
  tables->band_height = tables->slice_height = NIS_MAX_REPAIR_HEIGHT;
}

static NisSpan
rows_read (const NisPassTables *tables, NisSpan rows)
{
  return (NisSpan){ rows.first - NIS_DCT_REACH, rows.end + NIS_DCT_REACH };
}

/* As an output sample. */
static int16_t
input_at (const NisBand *band, int channel, int x, int y)
{
  const NisTile *tile = &band->scratch->in[channel];

  return (int16_t) (tile->rows[NIS_REPAIR_TOP + y][NIS_REPAIR_LEFT + x] >>
      (NIS_INPUT_BITS - NIS_OUTPUT_BITS));
}

/* Only the change is rounded to samples, so deep codes keep their lowest bits.
 */
static void
write_deep_rows (const NisBand *band)
{
  const NisGroup *group = &band->pass->in->group;
  const float to_codes = ldexpf (1, group->depth - NIS_OUTPUT_BITS);
  const int count = band->columns->axis.count;
  NisFloatRow *row = &band->scratch->read;

  for (int y = 0; y < band->rows->axis.count; y++) {
    band->frame->kernels->common.read_floats (
        row, 0, 0, nis_band_input_in_place (band, 0, y), count, group);
    for (int c = 0; c < nis_group_count_colours (group); c++) {
      for (int x = 0; x < count; x++)
        row->channel[c][x] += to_codes *
            (float) (band->scratch->out[c].rows[y][x] -
                input_at (band, c, x, y));
    }
    nis_band_write_floats (band, y, row);
  }
}

static void
copy_alpha (const NisBand *band)
{
  const int count = band->columns->axis.count;

  for (int y = 0; y < band->rows->axis.count; y++) {
    for (int x = 0; x < count; x++)
      band->scratch->out[NIS_ALPHA].rows[y][x] =
          input_at (band, NIS_ALPHA, x, y);
  }
}

static void
run (const NisBand *band)
{
  const NisCpuRepairer *state = band->frame->states[NIS_FAMILY_REPAIR];
  const NisRepairKernels *kernels = &band->frame->kernels->repair;
  const NisPass *pass = band->pass;
  const NisRect area = { band->columns->out_start, band->rows->out_start,
    band->columns->axis.count, band->rows->axis.count };
  NisScratch *scratch = band->scratch;

  nis_repair_read_area (band, pass->in,
      (NisRect){ area.x - NIS_REPAIR_LEFT, area.y - NIS_REPAIR_TOP,
          NIS_REPAIR_LEFT + area.width + NIS_DCT_REACH,
          NIS_REPAIR_TOP + area.height + NIS_DCT_REACH });
  for (int c = 0; c < nis_group_count_colours (&pass->in->group); c++) {
    const int index = pass->first_channel + c;
    const NisRepairChannel *channel =
        &state->config.pictures[pass->history].channels[index];
    const NisRepairJob job = { area,
      { state->cells + channel->first_cell, channel->cells_across,
          channel->cells_down },
      &state->params->tunings[index] };

    kernels->find_artefacts (&scratch->out[c], &scratch->in[c], &job);
    kernels->deband (&scratch->out[c], &scratch->in[c], &job);
  }
  if (!nis_group_fits_lanes (&pass->in->group)) {
    write_deep_rows (band);
    return;
  }
  if (pass->in->group.has_alpha)
    copy_alpha (band);
  nis_band_write_tiles (band);
}

const NisCpuFamily nis_cpu_family_repair = {
  .prepare = prepare,
  .rows_read = rows_read,
  .run = run,
  .state = &nis_cpu_repair_state,
};
