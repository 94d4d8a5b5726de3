/* SPDX-License-Identifier: MIT */

/* The trained methods. Their arithmetic is held to the model, and what is built
 * on doubling to the doubled picture. */

#include <float.h>
#include <math.h>

#include "core/picture/format.h"
#include "cpu/neural/kernels/table.h"
#include "model/model.h"
#include "support/rig.h"

static const struct {
  const char *name;
  const NisNetwork *network;
} methods[] = {
  { "neural", &nis_network_small },
  { "neural-large", &nis_network_large },
  { "neural-fast", &nis_network_fast },
};

#define FAST 2
#define N_METHODS ((int) G_N_ELEMENTS (methods))

static Picture *
scale (const Picture *in, int method, int width, int height, const char *more)
{
  g_autoptr (Rig) rig =
      rig_new ("method=%s add-borders=false width=%d height=%d %s",
          methods[method].name, width, height, more);

  return rig_scale (rig, in);
}

static Difference
compare_luma (const Picture *a, const Picture *b)
{
  return picture_compare (a, b, 1, 0);
}

GST_START_TEST (the_weights_keep_their_limits)
{
  const NisNetwork *const networks[] = { &nis_network_fast, &nis_network_small,
    &nis_network_large, &nis_network_small_temporal,
    &nis_network_large_temporal, nis_network_small_temporal.compressed,
    nis_network_large_temporal.compressed };
  const NisNetwork *network = networks[__i__],
                   *single_frame = network->single_frame;

  fail_unless (!single_frame ||
      (single_frame->channels == network->channels &&
          single_frame->n_layers == network->n_layers &&
          single_frame->flat_limit == network->flat_limit));
  fail_unless (network->channels == 4 || network->channels == 8 ||
      network->channels == NIS_MAX_FEATURES);
  fail_unless (network->n_layers >= 3 && network->n_layers <= NIS_MAX_LAYERS);
  for (int i = 0; i < network->channels; i++) {
    int sum = 0, size = 0;

    for (int tap = 0; tap < NIS_LAYER_TAPS; tap++) {
      sum += network->first_weights[i * NIS_LAYER_TAPS + tap];
      size += ABS (network->first_weights[i * NIS_LAYER_TAPS + tap]);
    }
    fail_unless_equals_int (sum, 0);
    fail_unless ((size << (NIS_NETWORK_BITS - 1)) + ABS (network->biases[i]) < 1
            << FLT_MANT_DIG);
  }
  for (int i = network->channels; i < nis_network_count_outputs (network);
       i++) {
    const gboolean is_correction =
        i / 4 == (network->n_layers - 1) * network->channels / 4;

    fail_unless (
        network->multipliers[i] > (is_correction ? NIS_MAX_CORRECTION : 255));
    for (int pair = 0; pair < network->channels + NIS_PAST_INPUTS; pair += 2) {
      int sums[2] = { 0 };

      for (int j = 0; j < 2 * NIS_LAYER_TAPS; j++) {
        const int weight = nis_network_weight (network, i, j / 2, pair + j % 2);

        sums[weight < 0] += ABS (weight);
      }
      fail_unless (sums[0] < 128 && sums[1] < 128);
    }
  }
}
GST_END_TEST;

/* Weights that broke its limits would still run, but on the slower kernel. */
GST_START_TEST (the_fast_network_starts_on_bytes)
{
  NisFixedNetwork fixed;

  nis_fixed_network_init (&fixed, &nis_network_fast);
  fail_unless (fixed.has_byte_layer);
}
GST_END_TEST;

static void
check_doubling (const Picture *in, int method, double sharpness)
{
  const GstVideoInfo *info = &in->info;
  g_autofree char *more = g_strdup_printf ("sharpness=%g", sharpness);
  g_autoptr (Picture) out =
      scale (in, method, 2 * info->width, 2 * info->height, more);
  g_autoptr (Picture) expected = model_double_unrounded (
      in, out->info, methods[method].network, sharpness);

  picture_round_ties_towards (expected, out);
  assert_conforms (out, expected);
  /* Whole codes reach the network exactly, so no feature can differ. */
  if (!GST_VIDEO_INFO_IS_RGB (info) &&
      GST_VIDEO_INFO_COMP_DEPTH (info, 0) <= 10 &&
      info->colorimetry.transfer != GST_VIDEO_TRANSFER_GAMMA10)
    fail_unless (compare_luma (out, expected).worst <= 1);
}

static const struct {
  const char *format;
  int width, height;
  const char *fields;
} cases[] = {
  /* More than one tile and slice of the CPU's. */
  { "NV12", 522, 20 },
  { "GRAY8", 21, 421 },
  { "RGBA", 37, 29 },
  { "P010_10LE", 40, 30, "colorimetry=bt2100-pq" },
  { "YUY2", 38, 27 },
  { "RGBA64_LE", 37, 29, "colorimetry=1:1:1:1" },
  { "I420_10LE", 40, 30, "colorimetry=2:3:1:1" },
  { "GRAY8", 1, 1 },
};

GST_START_TEST (doubling_matches_the_model)
{
  const int row = __i__ / N_METHODS;
  g_autoptr (Picture) in =
      picture_new_scene (video_info (cases[row].format, cases[row].width,
                             cases[row].height, cases[row].fields),
          __i__);

  check_doubling (in, __i__ % N_METHODS, __i__ % 4 ? 0.2 : 0.1 * (__i__ % 11));
}
GST_END_TEST;

/* Black and white at random drives the sums as far as any picture can. */
GST_START_TEST (no_sum_overflows)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (1);
  g_autoptr (Picture) in = picture_new (video_info ("GRAY8", 96, 64, NULL));

  EACH_SAMPLE (&in->planes[0], x, y)
    SAMPLE (&in->planes[0], x, y) = 255 * g_rand_boolean (random);
  check_doubling (in, __i__, 1);
}
GST_END_TEST;

GST_START_TEST (every_format_matches_the_model)
{
  for (int i = 0; nis_format_nth (i); i++) {
    const char *name = nis_format_nth (i)->name;

    if (gst_video_format_from_string (name) == GST_VIDEO_FORMAT_UNKNOWN)
      continue;

    g_autoptr (Picture) in =
        picture_new_scene (video_info (name, 48, 24, NULL), i);

    /* Two bits of alpha would halve into ties. */
    if (in->n_planes == 4 && picture_max_code (in, 3) == 3) {
      EACH_SAMPLE (&in->planes[3], x, y)
        SAMPLE (&in->planes[3], x, y) = 2;
    }
    check_doubling (in, __i__ ? FAST : 0, 0.2);
  }
}
GST_END_TEST;

GST_START_TEST (flat_areas_keep_their_code)
{
  static const char *const formats[] = { "NV12", "P010_10LE", "RGBx",
    "GRAY16_LE" };
  static const int sizes[][2] = { { 16, 12 }, { 12, 10 }, { 38, 30 } };
  const GstVideoInfo info = video_info (formats[__i__ % 4], 8, 6, NULL);
  const int most = (1 << GST_VIDEO_INFO_COMP_DEPTH (&info, 0)) - 1;
  g_autoptr (Rig) rig = rig_new ("method=%s add-borders=false sharpness=1",
      methods[__i__ < 4 ? __i__ % 2 : FAST].name);

  for (size_t i = 0; i < (suite_is_on_vulkan () ? 1 : G_N_ELEMENTS (sizes));
       i++) {
    g_object_set (
        rig->element, "width", sizes[i][0], "height", sizes[i][1], NULL);
    for (int code = 0; code <= most;
         code += most / (suite_is_on_vulkan () ? 15 : 255)) {
      const int codes[4] = { code, most - code, code / 3 };
      g_autoptr (Picture) in = picture_new_flat (info, codes);
      g_autoptr (Picture) out = rig_scale (rig, in);
      g_autoptr (Picture) expected = picture_new_flat (out->info, codes);

      assert_same_picture (out, expected);
    }
  }
}
GST_END_TEST;

static void
reduce_luma (Picture *picture, int length, gboolean vertical)
{
  Plane *luma = &picture->planes[0];
  const double step = (double) (vertical ? luma->height : luma->width) / length;
  const Plane reduced =
      plane_reduce (luma, (Axis){ length, step / 2 - 0.5, step }, vertical);

  plane_clear (luma);
  *luma = reduced;
  *(vertical ? &picture->info.height : &picture->info.width) = length;
  picture_round (picture);
}

GST_START_TEST (below_two_it_doubles_and_shrinks)
{
  const int width = __i__ ? 64 : 96, height = 70;
  g_autoptr (Picture) in =
      picture_new_scene (video_info ("GRAY8", 64, 48, NULL), 1);
  g_autoptr (Picture) out = scale (in, 0, width, height, "");
  g_autoptr (Picture) expected = scale (in, 0, 128, 96, "");

  reduce_luma (expected, height, TRUE);
  reduce_luma (expected, width, FALSE);
  fail_unless (compare_luma (out, expected).worst <= 1);
}
GST_END_TEST;

/* Narrower than a load, wider than a tile, shrunk by 2 one way, and enlarged.
 */
static const struct {
  const char *format;
  int width, height, out_width, out_height;
} resizings[] = {
  { "NV12", 64, 48, 96, 72 },
  { "I420", 6, 4, 10, 6 },
  { "NV21", 2, 2, 6, 10 },
  { "NV12", 700, 10, 1050, 14 },
  { "Y444", 37, 150, 37, 290 },
  { "NV16", 40, 30, 122, 94 },
};

GST_START_TEST (the_fast_network_resizes_by_the_cubic)
{
  const int width = resizings[__i__].out_width,
            height = resizings[__i__].out_height;
  g_autoptr (Picture) in = picture_new_scene (
      video_info (resizings[__i__].format, resizings[__i__].width,
          resizings[__i__].height, "chroma-site=jpeg"),
      __i__);
  g_autoptr (Picture) out = scale (in, FAST, width, height, "");
  g_autoptr (Picture) twice =
      scale (in, FAST, 2 * in->info.width, 2 * in->info.height, "");
  g_autoptr (Picture) expected = picture_new (out->info);

  for (int i = 0; i < expected->n_planes; i++) {
    const Picture *from = i == 0 ? twice : in;
    const double across = (double) from->info.width / width,
                 down = (double) from->info.height / height;
    Plane *plane = &expected->planes[i];
    const Plane resized = plane_cubic (&from->planes[i],
        (Axis){ plane->width, across / 2 - 0.5, across },
        (Axis){ plane->height, down / 2 - 0.5, down });

    plane_clear (plane);
    *plane = resized;
  }
  picture_round (expected);
  fail_unless (picture_compare (out, expected, out->n_planes, 0).worst <= 1);
}
GST_END_TEST;

/* Grain whose strength differs from one patch to the next, on both sides of
 * every network's limit, with a hard dot here and there. */
static Picture *
draw_patches (const char *format, int width, int height)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (2);
  Picture *picture = picture_new_flat (video_info (format, width, height, NULL),
      (const int[]){ 100, 100, 100, 100 });

  EACH_SAMPLE (&picture->planes[0], x, y)
    SAMPLE (&picture->planes[0], x, y) +=
        g_rand_int_range (random, 0, 2 + (x / 41 * 3 + y / 19 * 5) % 7) +
        (g_rand_int_range (random, 0, 1500) == 0 ? 120 : 0);
  return picture;
}

GST_START_TEST (runs_of_pieces_match_the_model)
{
  g_autoptr (Picture) in = __i__ < N_METHODS
      ? draw_patches ("GRAY8", 530, 60)
      : draw_patches ("I420_10LE", 150, 60);

  check_doubling (in, __i__ % N_METHODS, __i__ % 2 ? 0.2 : 0.6);
}
GST_END_TEST;

/* Against the model of a network that skips nothing. */
GST_START_TEST (skipping_costs_two_codes_at_most)
{
  g_autoptr (Picture) in = draw_patches ("GRAY8", 200, 80);
  g_autoptr (Picture) out = scale (in, __i__, 400, 160, "");
  NisNetwork everywhere = *methods[__i__].network;

  everywhere.flat_limit = 0;

  g_autoptr (Picture) whole =
      model_double_unrounded (in, out->info, &everywhere, 0.2);

  picture_round_ties_towards (whole, out);

  const double worst = compare_luma (out, whole).worst;

  fail_unless (worst > 0, "Nothing was skipped");
  fail_unless (worst <= 2, "%g codes were lost", worst);
}
GST_END_TEST;

GST_START_TEST (four_times_is_twice_over)
{
  g_autoptr (Picture) in =
      picture_new_scene (video_info ("GRAY8", 40, 70, NULL), 1);
  g_autoptr (Picture) twice = scale (in, 0, 80, 140, "");
  g_autoptr (Picture) expected = scale (twice, 0, 160, 280, "");
  g_autoptr (Picture) out = scale (in, 0, 160, 280, "");

  assert_same_picture (out, expected);
}
GST_END_TEST;

/* Discs and bars with sharp edges, each pixel the mean over its area. A field
 * that is out of place, or a ratio that goes wrong, lands far from this. */
static Picture *
draw_shapes (int width, int height, const char *fields)
{
  Picture *picture = picture_new (video_info ("GRAY8", width, height, fields));

  EACH_SAMPLE (&picture->planes[0], x, y) {
    for (int i = 0; i < 64; i++) {
      const int row = i / 8;
      const double u = (x + (i % 8 + 0.5) / 8) / width,
                   v = (y + (row + 0.5) / 8) / height;

      SAMPLE (&picture->planes[0], x, y) +=
          (50 + 90 * (sin (30 * hypot (u - 0.3, v - 0.4)) > 0) +
              60 * (sin (21 * u - 8 * v) > 0.3)) /
          64.0;
    }
  }
  picture_round (picture);
  return picture;
}

static const struct {
  int width, height;
  const char *fields;
} enlargements[] = {
  { 128, 128 },
  { 96, 96 },
  { 192, 192 },
  { 128, 128, "interlace-mode=interleaved" },
  { 300, 300, "interlace-mode=interleaved" },
  { 200, 56 },
};

GST_START_TEST (it_comes_closer_to_the_original_than_nis)
{
  const int width = enlargements[__i__].width,
            height = enlargements[__i__].height;
  g_autoptr (Picture) in = draw_shapes (64, 64, enlargements[__i__].fields);
  g_autoptr (Picture) original = draw_shapes (width, height, NULL);
  g_autoptr (Picture) nis = scale (in, 0, width, height, "method=nis");

  for (int method = 0; method < N_METHODS; method++) {
    g_autoptr (Picture) out = scale (in, method, width, height, "");
    const double gain =
        compare_luma (out, original).psnr - compare_luma (nis, original).psnr;

    /* A field is aliased, and the smallest network only draws level on it. */
    const double least =
        method == FAST && enlargements[__i__].fields ? -0.3 : 0.3;

    fail_unless (gain > least, "%s gains %.2f dB", methods[method].name, gain);
  }
}
GST_END_TEST;

/* The last is too wide to double. */
GST_START_TEST (with_nothing_to_enlarge_nis_runs)
{
  static const int sizes[][4] = { { 64, 48, 64, 48 }, { 64, 48, 50, 30 },
    { 8200, 2, 8300, 4 } };
  const int *size = sizes[__i__];
  g_autoptr (Picture) in =
      picture_new_scene (video_info ("NV12", size[0], size[1], NULL), 1);
  g_autoptr (Picture) out = scale (in, 1, size[2], size[3], "");

  assert_as_modelled (out, in, 0.2);
}
GST_END_TEST;

GST_START_TEST (the_method_changes_while_playing)
{
  g_autoptr (Picture) in =
      picture_new_scene (video_info ("NV12", 48, 32, NULL), 1);
  g_autoptr (Rig) rig = rig_new ("scale=2");

  for (int i = 0; i < 4; i++) {
    gst_util_set_object_arg (
        G_OBJECT (rig->element), "method", i % 2 ? "nis" : methods[i / 2].name);

    g_autoptr (Picture) out = rig_scale (rig, in);
    g_autoptr (Picture) expected =
        scale (in, i / 2, 96, 64, i % 2 ? "method=nis" : "");

    assert_same_picture (out, expected);
  }
}
GST_END_TEST;

GST_START_TEST (a_crop_between_borders_is_the_plain_picture)
{
  g_autoptr (Picture) whole =
      picture_new_scene (video_info ("NV12", 80, 60, NULL), 1);
  g_autoptr (Picture) part = picture_crop (whole, 10, 6, 48, 32);
  g_autoptr (Picture) expected = scale (part, 0, 96, 64, "");
  g_autoptr (Rig) rig = rig_new ("method=neural width=96 height=88");
  GstBuffer *buffer = picture_to_buffer (whole, (Layout){ .row_padding = 8 });

  rig_allow (rig, "video/x-raw,pixel-aspect-ratio=1/1");
  buffer_add_crop (buffer, 10, 6, 48, 32);
  rig_set_input (rig, &part->info);

  g_autoptr (Picture) out = rig_scale_buffer (rig, buffer);
  g_autoptr (Picture) shown = picture_crop (out, 0, 12, 96, 64);

  assert_same_picture (shown, expected);
  fail_unless (SAMPLE (&out->planes[0], 5, 11) == 16);
}
GST_END_TEST;

GST_START_TEST (the_split_view_has_bilinear_on_the_left)
{
  g_autoptr (Picture) in =
      picture_new_scene (video_info ("NV12", 48, 32, NULL), 1);
  g_autoptr (Picture) out = scale (in, 0, 72, 48, "debug-view=split");

  for (int side = 0; side < 2; side++) {
    g_autoptr (Picture) whole =
        scale (in, 0, 72, 48, side ? "" : "method=nis debug-view=split");
    g_autoptr (Picture) expected = picture_crop (whole, 36 * side, 0, 36, 48);
    g_autoptr (Picture) half = picture_crop (out, 36 * side, 0, 36, 48);

    assert_same_picture (half, expected);
  }
}
GST_END_TEST;

static Difference
compare_back_ends (const char *format, int method, double ratio)
{
  const int width = (int) (72 * ratio), height = (int) (48 * ratio);
  g_autoptr (Picture) in =
      picture_new_scene (video_info (format, 72, 48, NULL), 1);
  g_autoptr (Picture) out = scale (in, method, width, height, "");
  g_autoptr (Picture) cpu = scale (in, method, width, height, "backend=cpu");

  return picture_compare (out, cpu, out->n_planes, 0);
}

GST_START_TEST (each_network_agrees_with_the_cpu)
{
  fail_unless (compare_back_ends ("NV12", __i__, 2).worst <= 1);
}
GST_END_TEST;

/* What follows the doubling magnifies a difference of one code. */
GST_START_TEST (the_back_ends_agree_in_other_formats_and_ratios)
{
  static const char *const formats[] = { "NV12", "RGBA", "P010_10LE" };
  const char *format = formats[__i__ / N_METHODS];
  const int method = __i__ % N_METHODS;
  const Difference doubled = compare_back_ends (format, method, 2);

  /* In RGB the colours follow it, each by its slope. */
  fail_unless (
      g_str_equal (format, "RGBA") ? doubled.psnr > 60 : doubled.worst <= 1);
  fail_unless (compare_back_ends (format, method, 1.5).psnr > 60);
  fail_unless (compare_back_ends (format, method, 3).psnr > 60);
  fail_unless (compare_back_ends (format, method, 4).psnr > 58);
}
GST_END_TEST;

void
suite_add_tests (TCase *tests)
{
  tcase_add_loop_test (
      tests, doubling_matches_the_model, 0, N_METHODS * G_N_ELEMENTS (cases));
  tcase_add_loop_test (tests, no_sum_overflows, 0, N_METHODS);
  tcase_add_loop_test (tests, runs_of_pieces_match_the_model, 0, 2 * N_METHODS);
  tcase_add_loop_test (tests, skipping_costs_two_codes_at_most, 0, N_METHODS);
  tcase_add_loop_test (tests, the_fast_network_resizes_by_the_cubic, 0,
      G_N_ELEMENTS (resizings));
  tcase_add_loop_test (tests, flat_areas_keep_their_code, 0, 8);
  tcase_add_loop_test (tests, below_two_it_doubles_and_shrinks, 0, 2);
  tcase_add_test (tests, four_times_is_twice_over);
  tcase_add_loop_test (tests, it_comes_closer_to_the_original_than_nis, 0,
      G_N_ELEMENTS (enlargements));
  tcase_add_loop_test (tests, with_nothing_to_enlarge_nis_runs, 0, 3);
  tcase_add_test (tests, the_method_changes_while_playing);
  tcase_add_test (tests, a_crop_between_borders_is_the_plain_picture);
  tcase_add_test (tests, the_split_view_has_bilinear_on_the_left);
  if (suite_is_on_vulkan ()) {
    tcase_add_loop_test (tests, each_network_agrees_with_the_cpu, 0, N_METHODS);
    tcase_add_loop_test (tests, the_back_ends_agree_in_other_formats_and_ratios,
        0, 3 * N_METHODS);
  } else {
    tcase_add_loop_test (
        tests, the_weights_keep_their_limits, 0, N_METHODS + 4);
    tcase_add_test (tests, the_fast_network_starts_on_bytes);
    tcase_add_loop_test (tests, every_format_matches_the_model, 0, 2);
  }
}
