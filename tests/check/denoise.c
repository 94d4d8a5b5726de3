/* SPDX-License-Identifier: MIT */

/* What the denoiser makes of pictures whose clean originals are known. */

#include <math.h>

#include "core/picture/format.h"
#include "support/film.h"

#define ALONE "denoise=1 sharpness=0"
#define WHITE ((Grain){ 8 })

static double
measured_noise (Rig *rig)
{
  g_autoptr (GstStructure) stats = NULL;
  double noise = 0;

  g_object_get (rig->element, "stats", &stats, NULL);
  fail_unless (gst_structure_get_double (stats, "noise", &noise));
  return noise;
}

/* The error left in each component after some frames of a pan. */
static void
pan (double errors[4], Rig *rig, GstVideoInfo info, Grain grain, double speed,
    int n_frames)
{
  for (int i = 0; i < n_frames; i++) {
    g_autoptr (Picture) clean = film_shoot (info, 0, speed * i, -speed / 3 * i);
    g_autoptr (Picture) out = film_show (rig, clean, grain, i);

    for (int j = 0; j < clean->n_planes; j++)
      errors[j] = film_error (out, clean, j);
  }
}

static const struct {
  Grain grain;
  double speed;
  /* Of the noise's deviation. */
  double most_left;
} scenes[] = {
  { { 4 }, 0, 0.36 },
  { { 16 }, 0, 0.33 },
  { { 8 }, 1.3, 0.45 },
  { { 8 }, -11, 0.5 },
  { { 8, .is_coarse = TRUE }, 0, 0.42 },
  { { 8, .follows_tone = TRUE }, 0, 0.36 },
};

GST_START_TEST (noise_is_measured_and_removed)
{
  const double deviation = scenes[__i__].grain.deviation;
  g_autoptr (Rig) rig = rig_new (ALONE);
  g_autoptr (Rig) cpu = rig_new (ALONE " backend=cpu");
  const GstVideoInfo info = video_info ("NV12", 192, 128, NULL);
  double errors[4], on_cpu[4];

  pan (errors, rig, info, scenes[__i__].grain, scenes[__i__].speed, 12);
  g_assert_cmpfloat (errors[0], <, scenes[__i__].most_left * deviation);
  g_assert_cmpfloat (MAX (errors[1], errors[2]), <, 0.7 * deviation);
  g_assert_cmpfloat_with_epsilon (
      measured_noise (rig), deviation, deviation / 10);
  fail_unless_equals_uint64 (stat_number (rig->element, "history-frames"), 12);

  if (suite_is_on_vulkan ()) {
    pan (on_cpu, cpu, info, scenes[__i__].grain, scenes[__i__].speed, 12);
    for (int i = 0; i < 3; i++)
      g_assert_cmpfloat_with_epsilon (
          20 * log10 (errors[i] / on_cpu[i]), 0, 0.2);
  }
}
GST_END_TEST;

/* A sample can differ widely, where the two choose different vectors. */
GST_START_TEST (the_back_ends_agree)
{
  g_autoptr (Rig) rig = rig_new (ALONE);
  g_autoptr (Rig) cpu = rig_new (ALONE " backend=cpu");

  for (int i = 0; i < 8; i++) {
    g_autoptr (Picture) clean =
        film_shoot (video_info ("NV12", 96, 64, NULL), 0, 2.3 * i, -0.6 * i);
    g_autoptr (Picture) actual = film_show (rig, clean, WHITE, i);
    g_autoptr (Picture) expected = film_show (cpu, clean, WHITE, i);

    for (int j = 0; j < clean->n_planes; j++)
      g_assert_cmpfloat (film_error (actual, expected, j), <, 1);
  }
}
GST_END_TEST;

static void
check_format (const char *format)
{
  g_autoptr (Rig) rig = rig_new (ALONE);
  g_autoptr (Picture) clean =
      film_shoot (video_info (format, 70, 66, NULL), 0, 0, 0);
  g_autoptr (Picture) out = film_run (rig, clean, WHITE, 6);

  for (int i = 0; i < clean->n_planes; i++)
    fail_unless (film_error (out, clean, i) <= (i < 3 ? 4.5 : 0),
        "%s, component %d: %g", format, i, film_error (out, clean, i));
}

GST_START_TEST (every_format_loses_its_noise_and_keeps_its_alpha)
{
  static const char *const few[] = { "P010_10LE", "YUY2", "BGRA", "YUV9",
    "RGBA64_LE" };
  g_auto (GStrv) known = videoscale_formats ();

  for (size_t i = 0; suite_is_on_vulkan () && i < G_N_ELEMENTS (few); i++)
    check_format (few[i]);
  for (size_t i = 0; !suite_is_on_vulkan () && nis_format_nth (i); i++) {
    const char *name = nis_format_nth (i)->name;

    if (g_strv_contains ((const char *const *) known, name))
      check_format (name);
  }
}
GST_END_TEST;

GST_START_TEST (a_clean_still_keeps_every_bit)
{
  static const char *const formats[] = { "NV12", "RGBA64_LE" };
  g_autoptr (Rig) rig = rig_new (ALONE);
  g_autoptr (Picture) in =
      picture_new_scene (video_info (formats[__i__], 70, 50, NULL), 1);
  g_autoptr (Picture) out = film_run (rig, in, (Grain){ 0 }, 3);

  assert_same_picture (out, in);
}
GST_END_TEST;

/* 24 frames in 60, of which the first is shown three times. */
static Picture *
shoot_repeats (int frame, guint32 *seed)
{
  *seed = frame * 2 / 5;
  return film_shoot (video_info ("GRAY8", 192, 128, NULL), 0, 1.3 * *seed, 0);
}

/* Black and white at random, like small text. */
static Picture *
shoot_scroll (int frame, guint32 *seed)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (1);
  g_autoptr (Picture) page = picture_new (video_info ("GRAY8", 192, 160, NULL));
  Plane *luma = &page->planes[0];

  EACH_SAMPLE (luma, x, y)
    SAMPLE (luma, x, y) = x % 3 || y % 3 ? SAMPLE (luma, x - x % 3, y - y % 3)
                                         : 40 + 170 * g_rand_boolean (random);
  *seed = frame;
  return picture_crop (page, 0, frame, 192, 128);
}

/* Thin lines on flat ground, which no vector quite fits. */
static Picture *
shoot_subpel_scroll (int frame, guint32 *seed)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (1);
  Picture *picture = picture_new (video_info ("GRAY8", 192, 128, NULL));
  Plane *luma = &picture->planes[0];
  const double shift = 0.4 * frame;

  EACH_SAMPLE (luma, x, y)
    SAMPLE (luma, x, y) = 40;
  for (int stroke = 0; stroke < 600; stroke++) {
    const int left = g_rand_int_range (random, 0, 188);
    const double top = g_rand_int_range (random, 0, 140) - shift;

    for (int y = MAX (0, (int) top); y < MIN (128, top + 1); y++) {
      for (int x = left; x < left + 4; x++)
        SAMPLE (luma, x, y) = 40 + round (170 * (1 - fabs (y - top)));
    }
  }
  *seed = frame;
  return picture;
}

static Picture *(*const hard_films[]) (int frame, guint32 *seed) = {
  shoot_repeats,
  shoot_scroll,
  shoot_subpel_scroll,
};

GST_START_TEST (noise_is_measured_among_repeats_and_moving_detail)
{
  double errors[2];

  for (int is_given = 0; is_given < 2; is_given++) {
    g_autoptr (Rig) rig = rig_new (ALONE " noise-level=%d", 8 * is_given);

    for (int i = 0; i < 24; i++) {
      guint32 seed;
      g_autoptr (Picture) clean = hard_films[__i__](i, &seed);
      g_autoptr (Picture) out = film_show (rig, clean, WHITE, seed);

      errors[is_given] = film_error (out, clean, 0);
    }
  }
  g_assert_cmpfloat (20 * log10 (errors[0] / errors[1]), <, 1.5);
}
GST_END_TEST;

GST_START_TEST (repeats_at_the_start_do_not_delay_the_measure)
{
  g_autoptr (Rig) rig = rig_new (ALONE);

  for (int i = 0; i < 6; i++) {
    const guint32 seed = i == 5;
    g_autoptr (Picture) clean =
        film_shoot (video_info ("GRAY8", 192, 128, NULL), 0, seed, 0);

    picture_free (film_show (rig, clean, WHITE, seed));
  }
  /* The history is as noisy as a frame, which raises the first measure. */
  g_assert_cmpfloat (measured_noise (rig), >, 7);
  g_assert_cmpfloat (measured_noise (rig), <, 8 * G_SQRT2);
}
GST_END_TEST;

GST_START_TEST (rain_is_no_noise)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (1);
  g_autoptr (Rig) rig = rig_new (ALONE);

  for (int i = 0; i < 10; i++) {
    g_autoptr (Picture) in =
        film_shoot (video_info ("GRAY8", 192, 128, NULL), 0, 0, 0);

    for (int streak = 0; streak < 340; streak++) {
      const int x = g_rand_int_range (random, 0, 192),
                top = g_rand_int_range (random, 0, 122);

      for (int y = top; y < top + 6; y++)
        SAMPLE (&in->planes[0], x, y) = 230;
    }

    g_autoptr (Picture) out = rig_scale (rig, in);

    if (i > 0)
      g_assert_cmpfloat (picture_compare (out, in, 1, 0).psnr, >, 40);
  }
}
GST_END_TEST;

GST_START_TEST (a_clean_pan_is_left_alone)
{
  g_autoptr (Rig) rig = rig_new (ALONE);
  double errors[4];

  pan (errors, rig, video_info ("NV12", 192, 128, NULL), (Grain){ 0 }, 2.7, 8);
  g_assert_cmpfloat (errors[0], <, 0.5);
}
GST_END_TEST;

typedef enum {
  CROSSING,
  SPECK,
  FADE,
  FLASH,
  CUT,
  N_EVENTS
} Event;

#define CALM_FRAMES 8
#define TRACK_TOP 48

static Picture *
shoot_event (Event event, int frame)
{
  const int since = MAX (frame - CALM_FRAMES + 1, 0);
  const int side = event == CROSSING ? 8 : event == SPECK ? 1 : 0;
  Picture *picture = film_shoot (
      video_info ("GRAY8", 160, 112, NULL), event == CUT && since > 0, 0, 0);

  EACH_SAMPLE (picture->planes, x, y) {
    double *code = &SAMPLE (picture->planes, x, y);

    if (x >= 9 * frame && x < 9 * frame + side && y >= TRACK_TOP &&
        y < TRACK_TOP + side)
      *code = *code < 128 ? *code + 90 : *code - 90;
    *code *= event == FADE             ? 1 - 0.03 * since
        : event == FLASH && since == 1 ? 1.15
                                       : 1;
  }
  picture_round (picture);
  return picture;
}

static double
error_near_track (const Picture *out, const Picture *clean)
{
  g_autoptr (Picture) own = picture_crop (out, 48, TRACK_TOP - 4, 80, 16);
  g_autoptr (Picture) right = picture_crop (clean, 48, TRACK_TOP - 4, 80, 16);

  return film_error (own, right, 0);
}

/* Each frame has a new peer, with no history. */
GST_START_TEST (a_change_leaves_no_trail)
{
  g_autoptr (Rig) rig = rig_new (ALONE);

  for (int i = 0; i < CALM_FRAMES + 4; i++) {
    g_autoptr (Picture) clean = shoot_event (__i__, i);
    g_autoptr (Picture) out = film_show (rig, clean, WHITE, i);

    if (i < CALM_FRAMES)
      continue;

    g_autoptr (Rig) peer = rig_new (ALONE " backend=cpu");
    g_autoptr (Picture) fresh = film_show (peer, clean, WHITE, i);

    g_assert_cmpfloat (
        film_error (out, clean, 0), <, 1.03 * film_error (fresh, clean, 0));
    g_assert_cmpfloat (error_near_track (out, clean), <,
        1.03 * error_near_track (fresh, clean));
    g_assert_cmpfloat (picture_compare (out, clean, 1, 0).worst, <, 4 * 8);
  }
}
GST_END_TEST;

GST_START_TEST (the_strength_goes_from_the_input_onwards)
{
  static const double strengths[] = { 0.5, 1, 2 };
  g_autoptr (Picture) flat =
      picture_new_flat (video_info ("GRAY8", 96, 96, NULL), (int[4]){ 100 });
  double left[3];

  for (int i = 0; i < 3; i++) {
    g_autoptr (Rig) rig = rig_new ("sharpness=0 denoise=%g", strengths[i]);
    g_autoptr (Picture) out = film_run (rig, flat, WHITE, 2);

    left[i] = film_error (out, flat, 0);
  }
  g_assert_cmpfloat_with_epsilon (left[0], 4, 0.4);
  g_assert_cmpfloat (left[1], <, 1.5);
  g_assert_cmpfloat (left[2], <, 0.9 * left[1]);
}
GST_END_TEST;

/* Noise that stands still is measured as none. */
GST_START_TEST (a_given_level_is_believed)
{
  g_autoptr (Picture) clean =
      film_shoot (video_info ("GRAY8", 96, 96, NULL), 0, 0, 0);
  g_autoptr (Picture) in = film_add_grain (clean, WHITE, 0);
  g_autoptr (Rig) rig = rig_new (ALONE " noise-level=8");
  g_autoptr (Rig) measuring = rig_new (ALONE);
  g_autoptr (Picture) out = film_run (rig, in, (Grain){ 0 }, 2);
  g_autoptr (Picture) untouched = film_run (measuring, in, (Grain){ 0 }, 2);

  assert_same_picture (untouched, in);
  g_assert_cmpfloat (
      film_error (out, clean, 0), <, 0.8 * film_error (in, clean, 0));
  g_assert_cmpfloat (measured_noise (rig), ==, 0);
}
GST_END_TEST;

static const struct {
  const char *from, *rest, *to;
} sequels[] = {
  { "NV12", "scale=1.5", "NV12" },
  { "NV12", "scale=2 method=neural", "BGRx" },
  { "RGBA", "scale=0.6", "A420" },
  { "YUY2", "sharpness=0.5", "P010_10LE" },
};

GST_START_TEST (the_scaler_gets_the_denoised_picture)
{
  g_autoptr (Picture) clean =
      film_shoot (video_info (sequels[__i__].from, 80, 70, NULL), 0, 0, 0);
  g_autoptr (Rig) both = rig_new ("denoise=1 %s", sequels[__i__].rest);
  g_autoptr (Rig) first = rig_new (ALONE);
  g_autoptr (Rig) second = rig_new ("%s", sequels[__i__].rest);

  rig_allow (both, "video/x-raw,format=%s", sequels[__i__].to);
  rig_allow (second, "video/x-raw,format=%s", sequels[__i__].to);

  g_autoptr (Picture) out = film_run (both, clean, WHITE, 3);
  g_autoptr (Picture) denoised = film_run (first, clean, WHITE, 3);
  g_autoptr (Picture) expected = rig_scale (second, denoised);

  assert_same_picture (out, expected);
}
GST_END_TEST;

GST_START_TEST (the_split_view_has_the_noise_on_the_left)
{
  static const char *const views[] = { "denoise=1 debug-view=split",
    "debug-view=split", "denoise=1" };
  g_autoptr (Picture) clean =
      film_shoot (video_info (__i__ ? "RGBA" : "NV12", 80, 64, NULL), 0, 0, 0);
  const int half = __i__ ? 24 : 80;
  Picture *outs[3];

  for (int i = 0; i < 3; i++) {
    g_autoptr (Rig) rig = rig_new ("%s width=%d", views[i], 2 * half);

    rig_allow (rig, "video/x-raw,format=NV12");
    outs[i] = film_run (rig, clean, WHITE, 2);
  }
  for (int side = 0; side < 2; side++) {
    const int height = outs[0]->info.height;
    g_autoptr (Picture) own =
        picture_crop (outs[0], side * half, 0, half, height);
    g_autoptr (Picture) expected =
        picture_crop (outs[1 + side], side * half, 0, half, height);

    assert_same_picture (own, expected);
  }
  for (int i = 0; i < 3; i++)
    picture_free (outs[i]);
}
GST_END_TEST;

static double
middle (const Picture *picture, int plane)
{
  const Plane *own = &picture->planes[plane];

  return SAMPLE (own, own->width / 2, own->height / 2);
}

/* The picture moves against the view, by half of the brightest motion. */
GST_START_TEST (the_motion_view_has_a_colour_for_each_way)
{
  static const struct {
    int x, y;
    gboolean glows[3];
  } ways[] = {
    { -4, 0, { 1, 0, 0 } },
    { 0, 4, { 1, 1, 0 } },
    { 4, 0, { 0, 1, 0 } },
    { 0, -4, { 0, 0, 1 } },
  };
  const GstVideoInfo info = video_info ("RGBx", 96, 96, NULL);
  g_autoptr (Rig) rig = rig_new ("debug-view=motion scale=0.75");
  g_autoptr (Picture) start = film_shoot (info, 0, 0, 0);

  for (int i = 0; i < 4; i++) {
    g_autoptr (Picture) moved = film_shoot (info, 0, ways[i].x, ways[i].y);

    picture_free (rig_scale (rig, start));

    g_autoptr (Picture) out = rig_scale (rig, moved);

    for (int c = 0; c < 3; c++)
      g_assert_cmpfloat_with_epsilon (
          middle (out, c), 32 + 180 * ways[i].glows[c], 20);
  }
}
GST_END_TEST;

GST_START_TEST (the_history_view_brightens_as_frames_add_up)
{
  g_autoptr (Picture) clean =
      film_shoot (video_info ("GRAY8", 64, 64, NULL), 0, 0, 0);
  g_autoptr (Rig) rig = rig_new ("denoise=1 debug-view=history");

  for (int n = 1; n <= 4; n++) {
    g_autoptr (Picture) out = rig_scale (rig, clean);

    g_assert_cmpfloat_with_epsilon (middle (out, 0), 255.0 * (n - 1) / n, 5);
  }
}
GST_END_TEST;

GST_START_TEST (memory_is_at_most_twelve_bytes_a_pixel)
{
  g_autoptr (Picture) in = picture_new (video_info ("NV12", 1280, 720, NULL));
  g_autoptr (Rig) rig = rig_new (ALONE " n-threads=2");

  picture_free (rig_scale (rig, in));
  g_assert_cmpuint (stat_number (rig->element, "memory"), <=, 12 * 1280 * 720);
}
GST_END_TEST;

void
suite_add_tests (TCase *tests)
{
  tcase_add_loop_test (
      tests, noise_is_measured_and_removed, 0, G_N_ELEMENTS (scenes));
  tcase_add_test (tests, every_format_loses_its_noise_and_keeps_its_alpha);
  tcase_add_loop_test (tests, a_clean_still_keeps_every_bit, 0, 2);
  tcase_add_test (tests, a_clean_pan_is_left_alone);
  tcase_add_loop_test (tests, noise_is_measured_among_repeats_and_moving_detail,
      0, G_N_ELEMENTS (hard_films));
  tcase_add_test (tests, repeats_at_the_start_do_not_delay_the_measure);
  tcase_add_test (tests, rain_is_no_noise);
  tcase_add_loop_test (tests, a_change_leaves_no_trail, 0, N_EVENTS);
  tcase_add_test (tests, the_strength_goes_from_the_input_onwards);
  tcase_add_test (tests, the_motion_view_has_a_colour_for_each_way);
  tcase_add_test (tests, the_history_view_brightens_as_frames_add_up);
  /* The rest of these is the plan's doing, which is the same on Vulkan. */
  tcase_add_loop_test (tests, the_scaler_gets_the_denoised_picture, 0,
      suite_is_on_vulkan () ? 1 : G_N_ELEMENTS (sequels));
  if (suite_is_on_vulkan ()) {
    tcase_add_test (tests, the_back_ends_agree);
  } else {
    tcase_add_test (tests, a_given_level_is_believed);
    tcase_add_loop_test (tests, the_split_view_has_the_noise_on_the_left, 0, 2);
    tcase_add_test (tests, memory_is_at_most_twelve_bytes_a_pixel);
  }
}
