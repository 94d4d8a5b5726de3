/* SPDX-License-Identifier: MIT */

/* Copies subtitles where the container takes their kind, and else their text.
 */

#include <string.h>

#include "branch.h"
#include "report.h"
#include "source.h"

#define TEXT "text/x-raw,format=utf8"
/* In a line of ASS, the text comes after this many commas. */
#define ASS_FIELDS 8

static gboolean
is_ass (const Track *track)
{
  return g_str_has_suffix (caps_get_name (track->caps), "/x-ass") ||
      g_str_has_suffix (caps_get_name (track->caps), "/x-ssa");
}

static gboolean
is_text (const Track *track)
{
  return g_str_equal (caps_get_name (track->caps), "text/x-raw") ||
      track->is_webvtt;
}

GstCaps *
subtitles_choose_caps (
    const Track *track, const Media *media, const Format *format)
{
  g_autofree char *name = track_describe (track, media);

  if (is_text (track))
    return gst_caps_from_string (TEXT);
  if (format->kind == KIND_MATROSKA &&
      (is_ass (track) ||
          g_str_equal (caps_get_name (track->caps), "subpicture/x-dvd")))
    return gst_caps_ref (track->caps);
  if (is_ass (track)) {
    report_warning ("%s holds no styles, so %s keeps only its text",
        format->extension, name);
    return gst_caps_from_string (TEXT);
  }
  report_warning ("leaving out %s, as %s cannot be written into %s", name,
      caps_get_name (track->caps), format->extension);
  return NULL;
}

static void
remove_matches (GString *text, const char *pattern)
{
  g_autoptr (GRegex) regex = g_regex_new (pattern, 0, 0, NULL);
  g_autofree char *rest =
      g_regex_replace_literal (regex, text->str, -1, 0, "", 0, NULL);

  g_string_assign (text, rest);
}

/* With the tags that SubRip has, such as <i>. */
static GString *
read_text (const Track *track, GstBuffer *cue)
{
  static const char *const escapes[][2] = { { "&lt;", "<" }, { "&gt;", ">" },
    { "&quot;", "\"" }, { "&apos;", "'" }, { "&#39;", "'" }, { "&amp;", "&" } };
  g_autofree char *bytes = g_malloc0 (gst_buffer_get_size (cue) + 1);
  const char *format = gst_structure_get_string (
      gst_caps_get_structure (track->caps, 0), "format");

  gst_buffer_extract (cue, 0, bytes, gst_buffer_get_size (cue));

  g_autofree char *valid = g_utf8_make_valid (bytes, -1);
  GString *text = g_string_new (valid);

  if (is_ass (track)) {
    remove_matches (text, "^([^,]*,){" G_STRINGIFY (ASS_FIELDS) "}|{[^}]*}");
    g_string_replace (text, "\\N", "\n", 0);
    g_string_replace (text, "\\h", " ", 0);
  }
  /* In WebM, its name and its settings come first. */
  if (track->is_webvtt)
    remove_matches (text, "^[^\\n]*\\n[^\\n]*\\n");
  for (gsize i = 0; i < G_N_ELEMENTS (escapes) &&
       (track->is_webvtt || g_strcmp0 (format, "pango-markup") == 0);
       i++)
    g_string_replace (text, escapes[i][0], escapes[i][1], 0);
  return text;
}

static GstBuffer *
make_text_cue (const Branch *branch, GstBuffer *cue)
{
  GString *text = read_text (branch->track, cue);

  if (branch->job->format->kind == KIND_MP4)
    remove_matches (text, "</?[a-zA-Z][^<>]*>");
  if (branch->job->format->kind == KIND_WEBM) {
    g_string_replace (text, "&", "&amp;", 0);
    g_string_prepend (text, "\n\n");
  }

  g_autoptr (GBytes) bytes = g_string_free_to_bytes (text);
  GstBuffer *made = gst_buffer_new_wrapped_bytes (bytes);

  gst_buffer_copy_into (made, cue, GST_BUFFER_COPY_TIMESTAMPS, 0, -1);
  return made;
}

void
subtitles_connect (Branch *branch, GstCaps *caps)
{
  GstElement *bin = pipeline_add (
      branch->pipeline, "appsrc name=cues format=time max-bytes=0");
  GstElement *source = bin_get (bin, "cues");
  g_autoptr (GstPad) end = gst_element_get_static_pad (bin, "src");
  const GPtrArray *cues = branch->track->cues;
  GstFlowReturn flow;

  g_object_set (source, "caps", caps, NULL);
  gst_pad_link_full (end, branch->target, GST_PAD_LINK_CHECK_NOTHING);
  for (guint i = 0; i < cues->len; i++) {
    g_autoptr (GstBuffer) cue = g_str_equal (caps_get_name (caps), "text/x-raw")
        ? make_text_cue (branch, cues->pdata[i])
        : gst_buffer_copy (cues->pdata[i]);

    /* MP4 shows one at a time. */
    if (branch->job->format->kind == KIND_MP4 && i + 1 < cues->len)
      GST_BUFFER_DURATION (cue) = MIN (GST_BUFFER_DURATION (cue),
          MAX (GST_BUFFER_PTS (cues->pdata[i + 1]), GST_BUFFER_PTS (cue)) -
              GST_BUFFER_PTS (cue));
    g_signal_emit_by_name (source, "push-buffer", cue, &flow);
  }
  g_signal_emit_by_name (source, "end-of-stream", &flow);
}
