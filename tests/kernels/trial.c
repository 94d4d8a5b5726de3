/* SPDX-License-Identifier: MIT */

#include "trial.h"

#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "common/minmax.h"
#include "core/planning.h"
#include "core/states.h"
#include "cpu/denoise/denoiser.h"
#include "cpu/families.h"
#include "cpu/reconstruct/state.h"
#include "cpu/states.h"
#include "rendering.h"

typedef struct {
  int out, in;
} Ratio;

/* Those that a kernel may treat specially. 0 stands for any ratio. */
static const Ratio ratios[] = {
  { 1, 1 },
  { 2, 1 },
  { 3, 2 },
  { 4, 3 },
  { 3, 1 },
  { 4, 1 },
  { 1, 2 },
  { 2, 3 },
  { 0 },
  { 0 },
  { 0 },
};

static NisPicture
whole_picture (const NisFormat *format, int width, int height)
{
  return (NisPicture){
    .format = format,
    .width = width,
    .height = height,
    .viewport = { 0, 0, width, height },
    .cosited_x = true,
    .weights = { 0.2126, 0.0722 },
    .limited_range = !nis_format_is_rgb (format),
  };
}

Trial
trial_make_plain (const NisFormat *format, int width, int height, int out_width,
    int out_height)
{
  return (Trial){
    .job.in = whole_picture (format, width, height),
    .job.out = whole_picture (format, out_width, out_height),
    .sharpness = 0.2,
  };
}

static int
count_formats (void)
{
  int count = 1;

  while (nis_format_nth (count))
    count++;
  return count;
}

/* The lengths of one side, where the longer is at most about @limit. */
static Ratio
random_lengths (Random *random, Ratio ratio, int limit)
{
  if (ratio.in == 0) {
    const int longer = random_between (random, 1, limit);
    const int shorter = random_between (random,
        random_one_in (random, 5) ? 1 : nis_divide_up (longer, 3), longer);

    return random_one_in (random, 5) ? (Ratio){ shorter, longer }
                                     : (Ratio){ longer, shorter };
  }

  const int unit = random_between (
      random, 1, nis_max (limit / nis_max (ratio.in, ratio.out), 1));

  return (Ratio){ ratio.out * unit, ratio.in * unit };
}

/* Shapes that cross the seams of tiles, and shapes smaller than a vector. */
static Trial
random_geometry (Random *random, const NisFormat *format, Ratio ratio)
{
  static const struct {
    int width, height;
  } limits[] = {
    { 8, 8 },
    { 3 * NIS_MAX_LANES, 24 },
    { 260, 3 * NIS_TILE_HEIGHT },
    { 260, 3 * NIS_TILE_HEIGHT },
    { 5 * NIS_TILE_WIDTH / 2, 16 },
    { 5 * NIS_TILE_WIDTH / 2, 16 },
    { NIS_MAX_SIZE, 3 },
    { 4, 20 * NIS_TILE_HEIGHT },
  };
  const int shape = random_between (random, 0, COUNT (limits) - 1);
  const Ratio x = random_lengths (random, ratio, limits[shape].width);
  const Ratio down =
      random_one_in (random, 5) ? RANDOM_OF (random, ratios) : ratio;
  const Ratio y = random_lengths (random, down, limits[shape].height);

  return trial_make_plain (format, x.in, y.in, x.out, y.out);
}

/* Makes the frame larger and leaves the viewport's size, so the ratio holds. */
static void
add_margins (NisPicture *picture, Random *random, int step_x, int step_y)
{
  NisRect *viewport = &picture->viewport;

  if (picture->width > NIS_MAX_SIZE - 32)
    return;
  viewport->x = step_x * random_between (random, 0, 5);
  viewport->y = step_y * random_between (random, 0, 3);
  picture->width += viewport->x + random_between (random, 0, 9);
  picture->height += viewport->y + random_between (random, 0, 5);
}

static void
vary_colour (NisJob *job, Random *random)
{
  NisPicture *in = &job->in, *out = &job->out;

  if (random_one_in (random, 3))
    out->format =
        nis_format_nth (random_between (random, 0, count_formats () - 1));

  const bool limited = !random_one_in (random, 3);

  in->limited_range = limited && !nis_format_is_rgb (in->format);
  out->limited_range = limited && !nis_format_is_rgb (out->format);
  if (random_one_in (random, 10))
    out->limited_range = !out->limited_range;
  if (random_one_in (random, 10))
    out->weights = (NisYuvWeights){ 0.299, 0.114 };
  in->cosited_x = out->cosited_x = random_one_in (random, 2);
  in->cosited_y = out->cosited_y = random_one_in (random, 4);
  if (random_one_in (random, 3))
    job->hdr_mode = random_one_in (random, 2) ? NIS_HDR_PQ : NIS_HDR_LINEAR;
}

static void
interlace (Trial *trial, Random *random)
{
  trial->scan =
      random_between (random, NIS_SCAN_PROGRESSIVE, NIS_SCAN_BOTTOM_FIELD);
  if (trial->scan >= NIS_SCAN_TOP_FIELD)
    trial->job.interlacing = NIS_INTERLACING_ALTERNATE;
  else if (trial->scan == NIS_SCAN_PROGRESSIVE || random_one_in (random, 2))
    trial->job.interlacing = NIS_INTERLACING_MIXED;
  else
    trial->job.interlacing = NIS_INTERLACING_INTERLEAVED;
}

static void
denoise (Trial *trial, Random *random)
{
  static const double strengths[] = { 0.3, 1, 1, 2 },
                      levels[] = { 0, 0, 0, 5, 64 };

  trial->job.denoising =
      random_between (random, NIS_CLEANING_FIRST, NIS_CLEANING_ALONE);
  trial->denoise = RANDOM_OF (random, strengths);
  trial->noise_level = RANDOM_OF (random, levels);
  if (random_one_in (random, 4))
    trial->job.debug_view =
        random_between (random, NIS_DEBUG_VIEW_SPLIT, NIS_DEBUG_VIEW_HISTORY);
}

Trial
trial_make_random (int index, Random *random)
{
  static const double sharpnesses[] = { 0, 0.2, 0.5, 0.83, 1, 1 };
  const int round = index / count_formats ();
  Trial trial =
      random_geometry (random, nis_format_nth (index % count_formats ()),
          ratios[round % COUNT (ratios)]);

  trial.pattern = round % N_PATTERNS;
  trial.sharpness = RANDOM_OF (random, sharpnesses);
  vary_colour (&trial.job, random);
  if (random_one_in (random, 5))
    add_margins (&trial.job.in, random, 1, 1);
  if (random_one_in (random, 5))
    add_margins (&trial.job.out, random, 4, 8);
  if (random_one_in (random, 5))
    interlace (&trial, random);
  if (random_one_in (random, 10))
    trial.job.debug_view =
        random_one_in (random, 2) ? NIS_DEBUG_VIEW_SPLIT : NIS_DEBUG_VIEW_EDGES;
  if (random_one_in (random, 10)) {
    trial.job.method =
        random_one_in (random, 4) ? NIS_METHOD_NEURAL_LARGE : NIS_METHOD_NEURAL;
    trial.job.is_temporal = random_one_in (random, 2);
  } else if (random_one_in (random, 7)) {
    trial.job.method = NIS_METHOD_NEURAL_FAST;
  }
  if (random_one_in (random, 12)) {
    trial.job.repairing =
        random_between (random, NIS_CLEANING_FIRST, NIS_CLEANING_ALONE);
    trial.repair = random_between (random, 1, 4) / 2.0;
  }
  if (random_one_in (random, 12))
    denoise (&trial, random);
  else if (trial.job.interlacing == NIS_INTERLACING_NONE &&
      trial.job.in.viewport.width <= NIS_MAX_RENDER_WIDTH &&
      random_one_in (random, 25))
    rendering_choose (&trial.job, random);
  return trial;
}

#define PICTURE_FORMAT "%s %dx%d (%dx%d at %d,%d)"
#define PICTURE_ARGS(p)                                        \
  (p).format->name, (p).width, (p).height, (p).viewport.width, \
      (p).viewport.height, (p).viewport.x, (p).viewport.y

void
trial_describe (const Trial *trial, char *text, size_t size)
{
  const NisJob *job = &trial->job;

  snprintf (text, size,
      PICTURE_FORMAT
      " to " PICTURE_FORMAT
      ", %s, sharpness %g, HDR mode %d, scan %d, debug view %d, "
      "method %d, temporal %d, denoise %g at level %g, repair %g",
      PICTURE_ARGS (job->in), PICTURE_ARGS (job->out),
      pattern_name (trial->pattern), trial->sharpness, job->hdr_mode,
      trial->scan, job->debug_view, job->method, job->is_temporal,
      trial->denoise, trial->noise_level, trial->repair);
}

NisSchedule *
trial_schedule (const Trial *trial)
{
  NisPlan plan;

  nis_plan_init (&plan, &trial->job);

  NisSchedule *schedule = nis_schedule_new (&plan);

  if (!schedule)
    errx (2, "Out of memory");
  return schedule;
}

NisScratch *
scratch_new (const NisSchedule *schedule, uint8_t filler)
{
  const size_t size = schedule->scratch_size;
  NisScratch *scratch = aligned_alloc (_Alignof(NisScratch), size);

  if (!scratch)
    errx (2, "Out of memory");
  return memset (scratch, filler, size);
}

typedef struct {
  const NisSchedule *schedule;
  NisFrameJob job;
  NisScratch *scratch;
  Random *shuffle;
  /* The frame is only for the states. */
  bool is_unseen;
} Run;

static int
choose_first (const Run *run, int count)
{
  return run->shuffle ? random_between (run->shuffle, count, 2 * count) : 0;
}

/* The reconstruction's own cuts are far apart, and follow the clock. */
static int
cut_anywhere (NisPartition *partition, Random *random)
{
  const int height = partition->cuts[partition->count];

  for (partition->count = 0; partition->cuts[partition->count] < height;) {
    const int first = partition->cuts[partition->count++];

    partition->cuts[partition->count] =
        partition->count < NIS_MAX_PARTS && random_one_in (random, 2)
        ? random_between (random, first + 1, height)
        : height;
  }
  return partition->count;
}

static void
update_state (Run *run, NisFamily family, const void *params)
{
  const NisCpuStateOps *ops = nis_cpu_family_get (family)->state;
  void *state = run->job.states[family];
  int count = ops->begin (state, params, &run->job, 1);

  if (run->shuffle && family == NIS_FAMILY_RECONSTRUCT)
    count = cut_anywhere (
        &((NisCpuReconstructor *) state)->partition, run->shuffle);
  for (int i = 0, first = choose_first (run, count); i < count; i++)
    ops->run_task (
        state, &run->job, run->shuffle ? (first - i) % count : i, run->scratch);
}

static bool
run_frame (const NisRun *params, void *data)
{
  Run *run = data;
  const NisSchedule *schedule = run->schedule;

  for (int i = 0; i < schedule->plan.n_states; i++) {
    const NisFamily family = schedule->plan.states[i].family;

    update_state (run, family, params->params[family]);
  }
  if (params->is_analysis || run->is_unseen)
    return true;

  const int count = nis_schedule_count_slices (schedule, run->job.scan);

  for (int i = 0, first = choose_first (run, count); i < count; i++)
    nis_schedule_run_slice (schedule, &run->job,
        run->shuffle ? (first - i) % count : i, run->scratch);
  return true;
}

/* Each band of rows moves by other whole pixels of any format, so that there
 * are many motions. */
static Surface
make_earlier (const Surface *in)
{
  Surface earlier = surface_make (in->shapes, (SurfaceLayout){ 0 });
  Random random = { 1 };

  for (int i = 0; i < NIS_MAX_PLANES; i++) {
    const NisShape shape = in->shapes[i];
    const NisPlane from = in->frame.planes[i], to = earlier.frame.planes[i];

    for (int y = 0; y < shape.rows; y++) {
      const uint8_t *row =
          from.data + (y + y / 24 % 3) % shape.rows * from.stride;

      for (int x = 0; x < shape.row_bytes; x++)
        to.data[y * to.stride + x] = (uint8_t) (random_between (&random, 0, 2) ^
            row[(x + (x / 96 + y / 40) % 2 * 24) % shape.row_bytes]);
    }
  }
  return earlier;
}

/* Nothing may be read from a history before it is written. */
static void
fill_histories (const NisCpuDenoiser *denoiser, uint8_t filler)
{
  if (denoiser)
    memset (denoiser->histories + 1, filler,
        denoiser->histories->size - sizeof *denoiser->histories);
}

static void
run_with_states (Run *run, const Trial *trial, const Surface *in)
{
  const NisPlan *plan = &run->schedule->plan;
  const bool is_guided = plan->guided.width > 0;
  Surface earlier = make_earlier (in);
  NisStates states = { 0 };
  NisCpuStates cpu_states = { 0 };

  if (!nis_states_configure (&states, plan, plan) ||
      !nis_cpu_states_configure (&cpu_states, NULL, plan))
    errx (2, "Out of memory");
  fill_histories (cpu_states.of[NIS_FAMILY_DENOISE], run->shuffle ? 0x7f : 0);

  /* A temporal network's passes write its history, and the third frame reads
   * one that came from a history itself. */
  const int n_frames = trial->job.is_temporal ? 3 : 2;

  for (int i = 0; i < n_frames; i++) {
    Rendering rendering =
        is_guided ? rendering_make (&plan->guided, i) : (Rendering){ 0 };
    const NisFrameInfo frame = { trial->scan, 1, trial->sharpness,
      trial->denoise, trial->noise_level, trial->repair, &rendering.info,
      &rendering.camera };
    Run own = *run;

    own.is_unseen = i == 0 && !trial->job.is_temporal;
    own.job.states = cpu_states.of;
    own.job.guides = rendering.guides;
    if (i == n_frames - 2 && !is_guided)
      memcpy (
          &own.job.planes[NIS_FIRST_INPUT], &earlier.frame, sizeof (NisFrame));
    nis_states_process (&states, plan, &frame, run_frame, &own);
    rendering_clear (&rendering);
  }
  nis_cpu_states_clear (&cpu_states);
  nis_states_clear (&states);
  surface_clear (&earlier);
}

void
trial_run (const Trial *trial, const NisSchedule *schedule,
    const NisKernels *kernels, const Surface *in, const Surface *out,
    NisScratch *scratch, Random *shuffle)
{
  const NisTuning tuning =
      nis_tuning_make (&schedule->plan.levels, trial->sharpness);
  Run run = { schedule,
    nis_schedule_make_job (
        schedule, kernels, &tuning, trial->scan, &in->frame, &out->frame),
    .scratch = scratch, .shuffle = shuffle };

  if (schedule->plan.n_states > 0)
    run_with_states (&run, trial, in);
  else
    run_frame (&(NisRun){ 0 }, &run);
}
