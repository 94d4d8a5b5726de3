/* SPDX-License-Identifier: MIT */

/* What the repair makes of pictures whose clean originals are known. */

#include <math.h>

#include "core/picture/format.h"
#include "support/film.h"

#define ALONE "repair=1 sharpness=0"

static double
basis (int frequency, int sample)
{
  return cos (G_PI * frequency * (sample + 0.5) / 8) /
      (frequency ? 2 : sqrt (8));
}

static void
quantise_block (Plane *out, const Plane *in, int left, int top, double step)
{
  for (int k = 0; k < 64; k++) {
    const int u = k % 8, v = k / 8;
    const double own_step = k == 0 ? step / 4 : step;
    double coefficient = 0;

    for (int i = 0; i < 64; i++)
      coefficient += basis (u, i % 8) * basis (v, i / 8) *
          plane_get (in, left + i % 8, top + i / 8);
    coefficient = own_step * round (coefficient / own_step);
    for (int i = 0; i < 64; i++) {
      if (left + i % 8 < in->width && top + i / 8 < in->height)
        SAMPLE (out, left + i % 8, top + i / 8) +=
            coefficient * basis (u, i % 8) * basis (v, i / 8);
    }
  }
}

/* As an intra frame of MPEG is, with @step in 8-bit codes. Alpha stays. */
static Picture *
compress (const Picture *clean, double step)
{
  Picture *picture = picture_new (clean->info);

  for (int i = 0; i < clean->n_planes; i++) {
    const Plane *in = &clean->planes[i];
    const double unit = (picture_max_code (clean, i) + 1) / 256.0;

    EACH_SAMPLE (in, x, y) {
      if (i == 3)
        SAMPLE (&picture->planes[i], x, y) = SAMPLE (in, x, y);
      else if (x % 8 == 0 && y % 8 == 0)
        quantise_block (&picture->planes[i], in, x, y, step * unit);
    }
  }
  picture_round (picture);
  return picture;
}

static Picture *
shoot (const char *format, int width, int height, const char *fields)
{
  return film_shoot (video_info (format, width, height, fields), 0, 0, 0);
}

static Picture *
run_once (const Picture *in, const char *properties)
{
  g_autoptr (Rig) rig = rig_new ("%s", properties);

  return rig_scale (rig, in);
}

/* In dB. */
static double
find_gain (
    const Picture *out, const Picture *in, const Picture *clean, int plane)
{
  return 20 *
      log10 (film_error (in, clean, plane) / film_error (out, clean, plane));
}

GST_START_TEST (a_single_picture_loses_its_blocks)
{
  g_autoptr (Picture) clean = shoot ("I420", 192, 128, NULL);
  g_autoptr (Picture) in = compress (clean, 16 << __i__);
  g_autoptr (Picture) out = run_once (in, ALONE);

  /* The scene's chroma has texture too fine to tell from damage. */
  for (int i = 0; i < 3; i++)
    g_assert_cmpfloat (find_gain (out, in, clean, i), >, i == 0 ? 0.5 : 0.05);
}
GST_END_TEST;

GST_START_TEST (it_finds_the_grid_of_a_cropped_picture)
{
  g_autoptr (Picture) whole = shoot ("GRAY8", 200, 136, NULL);
  g_autoptr (Picture) blocky = compress (whole, 40);
  g_autoptr (Picture) clean = picture_crop (whole, 2, 6, 192, 128);
  g_autoptr (Picture) in = picture_crop (blocky, 2, 6, 192, 128);
  g_autoptr (Picture) out = run_once (in, ALONE);
  g_autoptr (Picture) uncropped = run_once (blocky, ALONE);

  g_assert_cmpfloat (find_gain (out, in, clean, 0), >,
      find_gain (uncropped, blocky, whole, 0) - 0.2);
}
GST_END_TEST;

static void
check_format (const char *format)
{
  g_autoptr (Picture) clean = shoot (format, 134, 70, NULL);
  g_autoptr (Picture) in = compress (clean, 40);
  g_autoptr (Picture) out = run_once (in, ALONE);

  for (int i = 0; i < clean->n_planes; i++)
    fail_unless (i < 3 ? find_gain (out, in, clean, i) > (i == 0 ? 0.2 : 0)
                       : film_error (out, clean, i) == 0,
        "%s, component %d: %g dB", format, i, find_gain (out, in, clean, i));
}

GST_START_TEST (every_format_is_repaired_and_keeps_its_alpha)
{
  static const char *const few[] = { "NV12", "P010_10LE", "YUY2", "RGBA64_LE" };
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

GST_START_TEST (the_back_ends_agree)
{
  g_autoptr (Picture) clean = shoot (__i__ ? "RGBx" : "NV12", 134, 70, NULL);
  g_autoptr (Picture) in = compress (clean, 40);
  g_autoptr (Picture) out = run_once (in, ALONE);
  g_autoptr (Picture) cpu = run_once (in, ALONE " backend=cpu");
  const Difference difference = picture_compare (out, cpu, 3, 0);

  g_assert_cmpfloat (difference.worst, <=, 1);
  g_assert_cmpfloat (difference.psnr, >, 60);
}
GST_END_TEST;

GST_START_TEST (a_clean_picture_is_left_alone)
{
  g_autoptr (Picture) scene = shoot ("NV12", 192, 128, NULL);
  g_autoptr (Picture) in = film_add_grain (scene, (Grain){ 2 * __i__ }, 1);
  g_autoptr (Picture) out = run_once (in, ALONE);

  g_assert_cmpfloat (picture_compare (out, in, 3, 0).psnr, >, 48);
}
GST_END_TEST;

GST_START_TEST (flat_areas_keep_their_code)
{
  static const char *const formats[] = { "NV12", "P010_10LE", "GRAY16_LE" };
  g_autoptr (Picture) in = picture_new_flat (
      video_info (formats[__i__], 70, 50, NULL), (const int[4]){ 101, 0, 255 });
  g_autoptr (Picture) out = run_once (in, "repair=2 sharpness=0");

  assert_same_picture (out, in);
}
GST_END_TEST;

/* In 8-bit codes, at a place from 0 to 1. It rises by a code in 24 samples. */
static double
sky_at (double place)
{
  return 100 + 12 * place;
}

/* How far the means of 8x8 samples are from the sky, as an RMS. */
static double
measure_bands (const Picture *picture)
{
  const Plane *luma = &picture->planes[0];
  double sum = 0;
  int count = 0;

  for (int x = luma->width / 4; x < 3 * luma->width / 4; x++, count++) {
    double mean = 0;

    for (int i = 0; i < 64; i++)
      mean += SAMPLE (luma, x - 4 + i % 8, 16 + i / 8) / 64;
    sum += pow (mean - sky_at ((double) x / luma->width), 2);
  }
  return sqrt (sum / count);
}

static const struct {
  const char *format, *properties;
} skies[] = {
  { "NV12", "scale=1" },
  { "NV12", "scale=2" },
  { "NV12", "scale=1.5 method=neural-fast" },
  { "P010_10LE", "scale=2" },
};

GST_START_TEST (bands_go_and_do_not_return_in_eight_bits)
{
  g_autoptr (Picture) in =
      picture_new (video_info (skies[__i__].format, 288, 48, NULL));
  const int unit = (picture_max_code (in, 0) + 1) / 256;
  double bands[2];

  EACH_SAMPLE (&in->planes[0], x, y)
    SAMPLE (&in->planes[0], x, y) = round (unit * sky_at ((x + 0.5) / 288));
  for (int i = 0; i < 2; i++) {
    g_autoptr (Rig) rig = rig_new ("repair=%d %s", i, skies[__i__].properties);

    rig_allow (rig, "video/x-raw,format=NV12");

    g_autoptr (Picture) out = rig_scale (rig, in);

    bands[i] = measure_bands (out);
  }
  g_assert_cmpfloat (bands[1], <, bands[0] * 2 / 3);
}
GST_END_TEST;

GST_START_TEST (the_scaler_gets_the_repaired_picture)
{
  g_autoptr (Picture) clean =
      shoot ("NV12", 96, 132, __i__ ? "interlace-mode=interleaved" : NULL);
  g_autoptr (Picture) in = compress (clean, 40);
  g_autoptr (Picture) repaired = run_once (in, ALONE);
  g_autoptr (Picture) expected = run_once (repaired, "scale=2");
  g_autoptr (Picture) out = run_once (in, "repair=1 scale=2");

  g_assert_cmpfloat (find_gain (repaired, in, clean, 0), >, 0);
  assert_same_picture (out, expected);
}
GST_END_TEST;

/* A still scene whose blocks repeat, so that the denoiser cannot remove them.
 */
GST_START_TEST (it_adds_to_the_denoiser)
{
  g_autoptr (Picture) clean = shoot ("NV12", 128, 96, NULL);
  g_autoptr (Picture) in = compress (clean, 40);
  g_autoptr (Rig) alone = rig_new ("denoise=1 sharpness=0");
  g_autoptr (Rig) both = rig_new ("denoise=1 " ALONE);
  g_autoptr (Picture) denoised = film_run (alone, in, (Grain){ 1 }, 4);
  g_autoptr (Picture) out = film_run (both, in, (Grain){ 1 }, 4);

  g_assert_cmpfloat (find_gain (out, denoised, clean, 0), >, 0.2);
  fail_unless_equals_uint64 (stat_number (both->element, "history-frames"), 4);
}
GST_END_TEST;

GST_START_TEST (the_strength_changes_while_playing)
{
  static const double strengths[] = { 0, 0.5, 1, 2, 0 };
  g_autoptr (Picture) clean = shoot ("NV12", 128, 96, NULL);
  g_autoptr (Picture) in = compress (clean, 40);
  g_autoptr (Rig) rig = rig_new ("sharpness=0");
  double before = 0;

  for (size_t i = 0; i < G_N_ELEMENTS (strengths); i++) {
    g_object_set (rig->element, "repair", strengths[i], NULL);

    g_autoptr (Picture) out = rig_scale (rig, in);
    const double change = film_error (out, in, 0);

    fail_unless (strengths[i] == 0 ? change == 0 : change > before);
    before = change;
  }
}
GST_END_TEST;

GST_START_TEST (the_measure_follows_the_stream)
{
  g_autoptr (Picture) clean = shoot ("GRAY8", 192, 128, NULL);
  g_autoptr (Picture) in = compress (clean, 40);
  g_autoptr (Picture) expected = run_once (in, ALONE);
  g_autoptr (Rig) rig = rig_new (ALONE);

  picture_free (film_run (rig, clean, (Grain){ 0 }, 3));

  g_autoptr (Picture) out = film_run (rig, in, (Grain){ 0 }, 25);

  g_assert_cmpfloat (find_gain (out, expected, clean, 0), >, -0.1);
}
GST_END_TEST;

void
suite_add_tests (TCase *tests)
{
  tcase_add_loop_test (tests, a_single_picture_loses_its_blocks, 0, 3);
  tcase_add_test (tests, it_finds_the_grid_of_a_cropped_picture);
  tcase_add_test (tests, every_format_is_repaired_and_keeps_its_alpha);
  tcase_add_loop_test (tests, a_clean_picture_is_left_alone, 0, 3);
  tcase_add_loop_test (tests, flat_areas_keep_their_code, 0, 3);
  tcase_add_loop_test (
      tests, bands_go_and_do_not_return_in_eight_bits, 0, G_N_ELEMENTS (skies));
  tcase_add_loop_test (tests, the_scaler_gets_the_repaired_picture, 0, 2);
  tcase_add_test (tests, it_adds_to_the_denoiser);
  tcase_add_test (tests, the_strength_changes_while_playing);
  tcase_add_test (tests, the_measure_follows_the_stream);
  if (suite_is_on_vulkan ())
    tcase_add_loop_test (tests, the_back_ends_agree, 0, 2);
}
