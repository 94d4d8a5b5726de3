/* SPDX-License-Identifier: MIT */

/* From any format to any other. Every filter leaves a ramp a ramp, so each
 * sample has a known answer. */

#include <math.h>

#include "support/rig.h"

#define WIDTH 64
#define HEIGHT 48
/* Clear of the filters' reach from the edges, in 4:1:0 too. */
#define MARGIN 0.26

/* R, G, B and alpha, at a place in a picture of unit size. */
static void
paint (double colour[4], double u, double v)
{
  colour[0] = 0.1 + 0.8 * u;
  colour[1] = 0.7 - 0.3 * u - 0.2 * v;
  colour[2] = 0.15 + 0.7 * v;
  colour[3] = 0.98 - 0.45 * u;
}

static void
get_weights (const GstVideoInfo *info, double *kr, double *kb)
{
  if (!gst_video_color_matrix_get_Kr_Kb (info->colorimetry.matrix, kr, kb))
    gst_video_color_matrix_get_Kr_Kb (GST_VIDEO_COLOR_MATRIX_BT709, kr, kb);
}

/* @matrix is the picture whose luma this one has. */
static double
encode (const GstVideoInfo *info, const GstVideoInfo *matrix, int component,
    const double colour[4])
{
  const double most = (1 << GST_VIDEO_INFO_COMP_DEPTH (info, component)) - 1;
  const double unit = (most + 1) / 256;
  const gboolean limited =
      info->colorimetry.range == GST_VIDEO_COLOR_RANGE_16_235;
  double kr, kb, value = colour[component];

  get_weights (matrix, &kr, &kb);

  const double luma =
      kr * colour[0] + (1 - kr - kb) * colour[1] + kb * colour[2];

  if (component == 3)
    return most * value;
  if (!GST_VIDEO_INFO_IS_RGB (info) && component > 0) {
    value = component == 1 ? (colour[2] - luma) / (2 - 2 * kb)
                           : (colour[0] - luma) / (2 - 2 * kr);
    return 128 * unit + value * (limited ? 224 * unit : most);
  }
  value = GST_VIDEO_INFO_IS_RGB (info) ? value : luma;
  return limited ? (16 + 219 * value) * unit : most * value;
}

static double
place (int index, guint subsampling, gboolean cosited, int length)
{
  const int step = 1 << subsampling;

  return (index * step + (cosited ? 0.5 : step / 2.0)) / length;
}

static void
locate_sample (
    const GstVideoInfo *info, int component, int x, int y, double at[2])
{
  at[0] = place (x, info->finfo->w_sub[component],
      info->chroma_site & GST_VIDEO_CHROMA_SITE_H_COSITED, info->width);
  at[1] = place (y, info->finfo->h_sub[component],
      info->chroma_site & GST_VIDEO_CHROMA_SITE_V_COSITED, info->height);
}

static Picture *
draw_ramps (GstVideoInfo info)
{
  Picture *picture = picture_new (info);

  for (int i = 0; i < picture->n_planes; i++) {
    EACH_SAMPLE (&picture->planes[i], x, y) {
      double at[2], colour[4];

      locate_sample (&info, i, x, y, at);
      paint (colour, at[0], at[1]);
      SAMPLE (&picture->planes[i], x, y) =
          encode (&picture->info, &info, i, colour);
    }
  }
  picture_round (picture);
  return picture;
}

/* From one code to the next, as a share of the range. */
static double
code_step (const GstVideoInfo *info, int component)
{
  if (GST_VIDEO_FORMAT_INFO_HAS_PALETTE (info->finfo))
    return component == 3 ? 1 : 0.2;
  return 1.0 / ((1 << GST_VIDEO_INFO_COMP_DEPTH (info, component)) - 1);
}

static double
expect (const GstVideoInfo *in, const GstVideoInfo *out, int component,
    const double at[2])
{
  const gboolean keeps_luma =
      GST_VIDEO_INFO_IS_GRAY (out) && !GST_VIDEO_INFO_IS_RGB (in);
  double colour[4], kr, kb;

  paint (colour, at[0], at[1]);
  get_weights (in, &kr, &kb);
  if (GST_VIDEO_INFO_IS_GRAY (in))
    colour[0] = colour[1] = colour[2] =
        kr * colour[0] + (1 - kr - kb) * colour[1] + kb * colour[2];
  if (in->finfo->n_components < 4)
    colour[3] = 1;
  return encode (out, keeps_luma ? in : out, component, colour);
}

/* Rounding in YUV is nearly tripled on its way to blue, and the filters round
 * once more, so it allows four steps of the input's and two of the output's. A
 * filter's 64 phases leave a fiftieth of a chroma sample of the ramp. */
static void
check_ramps (const GstVideoInfo *in, const Picture *out)
{
  for (int i = 0; i < out->n_planes; i++) {
    const double in_step = i < 3       ? code_step (in, 0)
        : in->finfo->n_components == 4 ? code_step (in, 3)
                                       : 0;
    const double tolerance = (i < 3 && in_step < 0.01 ? 4 : 1.5) * in_step +
        (code_step (&out->info, i) < 0.01 ? 2 : 1) * code_step (&out->info, i) +
        0.0015;

    EACH_SAMPLE (&out->planes[i], x, y) {
      double at[2];

      locate_sample (&out->info, i, x, y, at);
      if (MIN (at[0], at[1]) < MARGIN || MAX (at[0], at[1]) > 1 - MARGIN)
        continue;

      const double wanted = expect (in, &out->info, i, at);
      const double actual = SAMPLE (&out->planes[i], x, y);

      if (fabs (actual - wanted) > tolerance * picture_max_code (out, i))
        fail ("%s to %s: component %d at %d,%d is %g, not %g",
            GST_VIDEO_INFO_NAME (in), GST_VIDEO_INFO_NAME (&out->info), i, x, y,
            actual, wanted);
    }
  }
}

static void
check_conversion (Rig *rig, const char *from, const char *in_fields,
    const char *to, const char *out_fields)
{
  g_autoptr (Picture) in =
      draw_ramps (video_info (from, WIDTH, HEIGHT, in_fields));

  rig_allow (rig, "video/x-raw,format=%s%s%s", to, out_fields ? "," : "",
      out_fields ? out_fields : "");

  g_autoptr (Picture) out = rig_scale (rig, in);

  fail_unless_equals_string (GST_VIDEO_INFO_NAME (&out->info), to);
  check_ramps (&in->info, out);
}

/* Each meets itself and some others. NIS_ROUNDS=1000 makes that all of them. */
GST_START_TEST (every_format_of_videoscale_becomes_others)
{
  static const double scales[] = { 1.5, 1, 0.75 };
  g_auto (GStrv) names = videoscale_formats ();
  const int count = (int) g_strv_length (names);
  const int rounds = MIN (suite_get_number ("NIS_ROUNDS", 7), count);
  g_autoptr (Rig) rig = rig_new ("sharpness=0");

  fail_unless (count >= 111);
  for (int round = 0; round < rounds; round++) {
    const int shift = rounds == count ? round : round * 17;

    g_object_set (rig->element, "scale", scales[round % 3], NULL);
    for (int i = 0; i < count; i++)
      check_conversion (rig, names[i], NULL, names[(i + shift) % count], NULL);
  }
}
GST_END_TEST;

/* One for each way through the planner. */
static const struct {
  const char *from, *to, *in_fields, *out_fields;
} pairs[] = {
  { "NV12", "I420" },
  { "NV12", "NV21" },
  { "YUY2", "NV12" },
  { "Y444", "YUV9" },
  { "I420", "P016_LE" },
  { "I422_10LE", "NV12" },
  { "I420", "NV12", "colorimetry=1:4:7:1", "colorimetry=bt709" },
  { "UYVY", "UYVY", "colorimetry=bt601", "colorimetry=bt709" },
  { "Y444_10LE", "GRAY8" },
  { "GRAY16_LE", "A420" },
  { "GRAY8", "RGB" },
  { "A420", "GBRA" },
  { "AYUV64", "BGRx" },
  { "GBRA_10LE", "AV12" },
  { "RGBA", "AYUV" },
  { "RGBA", "ARGB64" },
  { "RGB10A2_LE", "GBRA_10LE" },
  { "BGR", "GBR" },
  { "RGBx", "RGBx", NULL, "colorimetry=(string)2:1:7:1" },
  { "v210", "RGB16" },
};

GST_START_TEST (each_kind_of_conversion_is_right)
{
  g_autoptr (Rig) rig = rig_new ("sharpness=0");

  for (int i = suite_is_on_vulkan () ? 1 : 2; i >= 0; i--) {
    g_object_set (rig->element, "scale", (double[]){ 1.5, 1, 0.75 }[i], NULL);
    check_conversion (rig, pairs[__i__].from, pairs[__i__].in_fields,
        pairs[__i__].to, pairs[__i__].out_fields);
  }
}
GST_END_TEST;

/* A slope of one code a pixel, in the lowest bits. */
GST_START_TEST (the_lowest_bits_survive)
{
  static const char *const formats[] = { "GRAY16_LE", "GRAY16_BE", "Y444_16LE",
    "ARGB64", "AYUV64", "A444_10LE", "GBRA_12LE" };
  g_autoptr (Picture) in =
      picture_new (video_info (formats[__i__], 256, 8, NULL));
  g_autoptr (Rig) rig = rig_new ("width=256 height=16 add-borders=false");

  for (int i = 0; i < in->n_planes; i++) {
    EACH_SAMPLE (&in->planes[i], x, y)
      SAMPLE (&in->planes[i], x, y) = 300 + x;
  }

  g_autoptr (Picture) out = rig_scale (rig, in);

  for (int i = 0; i < out->n_planes; i++) {
    EACH_SAMPLE (&out->planes[i], x, y)
      g_assert_cmpfloat (SAMPLE (&out->planes[i], x, y), ==, 300 + x);
  }
}
GST_END_TEST;

void
suite_add_tests (TCase *tests)
{
  /* It would keep lavapipe compiling for many minutes. */
  if (!suite_is_on_vulkan () || g_getenv ("NIS_ROUNDS"))
    tcase_add_test (tests, every_format_of_videoscale_becomes_others);
  tcase_add_loop_test (
      tests, each_kind_of_conversion_is_right, 0, G_N_ELEMENTS (pairs));
  tcase_add_loop_test (tests, the_lowest_bits_survive, 0, 7);
}
