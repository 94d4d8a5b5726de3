/* SPDX-License-Identifier: MIT */

#include "check.h"

#include "report.h"
#include "survey.h"

/* Codecs add a packet or two of silence at either end. */
#define SLACK (120 * GST_MSECOND)
#define DURATION_SLACK GST_SECOND

#define SECONDS(time) ((double) (time) / GST_SECOND)
/* Reports a loss, and is FALSE. */
#define LOSE(...) (report (__VA_ARGS__), FALSE)

static int
get_channels (const Track *track)
{
  int channels = 0;

  gst_structure_get_int (
      gst_caps_get_structure (track->caps, 0), "channels", &channels);
  return channels;
}

/* Each field may have been a packet of its own. */
static guint
count_frames (const Track *track)
{
  const char *mode = gst_structure_get_string (
      gst_caps_get_structure (track->caps, 0), "interlace-mode");

  return mode && !g_str_equal (mode, "progressive") ? track->n_packets / 2
                                                    : track->n_packets;
}

static gboolean
check_frames (const Media *input, const Track *before, const Track *after,
    const char *name)
{
  const guint counted = count_frames (before);
  /* The packet at the cut is only a part of one. */
  const guint expected =
      MAX (before->n_decoded, counted - (input->is_cut_short && counted > 0));
  gboolean is_whole = TRUE;

  if (before->n_decoded < expected)
    is_whole = LOSE ("%s: only %u of %u frames could be decoded", name,
        before->n_decoded, expected);
  if (after->n_packets < before->n_decoded)
    is_whole = LOSE ("%s: only %u of %u frames were written", name,
        after->n_packets, before->n_decoded);
  return is_whole;
}

static gboolean
check_times (const Track *before, const Track *after, const char *name)
{
  /* A container need not say how long the last frame is shown. */
  const gboolean by_frames = before->kind == TRACK_VIDEO &&
      before->times->len > 0 && after->times->len > 0;
  const GstClockTime slack =
      SLACK + (before->lacks_pts ? 3 * track_get_interval (before, NULL) : 0);
  const GstClockTime end = by_frames
      ? g_array_index (before->times, GstClockTime, before->times->len - 1)
      : before->end;

  if (ABS (GST_CLOCK_DIFF (before->start, after->start)) <= (gint64) slack &&
      after->end + slack >= end)
    return TRUE;
  return LOSE (
      "%s runs from %.2f to %.2f s, but was written from %.2f to %.2f s", name,
      SECONDS (before->start), SECONDS (before->end), SECONDS (after->start),
      SECONDS (after->end));
}

static gboolean
check_hdr (const Track *before, const Track *after, const char *name)
{
  static const char *const fields[] = { "mastering-display-info",
    "content-light-level" };

  for (gsize i = 0; i < G_N_ELEMENTS (fields); i++) {
    if (gst_structure_has_field (
            gst_caps_get_structure (before->caps, 0), fields[i]) &&
        !gst_structure_has_field (
            gst_caps_get_structure (after->caps, 0), fields[i]))
      return LOSE ("%s has lost its %s", name, fields[i]);
  }
  return TRUE;
}

static gboolean
check_track (const Media *input, const Track *before, const Track *after)
{
  g_autofree char *name = track_describe (before, input);
  gboolean is_whole = TRUE;

  if (!after || after->kind != before->kind)
    return LOSE ("%s is missing, or not in its place", name);
  if (before->language && g_strcmp0 (before->language, after->language) != 0)
    is_whole = LOSE ("%s has lost its language", name);
  if (get_channels (after) < get_channels (before))
    is_whole = LOSE ("%s has %d channels, but %d were written", name,
        get_channels (before), get_channels (after));
  if (before->kind == TRACK_SUBTITLES) {
    if (after->n_packets < before->n_packets)
      return LOSE ("%s: only %u of %u subtitles were written", name,
          after->n_packets, before->n_packets);
    return is_whole;
  }
  if (before->kind == TRACK_VIDEO) {
    is_whole &= check_frames (input, before, after, name);
    is_whole &= check_hdr (before, after, name);
  }
  return check_times (before, after, name) && is_whole;
}

/* The same demuxer has read the input both times, so only the header can show
 * that it stopped early. */
static gboolean
check_reading (const Media *input)
{
  const Track *video = media_find_kind (input, TRACK_VIDEO);
  const GstClockTime end = media_get_end (input);
  GstClockTime slack = DURATION_SLACK;

  for (guint i = 1; i < video->times->len; i++)
    slack = MAX (slack,
        g_array_index (video->times, GstClockTime, i) -
            g_array_index (video->times, GstClockTime, i - 1));
  if (input->is_cut_short)
    report_warning ("the file is cut short, after %.2f s", SECONDS (end));
  if (!input->is_whole || video->times->len < 2 ||
      end + slack >= input->duration)
    return TRUE;
  return LOSE ("only %.2f of its %.2f s could be read", SECONDS (end),
      SECONDS (input->duration));
}

static gboolean
check_video (const Media *input, const GPtrArray *kept, const Media *draft)
{
  gboolean is_whole = check_reading (input);

  for (guint i = 0; i < kept->len; i++)
    is_whole &= check_track (input, kept->pdata[i],
        i < draft->tracks->len ? draft->tracks->pdata[i] : NULL);
  if (draft->chapters->len < input->chapters->len)
    is_whole = LOSE ("only %u of %u chapters were written",
        draft->chapters->len, input->chapters->len);
  return is_whole;
}

gboolean
check_draft (const Job *job, const Media *input, const GPtrArray *kept)
{
  g_autoptr (Media) draft = survey (job->draft, SURVEY_DRAFT);

  if (job->format->muxer)
    return check_video (input, kept, draft);
  if (!media_find_kind (draft, TRACK_VIDEO))
    return LOSE ("the picture is missing");
  if (input->profile && !draft->profile)
    report_warning (
        "leaving out its colour profile, which is not for such pixels");
  return job->format->kind != KIND_PNG || draft->depth >= input->depth ||
      LOSE ("it has %d bits, but its decoder gives only %d", input->depth,
          draft->depth);
}
