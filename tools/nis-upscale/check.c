/* SPDX-License-Identifier: MIT */

#include "check.h"

#include "output/details.h"
#include "report.h"
#include "video/decoder.h"
#include "video/pixels.h"

/* Codecs add a packet or two of silence at either end. */
#define SLACK (120 * MILLISECOND)
#define DURATION_SLACK SECOND

/* Reports a loss, and is FALSE. */
#define LOSE(...) (report (__VA_ARGS__), FALSE)

/* What the draft has of one track. */
typedef struct {
  const AVStream *stream;
  guint count;
  int64_t start, end;
  /* Of video. */
  Decoder *decoder;
  AVFrame *first;
} Found;

gboolean
check_reading (const Output *output)
{
  const Input *input = output->input;
  const int64_t promised = input_get_duration (input) - input->start;
  int64_t slack = DURATION_SLACK;
  gboolean is_whole = TRUE, is_read_to_end = FALSE;

  for (guint i = 0; i < output->tracks->len; i++) {
    const Track *track = output->tracks->pdata[i];

    if (track->loss)
      is_whole = LOSE ("%s: %s", track->name, track->loss);
    /* A container need not say how long the last frame is shown. */
    if (stream_is_video (track->in)) {
      slack =
          MAX (slack, 2 * (track->end - track->start) / MAX (track->count, 1));
      is_read_to_end |= !track->is_done;
    }
  }
  if (is_read_to_end && input->source.length == LENGTH_CUT_SHORT)
    report_warning (
        "the file is cut short, after %.2f s", IN_SECONDS (input->end));
  if (is_read_to_end && input->source.length == LENGTH_WHOLE &&
      input->end + slack < promised)
    return LOSE ("only %.2f of its %.2f s could be read",
        IN_SECONDS (input->end), IN_SECONDS (promised));
  return is_whole;
}

static void
keep_first (gpointer data, AVFrame *frame)
{
  Found *found = data;

  if (!found->first)
    found->first = frame_copy (frame);
}

/* By the index of their streams. */
static Found *
read_draft (Input *draft, const Options *options)
{
  const guint n_streams = draft->context->nb_streams;
  g_autoptr (AVPacket) packet = packet_new ();
  Found *all = g_new0 (Found, n_streams);

  for (guint i = 0; i < n_streams; i++) {
    all[i].stream = draft->context->streams[i];
    if (stream_is_video (all[i].stream))
      all[i].decoder = decoder_new (draft, draft->context->streams[i], options,
          (Sink){ keep_first, &all[i] });
  }
  draft->start = 0;
  while (
      input_read (draft, packet) && (guint) packet->stream_index < n_streams) {
    Found *found = &all[packet->stream_index];

    if (found->decoder && !found->first) {
      decoder_feed (found->decoder, packet);
      decoder_feed (found->decoder, NULL);
    }
    if (packet->pts != AV_NOPTS_VALUE) {
      found->start =
          found->count ? MIN (found->start, packet->pts) : packet->pts;
      found->end = MAX (found->end, packet->pts + packet->duration);
    }
    found->count++;
  }
  for (guint i = 0; i < n_streams; i++)
    g_clear_pointer (&all[i].decoder, decoder_free);
  return all;
}

static gboolean
check_times (const Track *track, const Found *found)
{
  /* Y4M has none. */
  if (output_is (track->output, KIND_Y4M) ||
      (ABS (track->start - found->start) <= SLACK &&
          found->end + SLACK >= track->end))
    return TRUE;
  return LOSE (
      "%s runs from %.2f to %.2f s, but was written from %.2f to %.2f s",
      track->name, IN_SECONDS (track->start), IN_SECONDS (track->end),
      IN_SECONDS (found->start), IN_SECONDS (found->end));
}

static gboolean
check_hdr (const Track *track, const Found *found,
    enum AVPacketSideDataType in_stream, enum AVFrameSideDataType in_frame)
{
  if (!stream_get_side_data (track->out, in_stream, NULL) ||
      stream_get_side_data (found->stream, in_stream, NULL) ||
      av_frame_get_side_data (found->first, in_frame))
    return TRUE;
  if (!output_is (track->output, KIND_Y4M | KIND_MOV))
    return LOSE ("%s has lost its HDR10 data", track->name);
  report_warning ("%s holds no HDR10 data for this codec",
      track->output->job->format->extension);
  return TRUE;
}

static gboolean
check_video (const Track *track, const Found *found)
{
  static const char *const orders[] = { "progressive", "top field first",
    "bottom field first" };
  const AVCodecParameters *meant = track->out->codecpar;
  gboolean is_whole = TRUE;

  if (found->count < track->count)
    is_whole = LOSE ("%s: only %u of %u frames were written", track->name,
        found->count, track->count);
  if (!found->first)
    return LOSE ("%s was written, but cannot be decoded", track->name);
  if (pixels_are_yuv (found->first->format) &&
      found->first->color_range != meant->color_range)
    is_whole = LOSE ("%s has %s range, but was written with %s range",
        track->name, av_color_range_name (meant->color_range),
        av_color_range_name (found->first->color_range));
  if (frame_get_fields (found->first) != track->fields)
    is_whole = LOSE ("%s is %s, but was written as %s", track->name,
        orders[track->fields], orders[frame_get_fields (found->first)]);
  return check_hdr (track, found, AV_PKT_DATA_MASTERING_DISPLAY_METADATA,
             AV_FRAME_DATA_MASTERING_DISPLAY_METADATA) &&
      check_hdr (track, found, AV_PKT_DATA_CONTENT_LIGHT_LEVEL,
          AV_FRAME_DATA_CONTENT_LIGHT_LEVEL) &&
      is_whole;
}

static gboolean
check_audio (const Track *track, const Found *found)
{
  const AVCodecParameters *written = found->stream->codecpar;
  const int channels = track->in->codecpar->ch_layout.nb_channels,
            rate = track->out->codecpar->sample_rate;

  if (written->ch_layout.nb_channels < channels)
    return LOSE ("%s has %d channels, but %d were written", track->name,
        channels, written->ch_layout.nb_channels);
  return written->sample_rate == rate ||
      LOSE ("%s has %d Hz, but was written with %d", track->name, rate,
          written->sample_rate);
}

static gboolean
has_language (const AVStream *stream)
{
  const char *language = tags_get (stream->metadata, "language");

  return language && !g_str_equal (language, "und");
}

static gboolean
check_track (const Track *track, const Found *found)
{
  const enum AVMediaType type = track->in->codecpar->codec_type;
  const char *language = tags_get (track->in->metadata, "language");
  gboolean is_whole = TRUE;

  if (!found || found->stream->codecpar->codec_type != type)
    return LOSE ("%s is missing, or not in its place", track->name);
  if (has_language (track->in) && !has_language (found->stream) &&
      !output_is (track->output, KIND_Y4M)) {
    /* QuickTime has only some languages, and MP4 only names of three letters.
     */
    if (output_is (track->output, KIND_MOV) || strlen (language) != 3)
      report_warning ("%s cannot name the language of %s",
          track->output->job->format->extension, track->name);
    else
      is_whole = LOSE ("%s has lost its language", track->name);
  }
  details_compare_track (track, found->stream);
  if (type == AVMEDIA_TYPE_SUBTITLE)
    return (found->count >= track->count ||
               LOSE ("%s: only %u of %u subtitles were written", track->name,
                   found->count, track->count)) &&
        is_whole;
  is_whole &=
      (type == AVMEDIA_TYPE_VIDEO ? check_video : check_audio) (track, found);
  return check_times (track, found) && is_whole;
}

gboolean
check_draft (const Output *output)
{
  Input *draft = input_open (source_of_path (output->job->draft));
  const guint n_streams = draft->context->nb_streams;
  const Found *all = read_draft (draft, output->job->options);
  gboolean is_whole = TRUE;

  for (guint i = 0, next = 0; i < output->tracks->len; i++) {
    const Track *track = output->tracks->pdata[i];

    while (next < n_streams &&
        (details_include (all[next].stream) || all[next].count == 0))
      next++;
    /* MP4 leaves out a track that has nothing in the excerpt. */
    if (track->count > 0)
      is_whole &= check_track (track, next < n_streams ? &all[next++] : NULL);
  }
  if (output_is (output, KIND_Y4M))
    return is_whole;
  details_compare (output, draft->context);
  if (draft->context->nb_chapters < output->context->nb_chapters)
    is_whole = LOSE ("only %u of %u chapters were written",
        draft->context->nb_chapters, output->context->nb_chapters);
  return is_whole;
}
