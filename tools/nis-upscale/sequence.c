/* SPDX-License-Identifier: MIT */

#include "sequence.h"

#include <string.h>

#include "pipeline.h"
#include "report.h"

static struct {
  const Options *options;
  const char *path;
  GStrv frames;
} opened;

typedef struct {
  char *folder;
  /* What is before the number, its least digits, and what is after it. */
  GStrv parts;
} Pattern;

static char *
name_frame (const Pattern *pattern, guint64 number)
{
  const int digits = (int) g_ascii_strtoull (pattern->parts[1], NULL, 10);

  return g_strdup_printf ("%s%0*" G_GUINT64_FORMAT "%s", pattern->parts[0],
      digits, number, pattern->parts[2]);
}

/* Returns how many files there are. */
static guint64
find_range (const Pattern *pattern, GDir *folder, guint64 *first, guint64 *last)
{
  guint64 count = 0;

  for (const char *name; (name = g_dir_read_name (folder));) {
    if (!g_str_has_prefix (name, pattern->parts[0]))
      continue;

    const guint64 number =
        g_ascii_strtoull (name + strlen (pattern->parts[0]), NULL, 10);
    g_autofree char *expected = name_frame (pattern, number);

    if (g_str_equal (name, expected)) {
      *first = count++ ? MIN (*first, number) : number;
      *last = MAX (*last, number);
    }
  }
  return count;
}

static GStrv
list_frames (const Pattern *pattern, GError **error)
{
  g_autoptr (GDir) folder = g_dir_open (pattern->folder, 0, error);
  g_autoptr (GStrvBuilder) paths = g_strv_builder_new ();
  guint64 first = 0, last = 0;

  if (!folder)
    return NULL;
  if (find_range (pattern, folder, &first, &last) == 0) {
    g_set_error (
        error, G_FILE_ERROR, G_FILE_ERROR_NOENT, "no file has such a name");
    return NULL;
  }
  for (guint64 i = 0; i <= last - first; i++) {
    g_autofree char *name = name_frame (pattern, first + i);
    g_autofree char *path = g_build_filename (pattern->folder, name, NULL);

    if (!g_file_test (path, G_FILE_TEST_EXISTS)) {
      g_autofree char *shown = g_filename_display_name (name);

      g_set_error (error, G_FILE_ERROR, G_FILE_ERROR_NOENT,
          "%s is missing, and there are later frames", shown);
      return NULL;
    }
    g_strv_builder_add (paths, path);
  }
  return g_strv_builder_end (paths);
}

GStrv
sequence_list (const char *path, GError **error)
{
  g_autofree char *folder = g_path_get_dirname (path);
  g_autofree char *name = g_path_get_basename (path);
  g_auto (GStrv) parts =
      g_regex_split_simple ("%(0\\d|)d", name, G_REGEX_RAW, 0);

  if (g_strv_length (parts) != 3 || g_file_test (path, G_FILE_TEST_EXISTS))
    return g_strdupv ((char *[]){ (char *) path, NULL });
  return list_frames (&(Pattern){ folder, parts }, error);
}

void
sequence_open (const char *path, const Options *options)
{
  g_autoptr (GstElementFactory) factory =
      gst_element_factory_find ("nisexrdec");
  g_autoptr (GError) error = NULL;

  if (!factory)
    report_failure ("the GStreamer element nisexrdec is not installed, or was "
                    "built without OpenEXR");
  gst_plugin_feature_set_rank (
      GST_PLUGIN_FEATURE (factory), GST_RANK_PRIMARY + 1);
  opened.options = options;
  opened.path = path;
  opened.frames = sequence_list (path, &error);
  if (error)
    report_failure ("%s", error->message);
}

static GstClockTime
time_of_frame (guint index)
{
  return gst_util_uint64_scale (index,
      GST_SECOND * opened.options->rate_seconds, opened.options->rate_frames);
}

static void
give_frame (GstElement *source, guint wanted, guint *index)
{
  g_autoptr (GError) error = NULL;
  GstFlowReturn flow;
  char *bytes;
  gsize size;

  if (!opened.frames[*index]) {
    g_signal_emit_by_name (source, "end-of-stream", &flow);
    return;
  }
  if (!g_file_get_contents (opened.frames[*index], &bytes, &size, &error))
    report_failure ("%s", error->message);

  g_autoptr (GstBuffer) packet = gst_buffer_new_wrapped (bytes, size);

  GST_BUFFER_PTS (packet) = time_of_frame (*index);
  GST_BUFFER_DURATION (packet) =
      time_of_frame (++*index) - GST_BUFFER_PTS (packet);
  g_signal_emit_by_name (source, "push-buffer", packet, &flow);
}

GstElement *
sequence_add_source (GstElement *pipeline, const char *path)
{
  if (g_strcmp0 (path, opened.path) != 0)
    return NULL;

  GstElement *bin = pipeline_add (pipeline,
      "appsrc name=files format=time ! capsfilter "
      "caps=image/x-exr,framerate=%d/%d",
      opened.options->rate_frames, opened.options->rate_seconds);
  guint *index = g_new0 (guint, 1);

  g_object_set_data_full (G_OBJECT (bin), "index", index, g_free);
  g_signal_connect (
      bin_get (bin, "files"), "need-data", G_CALLBACK (give_frame), index);
  bin_watch (bin, "files", "src");
  return bin;
}

static void
set_up_decoder (GstBin *bin, GstElement *element, gpointer unused)
{
  if (!g_str_equal (G_OBJECT_TYPE_NAME (element), "GstNisExrDec"))
    return;
  g_object_set (element, "exposure", opened.options->exposure, NULL);
  if (opened.options->tone_curve)
    gst_util_set_object_arg (
        G_OBJECT (element), "tone-curve", opened.options->tone_curve);
}

void
sequence_prepare_decoder (GstElement *decodebin)
{
  if (opened.path)
    g_signal_connect (
        decodebin, "element-added", G_CALLBACK (set_up_decoder), NULL);
}
