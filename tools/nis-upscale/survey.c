/* SPDX-License-Identifier: MIT */

#include "survey.h"

#include <errno.h>
#include <fcntl.h>
#include <gst/tag/tag.h>
#include <string.h>
#include <unistd.h>

#include "formats.h"
#include "headers/headers.h"
#include "pipeline.h"
#include "report.h"
#include "source.h"
#include "supervisor.h"

#define VP8_IS_SHOWN 0x10

typedef struct {
  Media *media;
  GstElement *pipeline;
  SurveyMode mode;
  /* Atomic. */
  gboolean has_second_frame;
  /* For what the tracks share. */
  GMutex lock;
} Survey;

typedef struct {
  Survey *survey;
  Track *track;
  GstSegment segment;
  /* Of the first keyframe, before which no frame can be decoded. */
  gboolean has_key;
  GstClockTime key_time;
  guint n_untimed;
} Reading;

static void
read_chapters (Media *media, const GList *entries)
{
  for (; entries; entries = entries->next) {
    const GstTagList *tags = gst_toc_entry_get_tags (entries->data);
    g_autofree char *title = NULL;
    gint64 start = -1, end = -1;

    /* Of several editions, the first. */
    if (gst_toc_entry_is_alternative (entries->data)) {
      read_chapters (media, gst_toc_entry_get_sub_entries (entries->data));
      return;
    }
    if (tags)
      gst_tag_list_get_string_index (tags, GST_TAG_TITLE, 0, &title);
    gst_toc_entry_get_start_stop_times (entries->data, &start, &end);
    media_add_chapter (media, MAX (start, 0), end, title);
    read_chapters (media, gst_toc_entry_get_sub_entries (entries->data));
  }
}

static void
read_tags (Reading *reading, const GstTagList *tags)
{
  Track *track = reading->track;
  GstVideoOrientationMethod orientation;
  g_autofree char *code = NULL;

  if (gst_video_orientation_from_tag ((GstTagList *) tags, &orientation))
    track->orientation = orientation;
  if (gst_tag_list_get_scope (tags) == GST_TAG_SCOPE_GLOBAL) {
    gst_tag_list_insert (
        reading->survey->media->tags, tags, GST_TAG_MERGE_KEEP);
  } else if (!track->language &&
      gst_tag_list_get_string_index (tags, GST_TAG_LANGUAGE_CODE, 0, &code)) {
    const char *language =
        strlen (code) == 3 ? code : gst_tag_get_language_code_iso_639_2B (code);

    if (g_strcmp0 (language, "und") != 0)
      track->language = g_strdup (language);
  }
}

static void
read_event (Reading *reading, GstEvent *event)
{
  Media *media = reading->survey->media;
  g_autoptr (GstToc) contents = NULL;
  GstStreamFlags flags;
  GstTagList *tags;
  GstCaps *caps;

  switch (GST_EVENT_TYPE (event)) {
    case GST_EVENT_STREAM_START:
      gst_event_parse_stream_flags (event, &flags);
      reading->track->is_default = (flags & GST_STREAM_FLAG_SELECT) != 0;
      break;
    case GST_EVENT_CAPS:
      gst_event_parse_caps (event, &caps);
      if (reading->track->n_packets == 0)
        gst_caps_replace (&reading->track->caps, caps);
      break;
    case GST_EVENT_SEGMENT:
      gst_event_copy_segment (event, &reading->segment);
      break;
    case GST_EVENT_TAG:
      gst_event_parse_tag (event, &tags);
      read_tags (reading, tags);
      break;
    case GST_EVENT_TOC:
      gst_event_parse_toc (event, &contents, NULL);
      if (media->chapters->len == 0)
        read_chapters (media, gst_toc_get_entries (contents));
      break;
    default:
      break;
  }
}

/* Whether a decoder makes a picture of it. */
static gboolean
is_frame (Reading *reading, GstBuffer *packet)
{
  guint8 first = 0;

  if (!reading->has_key &&
      !GST_BUFFER_FLAG_IS_SET (packet, GST_BUFFER_FLAG_DELTA_UNIT)) {
    reading->has_key = TRUE;
    reading->key_time =
        GST_BUFFER_PTS_IS_VALID (packet) ? GST_BUFFER_PTS (packet) : 0;
  }
  gst_buffer_extract (packet, 0, &first, 1);
  return reading->has_key && GST_BUFFER_PTS (packet) >= reading->key_time &&
      !GST_BUFFER_FLAG_IS_SET (packet, GST_BUFFER_FLAG_DECODE_ONLY) &&
      (first & VP8_IS_SHOWN ||
          !g_str_equal (caps_get_name (reading->track->caps), "video/x-vp8"));
}

static gboolean
is_only_header (GstBuffer *packet)
{
  return GST_BUFFER_FLAG_IS_SET (packet, GST_BUFFER_FLAG_HEADER) &&
      (gint64) GST_BUFFER_DURATION (packet) <= 0;
}

/* FALSE if it lies outside what is played. One with no time follows the last.
 */
static gboolean
place_packet (const Reading *reading, GstBuffer *packet, GstClockTime *start,
    GstClockTime *end)
{
  const GstSegment *segment = &reading->segment;
  const GstClockTime time = GST_BUFFER_PTS_IS_VALID (packet)
      ? GST_BUFFER_PTS (packet)
      : GST_BUFFER_DTS (packet);
  const GstClockTime length =
      GST_BUFFER_DURATION_IS_VALID (packet) ? GST_BUFFER_DURATION (packet) : 0;

  if (!GST_CLOCK_TIME_IS_VALID (time)) {
    *start = reading->track->end;
    *end = *start + length;
    return TRUE;
  }
  if (!gst_segment_clip (
          segment, GST_FORMAT_TIME, time, time + length, start, end))
    return FALSE;
  *start = gst_segment_to_running_time (segment, GST_FORMAT_TIME, *start);
  *end = gst_segment_to_running_time (segment, GST_FORMAT_TIME, *end);
  return GST_CLOCK_TIME_IS_VALID (*start) && GST_CLOCK_TIME_IS_VALID (*end);
}

static void
read_packet (Reading *reading, GstBuffer *packet)
{
  Track *track = reading->track;
  GstClockTime start, end;

  /* An image for which there is no parser comes as the file's bytes. */
  if (reading->segment.format != GST_FORMAT_TIME) {
    track->n_packets = 1;
    track->start = 0;
    return;
  }
  if (gst_buffer_get_size (packet) == 0 ||
      (track->kind == TRACK_VIDEO ? !is_frame (reading, packet)
                                  : is_only_header (packet)) ||
      !place_packet (reading, packet, &start, &end))
    return;

  track->n_packets++;
  /* flacparse does not mark all of its headers. */
  if (track->kind != TRACK_AUDIO || end > start ||
      GST_BUFFER_PTS_IS_VALID (packet))
    track->start = MIN (track->start, start);
  track->end = MAX (track->end, end);
  if (track->kind == TRACK_VIDEO) {
    g_array_append_val (track->times, start);
    reading->n_untimed += !GST_BUFFER_PTS_IS_VALID (packet);
    track->lacks_pts = 2 * reading->n_untimed > track->n_packets;
    if (track->n_packets > 1)
      g_atomic_int_set (&reading->survey->has_second_frame, TRUE);
  } else if (track->kind == TRACK_SUBTITLES) {
    GstBuffer *cue = gst_buffer_copy_deep (packet);

    GST_BUFFER_PTS (cue) = GST_BUFFER_DTS (cue) = start;
    GST_BUFFER_DURATION (cue) = end - start;
    g_ptr_array_add (track->cues, cue);
  }
}

static GstPadProbeReturn
on_data (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  Reading *reading = data;
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&reading->survey->lock);

  if (info->type & GST_PAD_PROBE_TYPE_BUFFER)
    read_packet (reading, info->data);
  else if (info->type & GST_PAD_PROBE_TYPE_BUFFER_LIST)
    for (guint i = 0; i < gst_buffer_list_length (info->data); i++)
      read_packet (reading, gst_buffer_list_get (info->data, i));
  else
    read_event (reading, info->data);
  return GST_PAD_PROBE_OK;
}

static void
on_stream (GstPad *pad, const char *id, gpointer data)
{
  Survey *survey = data;
  GstElement *bin = pipeline_add (survey->pipeline,
      "fakesink sync=false async=false enable-last-sample=false");
  g_autoptr (GstPad) sink = gst_element_get_static_pad (bin, "sink");
  Reading *reading = g_new0 (Reading, 1);
  GstCaps *caps = pad_get_caps (pad);

  g_mutex_lock (&survey->lock);
  *reading = (Reading){ survey,
    media_add_track (survey->media, caps_get_kind (caps), g_strdup (id)) };
  reading->track->caps = caps;
  reading->track->number = g_ascii_strtoull (id, NULL, 10);
  g_mutex_unlock (&survey->lock);

  gst_pad_add_probe (
      sink, GST_PAD_PROBE_TYPE_DATA_DOWNSTREAM, on_data, reading, g_free);
  pipeline_attach (bin, pad);
}

static gboolean
should_go_on (gpointer data)
{
  Survey *survey = data;

  if (survey->mode != SURVEY_DRAFT && supervisor_is_interrupted ())
    report_failure ("interrupted before the first frame");
  return survey->mode != SURVEY_START ||
      !g_atomic_int_get (&survey->has_second_frame);
}

static int
compare_times (gconstpointer a, gconstpointer b)
{
  const GstClockTime *one = a, *other = b;

  return (*one > *other) - (*one < *other);
}

/* The demuxers number their streams with leading zeros. */
static int
compare_tracks (gconstpointer a, gconstpointer b)
{
  return strcmp ((*(Track *const *) a)->id, (*(Track *const *) b)->id);
}

static void
finish_tracks (Media *media)
{
  g_ptr_array_sort (media->tracks, compare_tracks);
  for (guint i = media->tracks->len; i-- > 0;) {
    Track *track = media->tracks->pdata[i];

    g_array_sort (track->times, compare_times);
    track->start = MIN (track->start, track->end);
    if (media->exif)
      track->orientation = exif_get_orientation (media->exif);
    if (track->n_packets == 0)
      g_ptr_array_remove_index (media->tracks, i);
  }
}

Media *
survey (const char *path, SurveyMode mode)
{
  g_autoptr (GstElement) pipeline = pipeline_new ();
  Survey state = { media_new (), pipeline, mode };
  Media *media = state.media;
  /* A sequence has no header to read. */
  const int fd =
      open (path_is_exr (path) ? "/dev/null" : path, O_RDONLY | O_CLOEXEC);

  if (fd < 0)
    report_failure ("%s", g_strerror (errno));
  mp4_read_file (media, fd);
  matroska_read_file (media, fd);
  avi_read_file (media, fd);
  still_read_file (media, fd);

  g_mutex_init (&state.lock);
  source_add (pipeline, path, media, on_stream, &state);
  pipeline_run (pipeline, should_go_on, &state);
  g_mutex_clear (&state.lock);

  mp4_read_tracks (media, fd);
  matroska_read_tracks (media, fd);
  finish_tracks (media);
  close (fd);
  return media;
}
