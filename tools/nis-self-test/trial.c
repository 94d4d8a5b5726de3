/* SPDX-License-Identifier: MIT */

#include "trial.h"

#include <math.h>
#include <string.h>

typedef struct {
  GstElement *element;
  /* Of guint64. */
  GArray *frame, *gpu;
} Times;

void
trial_clear (Trial *trial)
{
  gst_clear_structure (&trial->first);
  gst_clear_structure (&trial->last);
  g_clear_pointer (&trial->picture, gst_sample_unref);
}

static GstPadProbeReturn
note_times (GstPad *pad, GstPadProbeInfo *probe, gpointer data)
{
  Times *times = data;
  g_autoptr (GstStructure) stats = NULL;
  guint64 frame = 0, gpu = 0;

  g_object_get (times->element, "stats", &stats, NULL);
  gst_structure_get_uint64 (stats, "frame-time", &frame);
  gst_structure_get_uint64 (stats, "gpu-time", &gpu);
  g_array_append_val (times->frame, frame);
  g_array_append_val (times->gpu, gpu);
  return GST_PAD_PROBE_OK;
}

static void
set_guide (GstStructure *fields, const char *name, const char *format,
    gsize n_values, float value)
{
  float *values = g_new (float, n_values);
  g_autofree char *format_name = g_strconcat (name, "-format", NULL);

  for (gsize i = 0; i < n_values; i++)
    values[i] = value;

  g_autoptr (GstBuffer) guide =
      gst_buffer_new_wrapped (values, n_values * sizeof *values);

  gst_structure_set (fields, name, GST_TYPE_BUFFER, guide, format_name,
      G_TYPE_STRING, format, NULL);
}

static GstPadProbeReturn
attach_guides (GstPad *pad, GstPadProbeInfo *probe, gpointer fields)
{
  g_autoptr (GstBuffer) picture = probe->data;

  g_signal_emit_by_name (
      GST_PAD_PARENT (pad), "add-guides", picture, fields, &probe->data);
  return GST_PAD_PROBE_OK;
}

/* A wall that drifts by part of a pixel, so that the history is resampled. */
static void
feed_guides (GstElement *element, gsize n_pixels)
{
  g_autoptr (GstPad) input = gst_element_get_static_pad (element, "sink");
  GstStructure *fields = gst_structure_new_empty ("guides");

  set_guide (fields, "motion", "RG32F", 2 * n_pixels, 0.3f);
  set_guide (fields, "depth", "R32F", n_pixels, 1);
  gst_pad_add_probe (input, GST_PAD_PROBE_TYPE_BUFFER, attach_guides, fields,
      (GDestroyNotify) gst_structure_free);
}

static int
compare_times (const void *a, const void *b)
{
  const guint64 *one = a, *other = b;

  return (*one > *other) - (*one < *other);
}

static double
median (GArray *times)
{
  const guint middle = times->len / 2;

  if (times->len == 0)
    return 0;
  g_array_sort (times, compare_times);
  return (double) g_array_index (times, guint64, middle) / GST_MSECOND;
}

/* A warning tells of a lost frame, so it counts as a failure. */
static gboolean
play (GstElement *pipeline, GError **error)
{
  g_autoptr (GstBus) bus = gst_element_get_bus (pipeline);

  gst_element_set_state (pipeline, GST_STATE_PLAYING);

  g_autoptr (GstMessage) end =
      gst_bus_timed_pop_filtered (bus, GST_CLOCK_TIME_NONE,
          GST_MESSAGE_EOS | GST_MESSAGE_ERROR | GST_MESSAGE_WARNING);

  if (GST_MESSAGE_TYPE (end) == GST_MESSAGE_ERROR)
    gst_message_parse_error (end, error, NULL);
  else if (GST_MESSAGE_TYPE (end) == GST_MESSAGE_WARNING)
    gst_message_parse_warning (end, error, NULL);
  return GST_MESSAGE_TYPE (end) == GST_MESSAGE_EOS;
}

gboolean
trial_run (
    Trial *trial, const TrialInput *input, const char *chain, GError **error)
{
  g_autofree char *description =
      g_strdup_printf ("videotestsrc num-buffers=%d %s ! "
                       "video/x-raw,format=%s,width=%d,height=%d ! %s ! "
                       "fakesink name=sink",
          input->n_frames, input->pattern, input->format, input->width,
          input->height, chain);
  g_autoptr (GstElement) pipeline = gst_parse_launch_full (
      description, NULL, GST_PARSE_FLAG_FATAL_ERRORS, error);

  if (!pipeline)
    return FALSE;

  g_autoptr (GstElement) first =
      gst_bin_get_by_name (GST_BIN (pipeline), "first");
  g_autoptr (GstElement) last =
      gst_bin_get_by_name (GST_BIN (pipeline), "last");
  g_autoptr (GstElement) sink =
      gst_bin_get_by_name (GST_BIN (pipeline), "sink");
  g_autoptr (GstPad) output = gst_element_get_static_pad (first, "src");
  g_autoptr (GArray) frame_times = g_array_new (FALSE, FALSE, sizeof (guint64));
  g_autoptr (GArray) gpu_times = g_array_new (FALSE, FALSE, sizeof (guint64));
  Times times = { first, frame_times, gpu_times };

  gst_pad_add_probe (
      output, GST_PAD_PROBE_TYPE_BUFFER, note_times, &times, NULL);
  if (strstr (chain, "method=reconstruct"))
    feed_guides (first, (gsize) input->width * input->height);

  const gboolean played = play (pipeline, error);

  g_object_get (first, "stats", &trial->first, NULL);
  g_object_get (last ? last : first, "stats", &trial->last, NULL);
  g_object_get (sink, "last-sample", &trial->picture, NULL);
  gst_element_set_state (pipeline, GST_STATE_NULL);
  trial->frame_time = median (times.frame);
  trial->gpu_time = median (times.gpu);
  return played;
}

gboolean
trial_hit_a_limit (const GError *error)
{
  return g_error_matches (
             error, GST_LIBRARY_ERROR, GST_LIBRARY_ERROR_SETTINGS) ||
      g_error_matches (error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_SETTINGS);
}

static gboolean
map_picture (GstVideoFrame *frame, GstSample *picture)
{
  GstVideoInfo info;

  return picture &&
      gst_video_info_from_caps (&info, gst_sample_get_caps (picture)) &&
      gst_video_frame_map (
          frame, &info, gst_sample_get_buffer (picture), GST_MAP_READ);
}

/* From 0 to 1. The formats that are tried have samples of one byte or two. */
static double
read_sample (const GstVideoFrame *frame, guint plane, gssize byte, gssize y)
{
  const guint8 *at =
      (guint8 *) frame->data[plane] + y * frame->info.stride[plane] + byte;

  return frame->info.finfo->bits > 8
      ? GST_READ_UINT16_LE (at) / (double) G_MAXUINT16
      : *at / (double) G_MAXUINT8;
}

/* In those formats, plane N starts with component N. */
static double
mean_square_error (const GstVideoFrame *a, const GstVideoFrame *b, guint plane)
{
  const int step = a->info.finfo->bits > 8 ? 2 : 1;
  const int row_bytes = GST_VIDEO_FRAME_COMP_WIDTH (a, plane) *
      GST_VIDEO_FRAME_COMP_PSTRIDE (a, plane);
  const int rows = GST_VIDEO_FRAME_COMP_HEIGHT (a, plane);
  double sum = 0;

  for (int y = 0; y < rows; y++) {
    for (int byte = 0; byte < row_bytes; byte += step) {
      const double difference =
          read_sample (a, plane, byte, y) - read_sample (b, plane, byte, y);

      sum += difference * difference;
    }
  }
  return sum * step / row_bytes / rows;
}

double
trial_compare (const Trial *a, const Trial *b)
{
  GstVideoFrame one, other;
  double worst = 1;

  if (!map_picture (&one, a->picture))
    return 0;
  if (map_picture (&other, b->picture)) {
    if (one.info.finfo == other.info.finfo &&
        one.info.width == other.info.width &&
        one.info.height == other.info.height) {
      worst = 0;
      for (guint i = 0; i < GST_VIDEO_FRAME_N_PLANES (&one); i++)
        worst = fmax (worst, mean_square_error (&one, &other, i));
    }
    gst_video_frame_unmap (&other);
  }
  gst_video_frame_unmap (&one);
  return 10 * log10 (1 / worst);
}
