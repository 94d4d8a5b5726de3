/* SPDX-License-Identifier: MIT */

#include "trial.h"

#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "common/minmax.h"
#include "core/planning.h"
#include "cpu/denoise/history-update.h"
#include "cpu/reconstruct/sweep.h"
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
      random_between (random, NIS_DENOISING_FIRST, NIS_DENOISING_ALONE);
  trial->denoise.strength = RANDOM_OF (random, strengths);
  trial->denoise.level = RANDOM_OF (random, levels);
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
  if (random_one_in (random, 10))
    trial.job.method =
        random_one_in (random, 4) ? NIS_METHOD_NEURAL_LARGE : NIS_METHOD_NEURAL;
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
      PICTURE_FORMAT " to " PICTURE_FORMAT
                     ", %s, sharpness %g, HDR mode %d, scan %d, debug view %d, "
                     "method %d, denoise %g at level %g",
      PICTURE_ARGS (job->in), PICTURE_ARGS (job->out),
      pattern_name (trial->pattern), trial->sharpness, job->hdr_mode,
      trial->scan, job->debug_view, job->method, trial->denoise.strength,
      trial->denoise.level);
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
  NisHistories *histories;
  NisScratch *scratch;
  Random *shuffle;
  /* The frame is only for the histories. */
  bool is_unseen;
} Run;

static int
choose_first (const Run *run, int count)
{
  return run->shuffle ? random_between (run->shuffle, count, 2 * count) : 0;
}

static bool
run_frame (const NisDenoiseParams *recall, void *data)
{
  Run *run = data;
  const NisSchedule *schedule = run->schedule;

  if (recall) {
    nis_schedule_add_recall (schedule, &run->job, run->histories, recall);

    const int count =
        nis_history_update_count_tasks (&schedule->plan, &run->job);

    for (int i = 0, first = choose_first (run, count); i < count; i++)
      nis_history_update_run_task (&schedule->plan, &run->job,
          run->shuffle ? (first - i) % count : i, run->scratch);
    if (recall->is_analysis || run->is_unseen)
      return true;
  }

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

static void
run_with_history (Run *run, const Trial *trial, const Surface *in)
{
  const NisPlan *plan = &run->schedule->plan;
  Surface earlier = make_earlier (in);
  NisDenoiser denoiser = { 0 };

  if (!(run->histories = nis_histories_new (plan)))
    errx (2, "Out of memory");
  memset (run->histories + 1, run->shuffle ? 0x7f : 0,
      run->histories->size - sizeof *run->histories);

  for (int i = 0; i < 2; i++) {
    run->is_unseen = i == 0;
    memcpy (&run->job.planes[NIS_FIRST_INPUT], &(i == 0 ? &earlier : in)->frame,
        sizeof (NisFrame));
    nis_denoiser_process (
        &denoiser, plan, trial->scan, trial->denoise, run_frame, run);
  }
  free (run->histories);
  surface_clear (&earlier);
}

static void
run_rendering (Run *run, const Trial *trial)
{
  const NisReconstruction *reconstruction = &run->schedule->plan.reconstruction;
  NisRenderHistory *history = nis_render_history_new (reconstruction);
  NisReconstructor reconstructor = { 0 };

  if (!history)
    errx (2, "Out of memory");
  nis_reconstruction_fill_tables (
      reconstruction, history->to_linear, history->codes);
  for (int frame = 0; frame < 2; frame++) {
    Rendering rendering = rendering_make (&reconstruction->in, frame);
    const NisRenderJob job = { run->job.kernels, reconstruction, history,
      &rendering.params, rendering.guides, run->job.planes };

    nis_reconstructor_prepare (&reconstructor, &rendering.params,
        (NisReconstructSettings){ 1, trial->sharpness });
    for (int end = reconstruction->height, first; end > 0; end = first) {
      first = run->shuffle && random_one_in (run->shuffle, 2)
          ? random_between (run->shuffle, 0, end - 1)
          : 0;
      nis_sweep_run (&job, first, end, run->scratch->own);
    }
    nis_reconstructor_advance (&reconstructor, &rendering.params);
    run->job.render = &job;
    if (frame == 1)
      run_frame (NULL, run);
    run->job.render = NULL;
    rendering_clear (&rendering);
  }
  free (history);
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

  if (schedule->plan.n_histories > 0)
    run_with_history (&run, trial, in);
  else if (schedule->plan.reconstruction.width > 0)
    run_rendering (&run, trial);
  else
    run_frame (NULL, &run);
}
