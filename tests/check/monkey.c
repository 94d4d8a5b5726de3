/* SPDX-License-Identifier: MIT */

/* A playing pipeline under random changes of caps, properties, position and
 * state. NIS_SEED and NIS_ROUNDS make it go elsewhere, and further. */

#include "core/picture/format.h"
#include "support/rig.h"

typedef struct {
  GRand *random;
  GstElement *pipeline, *element;
  /* Its frames are then progressive, and have guides. */
  gboolean is_rendered;
  int frames;
} Monkey;

static int
pick (Monkey *monkey, int low, int high)
{
  return g_rand_int_range (monkey->random, low, high + 1);
}

/* The source is white, so whatever the settings, some of the output is. */
static void
check_frame (GstElement *sink, GstBuffer *buffer, GstPad *pad, Monkey *monkey)
{
  g_autoptr (GstCaps) caps = gst_pad_get_current_caps (pad);
  g_autoptr (Picture) out =
      picture_from_buffer (buffer, video_info_of_caps (caps));
  double brightest = 0;

  EACH_SAMPLE (&out->planes[0], x, y)
    brightest = MAX (brightest, SAMPLE (&out->planes[0], x, y));
  g_assert_cmpfloat (brightest, >, 0.9 * picture_max_code (out, 0));
  g_atomic_int_inc (&monkey->frames);
}

static void
set_guide (GstStructure *fields, const char *name, const char *format,
    gsize n_values, float value)
{
  g_autofree char *format_name = g_strconcat (name, "-format", NULL);
  float *values = g_new (float, n_values);
  g_autoptr (GstBuffer) guide =
      gst_buffer_new_wrapped (values, n_values * sizeof *values);

  while (n_values--)
    values[n_values] = value;
  gst_structure_set (fields, name, GST_TYPE_BUFFER, guide, format_name,
      G_TYPE_STRING, format, NULL);
}

static GstPadProbeReturn
add_guides (GstPad *pad, GstPadProbeInfo *probe, gpointer element)
{
  g_autoptr (GstCaps) caps = gst_pad_get_current_caps (pad);
  g_autoptr (GstStructure) fields = gst_structure_new_empty ("guides");
  g_autoptr (GstBuffer) picture = probe->data;
  const GstVideoInfo info = video_info_of_caps (caps);
  const gsize n_pixels = (gsize) info.width * info.height;

  set_guide (fields, "radiance", "RGB32F", 3 * n_pixels, 1);
  set_guide (fields, "motion", "RG32F", 2 * n_pixels, -1.4f);
  set_guide (fields, "depth", "R32F", n_pixels, 5);
  g_signal_emit_by_name (element, "add-guides", picture, fields, &probe->data);
  return GST_PAD_PROBE_OK;
}

static void
set_caps (Monkey *monkey, const char *name, char *text)
{
  gst_util_set_object_arg (
      G_OBJECT (pipeline_get (monkey->pipeline, name)), "caps", text);
  g_free (text);
}

static void
change_input (Monkey *monkey)
{
  const char *format = nis_format_nth (pick (monkey, 0, 23))->name;
  const int width = pick (monkey, 1, 90), height = pick (monkey, 1, 90);

  /* videotestsrc cannot draw fields of just any height. */
  set_caps (monkey, "in",
      pick (monkey, 0, 3) || monkey->is_rendered
          ? g_strdup_printf (
                "video/"
                "x-raw,format=%s,width=%d,height=%d,interlace-mode=progressive",
                format, width, height)
          : g_strdup_printf (
                "video/"
                "x-raw,format=%s,width=%d,height=%d,interlace-mode=interleaved",
                format, width, GST_ROUND_UP_4 (height)));
}

/* The properties and the caps take turns, so that they never conflict. */
static void
change_output (Monkey *monkey)
{
  const int way = pick (monkey, 0, 3), width = pick (monkey, 1, 150),
            height = pick (monkey, 1, 150);

  set_caps (monkey, "out", g_strdup ("video/x-raw"));
  g_object_set (monkey->element, "scale", way == 1 ? width / 50.0 : 0, "width",
      way == 2 ? width : 0, "height", way == 2 ? height : 0, NULL);
  if (way == 3)
    set_caps (monkey, "out",
        g_strdup_printf (
            "video/x-raw,width=%d,height=%d,pixel-aspect-ratio=1/1", width,
            height));
}

static void
change_look (Monkey *monkey)
{
  const double sharpness = pick (monkey, 0, 2) / 2.0;
  const int borders = pick (monkey, 0, 1), hdr_mode = pick (monkey, 0, 3),
            view = pick (monkey, 0, 1), threads = pick (monkey, 0, 4);
  const int usual = monkey->is_rendered ? 3 : 0;
  const int method =
      pick (monkey, 0, 1) ? usual : pick (monkey, usual ? 0 : 1, 2);
  const double denoise = pick (monkey, 0, 1) ? 0 : pick (monkey, 1, 4) / 2.0;
  const double repair = pick (monkey, 0, 2) ? 0 : pick (monkey, 1, 4) / 2.0;
  const gboolean temporal = pick (monkey, 0, 1);
  const double noise_level = pick (monkey, 0, 1) ? 0 : pick (monkey, 1, 64);

  g_object_set (monkey->element, "sharpness", sharpness, "add-borders", borders,
      "hdr-mode", hdr_mode, "debug-view", view, "n-threads", threads, "method",
      method, "denoise", denoise, "noise-level", noise_level, "repair", repair,
      "temporal", temporal, NULL);
}

static void
seek (Monkey *monkey)
{
  fail_unless (gst_element_seek_simple (monkey->pipeline, GST_FORMAT_TIME,
      GST_SEEK_FLAG_FLUSH, pick (monkey, 0, 100) * GST_SECOND));
}

static void
change_state (Monkey *monkey)
{
  gst_element_set_state (
      monkey->pipeline, pick (monkey, GST_STATE_NULL, GST_STATE_PAUSED));
  gst_element_set_state (monkey->pipeline, GST_STATE_PLAYING);
}

static void
await_frames (Monkey *monkey)
{
  g_autoptr (GstBus) bus = gst_element_get_bus (monkey->pipeline);
  const int wanted = g_atomic_int_get (&monkey->frames) + 2;

  while (g_atomic_int_get (&monkey->frames) < wanted) {
    bus_expect_no_complaint (bus);
    g_usleep (200);
  }
}

GST_START_TEST (the_picture_survives_anything)
{
  static void (*const actions[]) (Monkey *) = { change_input, change_output,
    change_look, seek, change_state };
  g_autoptr (GRand) random =
      g_rand_new_with_seed (suite_get_number ("NIS_SEED", 1));
  g_autoptr (Rig) keeps_the_device = rig_new (" ");
  Monkey monkey = { random,
    pipeline_new ("videotestsrc pattern=white ! capsfilter name=in "
                  "caps-change-mode=delayed "
                  "caps=video/x-raw,format=NV12,width=32,height=32 ! "
                  "nisscale name=nis qos=false ! capsfilter name=out "
                  "caps-change-mode=delayed caps=video/x-raw ! fakesink "
                  "name=sink signal-handoffs=true"),
    .is_rendered = __i__ };
  const int n_rounds = suite_is_on_vulkan () ? 40 : 1000;

  monkey.element = pipeline_get (monkey.pipeline, "nis");
  if (monkey.is_rendered) {
    g_autoptr (GstPad) input =
        gst_element_get_static_pad (monkey.element, "sink");

    gst_util_set_object_arg (
        G_OBJECT (monkey.element), "method", "reconstruct");
    gst_pad_add_probe (
        input, GST_PAD_PROBE_TYPE_BUFFER, add_guides, monkey.element, NULL);
  }
  g_signal_connect (pipeline_get (monkey.pipeline, "sink"), "handoff",
      G_CALLBACK (check_frame), &monkey);
  gst_element_set_state (monkey.pipeline, GST_STATE_PLAYING);
  for (int i = suite_get_number ("NIS_ROUNDS", n_rounds); i > 0; i--) {
    await_frames (&monkey);
    actions[pick (&monkey, 0, G_N_ELEMENTS (actions) - 1)](&monkey);
  }
  await_frames (&monkey);
  pipeline_free (monkey.pipeline);
}
GST_END_TEST;

void
suite_add_tests (TCase *tests)
{
  tcase_add_loop_test (tests, the_picture_survives_anything, 0, 2);
}
