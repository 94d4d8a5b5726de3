/* SPDX-License-Identifier: MIT */

/* Chroma from luma, judged against drawings at the output's size. The suite
 * `neural` holds its arithmetic to the model. */

#include <math.h>

#include "model/filters.h"
#include "support/rig.h"

#define SIDE 96

/* Of thin rings and bars, at a place in the picture from 0 to 1. */
static double
ink_at (double u, double v)
{
  return sin (45 * hypot (u - 0.3, v - 0.4)) > 0.6 ||
      sin (33 * u - 12 * v) > 0.8;
}

/* Each sample is the mean over its area, which is @blur times its own. */
static void
paint (Picture *picture, int component, const int paper[], const int ink[],
    double blur)
{
  const GstVideoInfo *info = &picture->info;
  const int across = 1 << info->finfo->w_sub[component],
            down = 1 << info->finfo->h_sub[component];
  const double first =
      info->chroma_site & GST_VIDEO_CHROMA_SITE_H_COSITED ? 0.5 : across / 2.0;
  const int unit = (picture_max_code (picture, component) + 1) / 256;
  Plane *plane = &picture->planes[component];

  EACH_SAMPLE (plane, x, y) {
    double share = 0;

    for (int i = 0; i < 64; i++) {
      const int row = i / 8;

      share += ink_at (
          (first + across * (x + blur * (i % 8 - 3.5) / 8)) / info->width,
          down * (y + 0.5 + blur * (row - 3.5) / 8) / info->height);
    }
    SAMPLE (plane, x, y) =
        round (unit * mix (paper[component], ink[component], share / 64));
  }
}

static Picture *
draw (GstVideoInfo info, const int paper[], const int ink[], double chroma_blur)
{
  Picture *picture = picture_new (info);

  for (int i = 0; i < picture->n_planes; i++)
    paint (picture, i, paper, ink, i == 0 ? 1 : chroma_blur);
  return picture;
}

static Picture *
scale (const Picture *in, const char *method, const GstVideoInfo *out)
{
  g_autoptr (Rig) rig =
      rig_new ("method=%s add-borders=false width=%d height=%d", method,
          out->width, out->height);

  return rig_scale (rig, in);
}

/* In dB, over the components from @first on. */
static double
find_gain (const Picture *ours, const Picture *theirs, const Picture *original,
    int first)
{
  double errors[2] = { 0 };

  for (int i = first; i < 3; i++) {
    EACH_SAMPLE (&original->planes[i], x, y) {
      const double code = SAMPLE (&original->planes[i], x, y);

      errors[0] += pow (SAMPLE (&ours->planes[i], x, y) - code, 2);
      errors[1] += pow (SAMPLE (&theirs->planes[i], x, y) - code, 2);
    }
  }
  return 10 * log10 (errors[1] / errors[0]);
}

static const int cream[] = { 210, 110, 135 }, red[] = { 81, 90, 240 };

static const struct {
  const char *format, *fields;
  int width, height;
} cases[] = {
  { "I420", "chroma-site=jpeg", 192, 192 },
  { "NV12", "chroma-site=mpeg2", 192, 192 },
  { "NV12", "chroma-site=mpeg2", 144, 144 },
  { "I420", "chroma-site=mpeg2", 300, 288 },
  { "NV12", "chroma-site=jpeg", 200, 88 },
  { "YUY2", "chroma-site=mpeg2", 192, 192 },
  { "Y41B", "chroma-site=mpeg2", 192, 192 },
  { "P010_10LE", "chroma-site=mpeg2", 150, 150 },
  { "P016_LE", "chroma-site=jpeg", 192, 192 },
  { "NV12", "chroma-site=mpeg2,interlace-mode=interleaved", 192, 192 },
};

/* In dB, of the network's chroma over that of the plain filter. */
static double
measure_yuv (int row, double chroma_blur)
{
  g_autoptr (Picture) in =
      draw (video_info (cases[row].format, SIDE, SIDE, cases[row].fields),
          cream, red, chroma_blur);
  const GstVideoInfo info = video_info (cases[row].format, cases[row].width,
      cases[row].height, cases[row].fields);
  g_autoptr (Picture) original = draw (
      info, cream, red, chroma_blur > 1 ? chroma_blur * info.width / SIDE : 1);
  g_autoptr (Picture) ours = scale (in, "neural", &info);
  g_autoptr (Picture) plain = scale (in, "nis", &info);

  return find_gain (ours, plain, original, 1);
}

GST_START_TEST (coloured_lines_are_sharp_at_any_ratio_and_siting)
{
  const double gain = measure_yuv (__i__, 1);

  fail_unless (gain > 3.5, "It gains %.2f dB", gain);
}
GST_END_TEST;

/* As a camera's often is. */
GST_START_TEST (soft_chroma_stays_soft)
{
  const double gain = measure_yuv (0, 6);

  fail_unless (gain > -0.2, "It gains %.2f dB", gain);
}
GST_END_TEST;

/* Red on blue, and magenta on green, whose red and blue fall as luma rises. */
static const int pairs[][2][4] = {
  { { 20, 20, 235, 255 }, { 235, 20, 20, 255 } },
  { { 20, 235, 20, 255 }, { 235, 20, 235, 255 } },
};

GST_START_TEST (strong_colours_in_rgb_beat_lanczos)
{
  static const char *const formats[] = { "RGBx", "BGRA", "GBR_10LE" };
  static const int sides[] = { 192, 144, 288 };
  const int (*pair)[4] = pairs[__i__ % 2];
  const int side = sides[__i__ / 2];
  const GstVideoInfo info = video_info (formats[__i__ / 2], side, side, NULL);
  const Axis axis = { side, 0.5 * SIDE / side - 0.5, (double) SIDE / side };
  g_autoptr (Picture) in = draw (
      video_info (formats[__i__ / 2], SIDE, SIDE, NULL), pair[0], pair[1], 1);
  g_autoptr (Picture) original = draw (info, pair[0], pair[1], 1);
  g_autoptr (Picture) lanczos = picture_new (info);

  for (int i = 0; i < 3; i++) {
    g_auto (Plane) wide = plane_reduce (&in->planes[i], axis, FALSE);

    plane_clear (&lanczos->planes[i]);
    lanczos->planes[i] = plane_reduce (&wide, axis, TRUE);
  }
  for (int i = 0; i < 2; i++) {
    g_autoptr (Picture) ours = scale (in, i ? "neural" : "neural-fast", &info);
    const double gain = find_gain (ours, lanczos, original, 0);

    fail_unless (gain > 0, "It gains %.2f dB", gain);
  }
}
GST_END_TEST;

/* There the colours take the detail of the network's own luma. */
GST_START_TEST (it_helps_on_the_way_to_rgb)
{
  const GstVideoInfo full = video_info ("Y444", 2 * SIDE, 2 * SIDE, NULL);
  g_autoptr (Picture) in = draw (
      video_info ("NV12", SIDE, SIDE, "chroma-site=mpeg2"), cream, red, 1);
  g_autoptr (Picture) drawn = draw (full, cream, red, 1);
  Picture *results[3];

  for (int i = 0; i < 3; i++) {
    g_autoptr (Rig) rig = rig_new ("method=%s sharpness=%g width=%d height=%d",
        i ? "neural" : "neural-fast", i < 2 ? 0.2 : 0, full.width, full.height);

    rig_allow (rig, "video/x-raw,format=RGBx");
    results[i] = rig_scale (rig, i < 2 ? in : drawn);
  }

  const double gain = find_gain (results[1], results[0], results[2], 0);

  fail_unless (gain > 3.5, "It gains %.2f dB", gain);
  for (int i = 0; i < 3; i++)
    picture_free (results[i]);
}
GST_END_TEST;

void
suite_add_tests (TCase *tests)
{
  tcase_add_loop_test (tests, coloured_lines_are_sharp_at_any_ratio_and_siting,
      0, G_N_ELEMENTS (cases));
  tcase_add_test (tests, soft_chroma_stays_soft);
  tcase_add_loop_test (tests, strong_colours_in_rgb_beat_lanczos, 0, 6);
  tcase_add_test (tests, it_helps_on_the_way_to_rgb);
}
