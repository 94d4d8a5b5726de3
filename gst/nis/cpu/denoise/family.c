/* SPDX-License-Identifier: MIT */

/* The passes that read the denoiser's history: the spatial filter, and the
 * debug views of the motion and the variance. */

#include <math.h>

#include "common/minmax.h"
#include "cpu/denoise/history-update.h"
#include "cpu/rows/family.h"
#include "cpu/rows/fixed-rows.h"
#include "cpu/rows/float-rows.h"

/* Only the change is rounded to samples, so deep codes keep their lowest
 * bits. */
static void
write_deep_row (const NisBand *band, int y, int row)
{
  const NisGroup *group = &band->pass->out.group;
  const float to_codes = nis_cpu_denoiser_of (band->frame)->params->amount *
      (float) (1 << group->depth) / (1 << NIS_SAMPLE_BITS);
  NisScratch *scratch = band->scratch;

  for (int c = 0; c < nis_group_count_colours (group); c++) {
    for (int x = 0; x < band->columns->axis.count; x++)
      scratch->read.channel[c][x] += to_codes *
          (float) (scratch->out[c].rows[row][x] - scratch->in[c].rows[0][x]);
  }
  nis_band_write_floats (band, y, &scratch->read);
}

/* The band's row @y, from row @row of the output tiles. */
static void
write_row (const NisBand *band, int y, int row)
{
  const NisFrameJob *frame = band->frame;
  const NisGroup *group = &band->pass->out.group;
  const int count = band->columns->axis.count;
  const int share =
      nis_min ((int) (nis_cpu_denoiser_of (frame)->params->amount * (1 << 15)),
          INT16_MAX);
  const bool fits_lanes = nis_group_fits_lanes (group);
  NisScratch *scratch = band->scratch;

  if (share < INT16_MAX || group->has_alpha || !fits_lanes)
    nis_history_read_input_row (frame, scratch, 0, band->pass->in,
        band->columns->out_start, band->rows->out_start + y, count);
  if (!fits_lanes) {
    write_deep_row (band, y, row);
    return;
  }

  for (int c = 0; c < group->channels; c++) {
    if (c == NIS_ALPHA ? group->has_alpha : share < INT16_MAX)
      frame->kernels->denoise.fade (scratch->out[c].rows[row],
          scratch->in[c].rows[0], c == NIS_ALPHA ? 0 : share, count);
  }
  frame->kernels->common.pack (
      nis_band_output (band, y), scratch->out, row, count, group);
}

static void
denoise (const NisBand *band)
{
  const NisDenoiseKernels *kernels = &band->frame->kernels->denoise;
  const int first = band->pass->first_channel;
  const NisHistoryPlanes *planes =
      nis_cpu_denoiser_get_planes (band->frame, band->pass->history);
  const int top = band->rows->out_start, lead = top % 2;
  const NisRect area = { band->columns->out_start, top - lead,
    band->columns->axis.count, lead + band->rows->axis.count };

  for (int c = 0; c < nis_group_count_colours (&band->pass->out.group); c++)
    kernels->filter_spatially (kernels, &band->scratch->out[c],
        &planes[first + c], area,
        &nis_cpu_denoiser_of (band->frame)->tunings[first + c],
        (NisSpatialScratch *) band->scratch->own);
  for (int y = 0; y < band->rows->axis.count; y++) {
    if (y + NIS_ROWS_AHEAD < band->rows->axis.count)
      nis_prefetch_row (nis_band_output (band, y + NIS_ROWS_AHEAD),
          area.width * band->pass->out.group.step);
    write_row (band, y, lead + y);
  }
}

/* A square root, so that a fraction of a sample shows too. */
static uint8_t
glow (int motion, int ground)
{
  const float share =
      (float) nis_max (motion, 0) / (NIS_BRIGHTEST_MOTION * NIS_MOTION_ONE);

  return (uint8_t) nis_min (
      ground + (int) (UINT8_MAX * sqrtf (share)), UINT8_MAX);
}

static void
show_pixel (uint8_t weights[4], const NisBand *band, int x, int y)
{
  const int history = band->pass->history;
  const NisHistoryPlanes *planes =
      nis_cpu_denoiser_get_planes (band->frame, history);
  const NisMotionVector motion =
      nis_cpu_denoiser_get_motion (band->frame, history, x, y);
  const int ground = planes->samples[y * planes->sample_stride + x] /
      (4 * NIS_SAMPLES_IN_CODE);

  if (band->pass->filter == NIS_FILTER_SHOW_MOTION) {
    weights[0] = glow (-motion.x, ground);
    weights[1] = glow (motion.y, 0);
    weights[2] = glow (motion.x, ground);
    weights[3] = glow (-motion.y, ground);
  } else {
    weights[0] = weights[2] = weights[3] = NIS_FULL_VARIANCE -
        planes->variances[y / 2 * planes->variance_stride + x / 2];
    weights[1] = 0;
  }
}

static void
run (const NisBand *band)
{
  if (band->pass->filter == NIS_FILTER_DENOISE) {
    denoise (band);
    return;
  }

  for (int y = 0; y < band->rows->axis.count; y++) {
    uint8_t *weights = nis_band_output (band, y);

    for (int x = 0; x < band->columns->axis.count; x++, weights += 4)
      show_pixel (weights, band, band->columns->out_start + x,
          band->rows->out_start + y);
  }
}

static NisSpan
rows_read (const NisPassTables *tables, NisSpan rows)
{
  return rows;
}

const NisCpuFamily nis_cpu_family_denoise = {
  .rows_read = rows_read,
  .run = run,
  .scratch_size = sizeof (NisSpatialScratch),
  .state = &nis_cpu_denoise_state,
};
