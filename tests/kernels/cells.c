/* SPDX-License-Identifier: MIT */

/* Holds the scaler for whole ratios to the one for any ratio. They share their
 * edge weights, so unlike the model they may differ only by rounding, and one
 * wrong pixel at the seam of a tile shows. */

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "common/minmax.h"
#include "trial.h"

#define N_TRIALS 280

static Trial
make_trial (int index, int ratio, Random *random)
{
  const int width = random_between (random, 1, index % 5 ? 80 : NIS_TILE_WIDTH);
  const int height = random_between (random, 1, 3 * NIS_TILE_HEIGHT / 2);
  Trial trial = trial_make_plain (
      nis_format_find ("GRAY8"), width, height, ratio * width, ratio * height);

  trial.pattern = index % N_PATTERNS;
  trial.sharpness = random_between (random, 0, 4) / 4.0;
  trial.job.hdr_mode = random_one_in (random, 4) ? NIS_HDR_PQ : NIS_HDR_NONE;
  return trial;
}

static int
largest_difference (const Surface *first, const Surface *second)
{
  const NisPlane a = first->frame.planes[0], b = second->frame.planes[0];
  int largest = 0;

  for (int y = 0; y < first->shapes[0].rows; y++) {
    for (int x = 0; x < first->shapes[0].row_bytes; x++)
      largest = nis_max (
          largest, abs (a.data[y * a.stride + x] - b.data[y * b.stride + x]));
  }
  return largest;
}

/* Takes the place of the scalers that must not be chosen. */
static void
blank (NisTile *out, const NisTile *luma, const NisEdgeMap *edges,
    const NisTileJob *job)
{
  memset (out, 0, sizeof *out);
}

static bool
check_trial (int index, const NisKernels *kernels)
{
  Random random = { (uint64_t) index * 2654435761u };
  const int ratio = 2 + index % 2;
  const Trial trial = make_trial (index, ratio, &random);
  NisSchedule *schedule = trial_schedule (&trial);
  NisScratch *scratch = scratch_new (schedule, 0);
  NisPassTables *tables = &schedule->tables[0];
  const NisShape *shapes = schedule->plan.planes;
  Surface in = surface_make (&shapes[NIS_FIRST_INPUT], (SurfaceLayout){ 0 });
  Surface cells =
      surface_make (&shapes[NIS_FIRST_OUTPUT], (SurfaceLayout){ 0 });
  Surface strips = surface_make (
      &shapes[NIS_FIRST_OUTPUT], (SurfaceLayout){ .filler = UINT8_MAX });
  NisKernels only_cells = *kernels, only_strips = *kernels;

  only_cells.nis.scale = blank;
  *(ratio == 2 ? &only_cells.nis.scale_thrice : &only_cells.nis.scale_twice) =
      blank;
  only_strips.nis.scale_twice = only_strips.nis.scale_thrice =
      kernels->nis.scale;

  pattern_draw (trial.pattern, &in, trial.job.in.format, &random);
  trial_run (&trial, schedule, &only_cells, &in, &cells, scratch, NULL);
  tables->band_height = NIS_STRIP_HEIGHT;
  trial_run (&trial, schedule, &only_strips, &in, &strips, scratch, NULL);

  const int difference = largest_difference (&cells, &strips);
  const bool agrees = difference <= 1;

  if (!agrees) {
    char description[300];

    trial_describe (&trial, description, sizeof description);
    printf ("%s: %d codes apart\n", description, difference);
  }
  surface_clear (&in);
  surface_clear (&cells);
  surface_clear (&strips);
  free (scratch);
  nis_schedule_free (schedule);
  return agrees;
}

int
main (void)
{
  NisKernels kernels;
  int agreed = 0;

  nis_kernels_init (&kernels, NULL);
  for (int i = 0; i < N_TRIALS; i++)
    agreed += check_trial (i, &kernels);
  printf ("%s: cells and strips agree in %d of %d trials\n", kernels.name,
      agreed, N_TRIALS);
  return agreed != N_TRIALS;
}
