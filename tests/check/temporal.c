/* SPDX-License-Identifier: MIT */

/* temporal=true. tests/check/history.c has the events that end a history. */

#include <math.h>

#include "core/denoise/compression.h"
#include "cpu/tiers/tiers.h"
#include "model/filters.h"
#include "support/film.h"

static const struct {
  const char *name;
  const NisNetwork *network;
} methods[] = {
  { "neural", &nis_network_small_temporal },
  { "neural-large", &nis_network_large_temporal },
};

/* In dB: the most that history may cost on any video. */
#define HARMLESS 0.15

static Rig *
temporal_new (int method, const char *more)
{
  return rig_new (
      "method=%s scale=2 temporal=true %s", methods[method].name, more);
}

static Rig *
single_frame_new (int method, const char *more)
{
  return rig_new ("method=%s scale=2 %s", methods[method].name, more);
}

/* Waves in many directions, of which a half aliases the finest. */
static Picture *
shoot (GstVideoInfo info, int scene, double left, double top)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (scene);
  Picture *picture = film_shoot (info, scene, left, top);
  const double code = picture_max_code (picture, 0) / 255.0;

  for (int i = 0; i < 24; i++) {
    const double angle = g_rand_double_range (random, 0, G_PI),
                 rate = g_rand_double_range (random, 0.3, 2.1),
                 phase = g_rand_double_range (random, 0, 2 * G_PI);

    EACH_SAMPLE (picture->planes, x, y)
      SAMPLE (picture->planes, x, y) += 3 * code / rate *
          sin (phase +
              rate * ((x + left) * cos (angle) + (y + top) * sin (angle)));
  }
  picture_round (picture);
  return picture;
}

static Picture *
shoot_grey (int scene, double left, double top)
{
  return shoot (video_info ("GRAY8", 192, 128, NULL), scene, left, top);
}

static Picture *
halve (const Picture *whole)
{
  const GstVideoInfo *info = &whole->info;
  Picture *half = picture_new (video_info (
      GST_VIDEO_INFO_NAME (info), info->width / 2, info->height / 2, NULL));

  for (int i = 0; i < half->n_planes; i++) {
    Plane *plane = &half->planes[i];
    g_auto (Plane) lower =
        plane_reduce (&whole->planes[i], (Axis){ plane->height, 0.5, 2 }, TRUE);
    const Axis across = { plane->width, 0.5, 2 };

    plane_clear (plane);
    *plane = plane_reduce (&lower, across, FALSE);
  }
  picture_round (half);
  return half;
}

static double
luma_psnr (const Picture *a, const Picture *b)
{
  return picture_compare (a, b, 1, 0).psnr;
}

static Plane
to_twelve_bits (const Picture *picture)
{
  Plane plane = plane_new (picture->info.width, picture->info.height);

  EACH_SAMPLE (&plane, x, y)
    SAMPLE (&plane, x, y) = 16 * SAMPLE (picture->planes, x, y);
  return plane;
}

/* Makes four samples, @step apart, a level and a slope. */
static void
straighten (double *first, ptrdiff_t step)
{
  double level = 0, slope = 0;

  for (int i = 0; i < 4; i++) {
    level += first[i * step] / 4;
    slope += first[i * step] * (i - 1.5) / 5;
  }
  for (int i = 0; i < 4; i++)
    first[i * step] = level + slope * (i - 1.5);
}

/* As a codec would, in each 4x4. */
static void
drop_finest_detail (Picture *picture)
{
  const Plane *plane = picture->planes;

  EACH_SAMPLE (plane, x, y) {
    if (x % 4 == 0)
      straighten (&SAMPLE (plane, x, y), 1);
    if (y % 4 == 3)
      straighten (&SAMPLE (plane, x, y - 3), plane->width);
  }
  picture_round (picture);
}

/* The second size is more than a tile and a slice of the CPU's. Under so much
 * supposed noise, no block is found to move. */
GST_START_TEST (it_matches_the_model)
{
  const GstVideoInfo info = __i__ < 2 ? video_info ("GRAY8", 40, 30, NULL)
                                      : video_info ("GRAY8", 524, 28, NULL);
  const NisNetwork *network = methods[__i__ % 2].network;
  const gboolean is_compressed = __i__ >= 4;
  g_autoptr (Picture) scene = picture_new_scene (info, 1);
  g_autoptr (Rig) rig = temporal_new (__i__ % 2, "noise-level=64");
  g_autoptr (Picture) first = film_add_grain (scene, (Grain){ 2 }, 0);

  if (is_compressed)
    drop_finest_detail (first);

  g_autoptr (Picture) last = rig_scale (rig, first);

  for (int i = 1; i < 3; i++) {
    g_autoptr (Picture) in = film_add_grain (scene, (Grain){ 2 }, i);
    g_auto (Plane) samples = to_twelve_bits (in);
    g_auto (Plane) history = to_twelve_bits (last);
    g_auto (Plane) exact = plane_double (&samples, &history,
        is_compressed ? network->compressed : network, 0.2, 16);
    g_autoptr (Picture) expected = picture_new (last->info);

    EACH_SAMPLE (&exact, x, y)
      SAMPLE (expected->planes, x, y) = SAMPLE (&exact, x, y) / 16;
    picture_round (expected);
    picture_free (last);
    last = rig_scale (rig, in);
    assert_conforms (last, expected);
  }
}
GST_END_TEST;

GST_START_TEST (the_history_is_interpolated_at_each_phase)
{
  static const int taps[4][4] = NIS_HISTORY_TAPS;
  static NisPredictedRow rows[NIS_PIECE_HEIGHT];
  static uint8_t window[2 * NIS_PIECE_HEIGHT + 3][4 * NIS_MAX_LANES];
  const NisPredictionJob job = { window[0], sizeof window[0], __i__ % 4,
    __i__ / 4, 0, NIS_PIECE_HEIGHT };
  g_autoptr (GRand) random = g_rand_new_with_seed (__i__);
  NisKernels kernels;

  for (size_t i = 0; i < sizeof window; i++)
    ((uint8_t *) window)[i] = 255 * g_rand_boolean (random);
  fail_unless (nis_kernels_init (&kernels, NULL));
  kernels.neural.predict (rows, &job);

  for (int i = 0; i < 32 * 2 * NIS_PIECE_HEIGHT; i++) {
    const int x = i % 32, y = i / 32;
    int error = 64 * rows[y / 2][y % 2 * 2 + x % 2][x / 2];

    for (int tap = 0; tap < 16; tap++)
      error -= taps[job.phase_x][tap % 4] * taps[job.phase_y][tap / 4] *
          window[y + tap / 4][x + tap % 4];
    /* Three products are rounded. */
    fail_unless (ABS (error) <= 3 * 32);
  }
}
GST_END_TEST;

/* A block's detail off the grid is @across and @down, in codes. */
static bool
show_detail (NisCompression *compression, int across, int down, int times)
{
  NisNoiseStats stats = { NIS_MAX_SAMPLED_BLOCKS };

  for (int i = 0; i < stats.count; i++)
    stats.blocks[i] = (NisBlockStats){ .detail = { 40 * NIS_DETAIL_CODE,
                                           across * NIS_DETAIL_CODE,
                                           down * NIS_DETAIL_CODE } };
  for (int i = 0; i < times; i++)
    nis_compression_update (compression, &stats);
  return nis_compression_is_found (compression);
}

GST_START_TEST (a_keyframe_counts_until_the_next_is_overdue)
{
  NisCompression compression = { 0 };

  fail_if (show_detail (&compression, 45, 45, 1));
  fail_if (show_detail (&compression, 40, 60, 1));
  fail_unless (show_detail (&compression, 48, 48, 1));
  fail_unless (show_detail (&compression, 40, 40, 500));
  fail_if (show_detail (&compression, 40, 40, 2000));
}
GST_END_TEST;

static const struct {
  const char *format, *fields, *properties;
} kinds[] = {
  { "NV12", NULL, "" },
  { "I420", NULL, "scale=1.5 sharpness=0.5" },
  { "P010_10LE", NULL, "" },
  { "RGBA", NULL, "scale=3" },
  { "YUY2", NULL, "scale=4" },
  { "RGBx", "colorimetry=1:1:1:1", "" },
  { "NV12", "interlace-mode=interleaved", "" },
  { "AYUV", NULL, "repair=1" },
};

static Picture *
shoot_kind (int kind, int frame)
{
  return shoot (video_info (kinds[kind].format, 70, 52, kinds[kind].fields), 0,
      0.7 * frame, -2.6 * frame);
}

GST_START_TEST (only_the_first_frame_is_as_without)
{
  g_autoptr (Rig) rig = temporal_new (__i__ % 2, kinds[__i__].properties);
  g_autoptr (Rig) peer = single_frame_new (__i__ % 2, kinds[__i__].properties);

  for (int i = 0; i < 2; i++) {
    g_autoptr (Picture) in = shoot_kind (__i__, i);
    g_autoptr (Picture) out = rig_scale (rig, in);
    g_autoptr (Picture) without = rig_scale (peer, in);
    const Difference difference =
        picture_compare (out, without, out->n_planes, 0);

    fail_unless ((difference.worst > 0) == (i > 0) && difference.psnr > 30,
        "Frame %d is %.1f dB from that without", i, difference.psnr);
  }
}
GST_END_TEST;

/* Each searches for the motion in its own arithmetic, so a vector may differ by
 * a step. */
GST_START_TEST (the_back_ends_agree)
{
  g_autofree char *on_cpu =
      g_strconcat (kinds[__i__].properties, " backend=cpu", NULL);
  g_autoptr (Rig) rig = temporal_new (__i__ % 2, kinds[__i__].properties);
  g_autoptr (Rig) peer = temporal_new (__i__ % 2, on_cpu);

  for (int i = 0; i < 4; i++) {
    g_autoptr (Picture) in = shoot_kind (__i__, i);
    g_autoptr (Picture) out = rig_scale (rig, in);
    g_autoptr (Picture) expected = rig_scale (peer, in);

    g_assert_cmpfloat (luma_psnr (out, expected), >, 52);
  }
}
GST_END_TEST;

/* The fast network has no history, and nor has a picture that is shrunk along
 * one axis. */
GST_START_TEST (elsewhere_it_changes_nothing)
{
  static const char *const jobs[] = { "method=nis scale=2",
    "method=neural-fast scale=2", "method=neural",
    "method=neural width=140 height=40 add-borders=false" };
  g_autoptr (Rig) rig = rig_new ("%s temporal=true", jobs[__i__]);
  g_autoptr (Rig) peer = rig_new ("%s", jobs[__i__]);

  for (int i = 0; i < 2; i++) {
    g_autoptr (Picture) in = shoot_kind (0, i);
    g_autoptr (Picture) out = rig_scale (rig, in);
    g_autoptr (Picture) expected = rig_scale (peer, in);

    assert_same_picture (out, expected);
  }
  fail_unless_equals_uint64 (stat_number (rig->element, "history-frames"), 0);
}
GST_END_TEST;

typedef struct {
  double squares, changes;
  Plane errors;
} Score;

static void
score_frame (Score *score, Rig *rig, const Picture *whole, gboolean counts)
{
  g_autoptr (Picture) half = halve (whole);
  g_autoptr (Picture) out = rig_scale (rig, half);

  if (!score->errors.samples)
    score->errors = plane_new (whole->info.width, whole->info.height);
  EACH_SAMPLE (&score->errors, x, y) {
    const double error =
        SAMPLE (out->planes, x, y) - SAMPLE (whole->planes, x, y);

    score->squares += counts * error * error;
    score->changes += counts * pow (error - SAMPLE (&score->errors, x, y), 2);
    SAMPLE (&score->errors, x, y) = error;
  }
}

/* In pixels of the whole for each frame. */
static const struct {
  const char *format, *properties;
  double across, down;
} pans[] = {
  { "GRAY8", "", 1.1, 0.6 },
  { "GRAY8", "", -4.7, 3.2 },
  { "P010_10LE", "", 0.8, -1.3 },
  { "NV12", "denoise=1", -1.2, 0.9 },
};

GST_START_TEST (a_pan_comes_closer_and_shimmers_less)
{
  const GstVideoInfo info = video_info (pans[__i__].format, 192, 128, NULL);
  g_autoptr (Rig) rig = temporal_new (__i__ % 2, pans[__i__].properties);
  g_autoptr (Rig) peer = single_frame_new (__i__ % 2, pans[__i__].properties);
  Score with = { 0 }, without = { 0 };

  for (int i = 0; i < 10; i++) {
    g_autoptr (Picture) whole =
        shoot (info, 0, i * pans[__i__].across, i * pans[__i__].down);

    score_frame (&with, rig, whole, i >= 5);
    score_frame (&without, peer, whole, i >= 5);
  }
  plane_clear (&with.errors);
  plane_clear (&without.errors);
  g_assert_cmpfloat (10 * log10 (without.squares / with.squares), >, 0.5);
  g_assert_cmpfloat (sqrt (with.changes / without.changes), <, 0.95);
}
GST_END_TEST;

GST_START_TEST (a_still_picture_does_not_drift)
{
  g_autoptr (Picture) whole = shoot_grey (0, 0, 0);
  g_autoptr (Picture) half = halve (whole);
  g_autoptr (Rig) rig = temporal_new (__i__ % 2, "");

  if (__i__ >= 2)
    drop_finest_detail (half);

  g_autoptr (Picture) first = rig_scale (rig, half);

  for (int i = 1; i < 3000; i++) {
    g_autoptr (GstBuffer) out =
        rig_process (rig, picture_to_buffer (half, rig->in_layout));

    if (i % 333 == 2) {
      g_autoptr (Picture) shown = picture_from_buffer (out, first->info);

      g_assert_cmpfloat (
          luma_psnr (shown, whole), >, luma_psnr (first, whole) - HARMLESS);
    }
  }
}
GST_END_TEST;

GST_START_TEST (a_cut_starts_again)
{
  g_autoptr (Rig) rig = temporal_new (0, "");
  g_autoptr (Rig) peer = single_frame_new (0, "");
  g_autoptr (Picture) before = shoot_grey (0, 0, 0);
  g_autoptr (Picture) after = shoot_grey (1, 0, 0);

  for (int i = 0; i < 3; i++)
    picture_free (rig_scale (rig, before));

  g_autoptr (Picture) out = rig_scale (rig, after);
  g_autoptr (Picture) expected = rig_scale (peer, after);

  assert_same_picture (out, expected);
}
GST_END_TEST;

/* A bright square goes by too fast to follow, and too small to be a cut. */
GST_START_TEST (nothing_leaves_a_trail)
{
  g_autoptr (Rig) rig = temporal_new (__i__, "");
  g_autoptr (Rig) peer = single_frame_new (__i__, "");
  Score with = { 0 }, without = { 0 };
  double ghost = 0;

  for (int i = 0; i < 4; i++) {
    g_autoptr (Picture) whole = shoot_grey (0, 0, 0);

    for (int j = 0; i < 3 && j < 20 * 20; j++)
      SAMPLE (whole->planes, 90 + j % 20, 50 + j / 20) += 60;
    picture_round (whole);
    score_frame (&with, rig, whole, FALSE);
    score_frame (&without, peer, whole, FALSE);
  }
  for (int j = 0; j < 20 * 20; j++)
    ghost += SAMPLE (&with.errors, 90 + j % 20, 50 + j / 20) -
        SAMPLE (&without.errors, 90 + j % 20, 50 + j / 20);
  plane_clear (&with.errors);
  plane_clear (&without.errors);
  fail_unless_equals_uint64 (stat_number (rig->element, "history-frames"), 4);
  g_assert_cmpfloat (fabs (ghost) / (20 * 20), <, 1);
}
GST_END_TEST;

GST_START_TEST (sharpness_stays_out_of_the_history)
{
  g_autoptr (Rig) rig = temporal_new (0, "sharpness=0.05");
  g_autoptr (Rig) peer = temporal_new (0, "");

  for (int i = 0; i < 4; i++) {
    g_autoptr (Picture) in = shoot_kind (0, i);

    if (i == 3)
      g_object_set (rig->element, "sharpness", 0.2, NULL);

    g_autoptr (Picture) out = rig_scale (rig, in);
    g_autoptr (Picture) other = rig_scale (peer, in);

    fail_unless ((picture_compare (out, other, 1, 0).worst == 0) == (i == 3));
  }
}
GST_END_TEST;

/* The denoiser then has a history already, and the network has none. */
GST_START_TEST (it_can_start_while_playing)
{
  g_autoptr (Picture) clean = shoot_kind (0, 0);
  g_autoptr (Rig) rig = single_frame_new (0, "denoise=1 noise-level=6");
  g_autoptr (Rig) peer = single_frame_new (0, "denoise=1 noise-level=6");

  for (int i = 0; i < 4; i++) {
    g_object_set (rig->element, "temporal", i >= 2, NULL);

    g_autoptr (Picture) out = film_show (rig, clean, (Grain){ 2 }, i);
    g_autoptr (Picture) without = film_show (peer, clean, (Grain){ 2 }, i);

    fail_unless ((picture_compare (out, without, 1, 0).worst > 0) == (i == 3));
  }
  fail_unless_equals_uint64 (stat_number (rig->element, "history-frames"), 4);
}
GST_END_TEST;

GST_START_TEST (another_network_takes_the_history_over)
{
  g_autoptr (Picture) in = shoot_kind (0, 0);
  g_autoptr (Rig) rig = temporal_new (0, "");
  g_autoptr (Rig) peer = single_frame_new (1, "");

  picture_free (rig_scale (rig, in));
  gst_util_set_object_arg (G_OBJECT (rig->element), "method", methods[1].name);

  g_autoptr (Picture) out = rig_scale (rig, in);
  g_autoptr (Picture) without = rig_scale (peer, in);

  fail_unless (picture_compare (out, without, 1, 0).worst > 0);
}
GST_END_TEST;

GST_START_TEST (it_takes_sixteen_bytes_a_pixel_at_most)
{
  g_autoptr (Picture) in = picture_new (video_info ("NV12", 1920, 1080, NULL));
  g_autoptr (Rig) rig = temporal_new (__i__, "n-threads=2");

  picture_free (rig_scale (rig, in));
  g_assert_cmpuint (
      stat_number (rig->element, "memory"), <=, (guint64) 16 * 1920 * 1080);
}
GST_END_TEST;

/* In so small a picture, the threads' working memory would hide it. */
GST_START_TEST (it_adds_sixteen_bytes_a_pixel_at_most)
{
  g_autoptr (Picture) in = picture_new (video_info ("NV12", 640, 360, NULL));
  g_autoptr (Rig) rig = temporal_new (__i__, "n-threads=2");
  g_autoptr (Rig) peer = single_frame_new (__i__, "n-threads=2");

  picture_free (rig_scale (rig, in));
  picture_free (rig_scale (peer, in));
  g_assert_cmpuint (stat_number (rig->element, "memory"), <=,
      stat_number (peer->element, "memory") + (guint64) 16 * 640 * 360);
}
GST_END_TEST;

void
suite_add_tests (TCase *tests)
{
  tcase_add_loop_test (tests, it_matches_the_model, 0, 6);
  tcase_add_loop_test (
      tests, only_the_first_frame_is_as_without, 0, G_N_ELEMENTS (kinds));
  tcase_add_loop_test (
      tests, a_pan_comes_closer_and_shimmers_less, 0, G_N_ELEMENTS (pans));
  tcase_add_test (tests, a_cut_starts_again);
  tcase_add_test (tests, sharpness_stays_out_of_the_history);
  tcase_add_test (tests, it_can_start_while_playing);
  tcase_add_test (tests, another_network_takes_the_history_over);
  if (suite_is_on_vulkan ()) {
    tcase_add_loop_test (tests, the_back_ends_agree, 0, G_N_ELEMENTS (kinds));
  } else {
    tcase_add_loop_test (
        tests, the_history_is_interpolated_at_each_phase, 0, 16);
    tcase_add_test (tests, a_keyframe_counts_until_the_next_is_overdue);
    tcase_add_loop_test (tests, elsewhere_it_changes_nothing, 0, 4);
    tcase_add_loop_test (tests, a_still_picture_does_not_drift, 0, 4);
    tcase_add_loop_test (tests, nothing_leaves_a_trail, 0, 2);
    tcase_add_loop_test (tests, it_adds_sixteen_bytes_a_pixel_at_most, 0, 2);
    tcase_add_loop_test (tests, it_takes_sixteen_bytes_a_pixel_at_most, 0, 2);
  }
}
