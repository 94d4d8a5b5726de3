/* SPDX-License-Identifier: MIT */

/* Runs the element's own motion search, so that the temporal networks learn
 * from the vectors that they will get. It reads frames of bytes from standard
 * input. For each it writes a NisMotionVector for each block, and then a byte:
 * whether the element finds that the frames before were compressed. */

#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/planning.h"
#include "core/states.h"
#include "cpu/denoise/denoiser.h"
#include "cpu/schedule.h"
#include "cpu/states.h"

typedef struct {
  NisFrameJob job;
  NisScratch *scratch;
} Search;

static void *
must_have (void *memory)
{
  if (!memory)
    errx (1, "Out of memory");
  return memory;
}

static int
read_side (const char *text)
{
  const long side = strtol (text, NULL, 10);

  if (side <= 0 || side > NIS_MAX_SIZE / 2 || side % NIS_BLOCK != 0)
    errx (2, "\"%s\" is not a length of whole blocks", text);
  return (int) side;
}

static NisPicture
grey_picture (int width, int height)
{
  return (NisPicture){ nis_format_find ("GRAY8"), width, height,
    { 0, 0, width, height }, .weights = { 0.2126, 0.0722 } };
}

/* No pass needs to run. */
static bool
update_history (const NisRun *run, void *data)
{
  const NisCpuStateOps *ops = &nis_cpu_denoise_state;
  Search *search = data;
  void *state = search->job.states[NIS_FAMILY_DENOISE];
  const int n_tasks =
      ops->begin (state, run->params[NIS_FAMILY_DENOISE], &search->job, 1);

  for (int i = 0; i < n_tasks; i++)
    ops->run_task (state, &search->job, i, search->scratch);
  return true;
}

/* The frame has been committed, so its copy is no longer the current one. */
static void
write_hints (const NisCpuDenoiser *denoiser, int width, int height)
{
  const NisHistoryPlanes *planes =
      denoiser->histories->planes[0][(denoiser->params->ages[0] + 1) % 2];

  for (ptrdiff_t y = 0; y < height / NIS_BLOCK; y++) {
    if (fwrite (planes->vectors + y * (planes->width / NIS_BLOCK),
            width / NIS_BLOCK * sizeof (NisMotionVector), 1, stdout) != 1)
      err (1, "Cannot write the vectors");
  }
  if (putchar (denoiser->params->is_compressed) == EOF)
    err (1, "Cannot write the compression");
}

int
main (int argc, char **argv)
{
  static NisPlan plan;
  static NisKernels kernels;
  NisStates states = { 0 };
  NisCpuStates cpu_states = { 0 };

  if (argc != 3)
    errx (2, "Usage: search-motion WIDTH HEIGHT <FRAMES >VECTORS");

  const int width = read_side (argv[1]), height = read_side (argv[2]);
  const size_t size = (size_t) width * height;
  uint8_t *pixels = must_have (malloc (size));

  nis_plan_init (&plan,
      &(NisJob){ grey_picture (width, height),
          grey_picture (2 * width, 2 * height), .method = NIS_METHOD_NEURAL,
          .is_temporal = true });
  if (!nis_kernels_init (&kernels, NULL) ||
      !nis_states_configure (&states, &plan, &plan) ||
      !nis_cpu_states_configure (&cpu_states, NULL, &plan))
    errx (1, "Out of memory");

  NisSchedule *schedule = must_have (nis_schedule_new (&plan));
  Search search = {
    { &kernels, .planes = { { pixels, width } }, .states = cpu_states.of },
    must_have (aligned_alloc (_Alignof(NisScratch), schedule->scratch_size)),
  };

  memset (search.scratch, 0, schedule->scratch_size);
  while (fread (pixels, size, 1, stdin) == 1) {
    nis_states_process (&states, &plan, &(NisFrameInfo){ .elapsed = 1 },
        update_history, &search);
    write_hints (cpu_states.of[NIS_FAMILY_DENOISE], width, height);
  }

  free (search.scratch);
  free (pixels);
  nis_schedule_free (schedule);
  nis_cpu_states_clear (&cpu_states);
  nis_states_clear (&states);
  return 0;
}
