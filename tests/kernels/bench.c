/* SPDX-License-Identifier: MIT */

#include "bench.h"

#include <fnmatch.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "trial.h"

#define MAX_TIERS 6
#define ROUNDS 9

typedef struct {
  const char *name, *format;
  int width, height, out_width, out_height;
  bool is_noise;
  NisMethod method;
} Workload;

static const Workload workloads[] = {
  { "luma-2x", "GRAY8", 1920, 1080, 3840, 2160 },
  { "luma-2x-noise", "GRAY8", 1920, 1080, 3840, 2160, true },
  { "luma-1.5x", "GRAY8", 1280, 720, 1920, 1080 },
  { "luma-4/3", "GRAY8", 1920, 1080, 2560, 1440 },
  { "luma-3x", "GRAY8", 1280, 720, 3840, 2160 },
  { "luma-odd", "GRAY8", 1366, 768, 1920, 1080 },
  { "luma-sharpen", "GRAY8", 1920, 1080, 1920, 1080 },
  { "neural-fast", "GRAY8", 1920, 1080, 3840, 2160,
      .method = NIS_METHOD_NEURAL_FAST },
  { "neural", "GRAY8", 960, 540, 1920, 1080, .method = NIS_METHOD_NEURAL },
  { "neural-large", "GRAY8", 480, 270, 960, 540,
      .method = NIS_METHOD_NEURAL_LARGE },
  { "nv12-2x", "NV12", 1920, 1080, 3840, 2160 },
  { "nv12-1.5x", "NV12", 1280, 720, 1920, 1080 },
  { "nv12-shrink", "NV12", 1920, 1080, 1280, 720 },
  { "i420-2x", "I420", 1920, 1080, 3840, 2160 },
  { "p010-2x", "P010_10LE", 1920, 1080, 3840, 2160 },
  { "yuy2-1.5x", "YUY2", 1280, 720, 1920, 1080 },
  { "rgba-2x", "RGBA", 1920, 1080, 3840, 2160 },
  { "rgba-1.5x", "RGBA", 1280, 720, 1920, 1080 },
  { "rgba-sharpen", "RGBA", 1920, 1080, 1920, 1080 },
  { "rgba64-1.5x", "RGBA64_LE", 1280, 720, 1920, 1080 },
};

typedef struct {
  int count;
  NisKernels kernels[MAX_TIERS];
} Tiers;

static Tiers
find_tiers (void)
{
  Tiers tiers = { 0 };
  const char *name;

  for (size_t i = 0; i < MAX_TIERS && (name = nis_kernels_tier_name (i)); i++) {
    NisKernels *kernels = &tiers.kernels[tiers.count];

    if (nis_kernels_init (kernels, name) && strcmp (kernels->name, name) == 0)
      tiers.count++;
  }
  return tiers;
}

/* This thread's own, so that other work on the machine counts for less. */
static double
milliseconds_used (void)
{
  struct timespec now;

  clock_gettime (CLOCK_THREAD_CPUTIME_ID, &now);
  return (double) now.tv_sec * 1e3 + (double) now.tv_nsec / 1e6;
}

static int
compare_times (const void *a, const void *b)
{
  const double difference = *(const double *) a - *(const double *) b;

  return (difference > 0) - (difference < 0);
}

static void
measure (const Workload *work, const Tiers *tiers, const Photograph *photograph)
{
  const NisFormat *format = nis_format_find (work->format);
  Trial trial = trial_make_plain (
      format, work->width, work->height, work->out_width, work->out_height);

  trial.job.method = work->method;

  NisSchedule *schedule = trial_schedule (&trial);
  NisScratch *scratch = scratch_new (schedule, 0);
  const SurfaceLayout layout = { .is_flush_with_start = true };
  Surface in = surface_make (&schedule->plan.planes[NIS_FIRST_INPUT], layout);
  Surface out = surface_make (&schedule->plan.planes[NIS_FIRST_OUTPUT], layout);
  double times[MAX_TIERS][ROUNDS];

  if (work->is_noise)
    pattern_draw (PATTERN_NOISE, &in, format, &(Random){ 1 });
  else
    photograph_draw (photograph, &in, format);

  for (int round = 0; round < ROUNDS; round++) {
    for (int i = 0; i < tiers->count; i++) {
      const double start = milliseconds_used ();

      trial_run (
          &trial, schedule, &tiers->kernels[i], &in, &out, scratch, NULL);
      times[i][round] = milliseconds_used () - start;
    }
  }

  printf ("| %-13s |", work->name);
  for (int i = 0; i < tiers->count; i++) {
    qsort (times[i], ROUNDS, sizeof (double), compare_times);
    printf (" %7.2f (%4.1fx) |", times[i][ROUNDS / 2],
        times[0][ROUNDS / 2] / times[i][ROUNDS / 2]);
  }
  printf ("\n");
  surface_clear (&in);
  surface_clear (&out);
  free (scratch);
  nis_schedule_free (schedule);
}

int
bench_run (const char *selection, const char *photograph_path)
{
  const Tiers tiers = find_tiers ();
  const Photograph photograph = photograph_load (photograph_path);
  int count = 0;

  printf ("Median ms a frame on one thread, and speed beside C.\n\n| %-13s |",
      "workload");
  for (int i = 0; i < tiers.count; i++)
    printf (" %15s |", tiers.kernels[i].name);
  printf ("\n|---|");
  for (int i = 0; i < tiers.count; i++)
    printf ("--:|");
  printf ("\n");

  for (int i = 0; i < COUNT (workloads); i++) {
    if (fnmatch (selection, workloads[i].name, 0) == 0) {
      measure (&workloads[i], &tiers, &photograph);
      count++;
    }
  }
  free (photograph.pixels);
  return count;
}
