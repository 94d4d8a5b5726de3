/* SPDX-License-Identifier: MIT */

#include "input/input.h"

#include "report.h"
#include "supervisor.h"

#define MAX_RECORDED (192 << 20)
/* Where broadcasts or DVD cells were joined, times jump back, or far ahead. */
#define MAX_STEP_BACK (100 * MILLISECOND)
#define MAX_STEP_AHEAD (10 * SECOND)
/* A start that is no further below 0 is only a codec's delay. */
#define MAX_CODEC_DELAY (SECOND / 2)

/* Of one stream. */
typedef struct {
  gboolean runs;
  int64_t shift, next;
} Clock;

gboolean
input_is_a (const Input *input, const char *demuxer)
{
  return av_match_name (demuxer, input->context->iformat->name);
}

gboolean
stream_is_video (const AVStream *stream)
{
  return stream->codecpar->codec_type == AVMEDIA_TYPE_VIDEO &&
      !(stream->disposition & AV_DISPOSITION_ATTACHED_PIC);
}

static int
is_interrupted (void *unused)
{
  return supervisor_is_interrupted ();
}

static const AVInputFormat *
find_demuxer (const Source *source)
{
  const AVInputFormat *demuxer = NULL;
  AVIOContext *file = source->pipe;

  if (!file)
    libav_check (
        avio_open (&file, source->url, AVIO_FLAG_READ), "it cannot be opened");
  av_probe_input_buffer2 (file, &demuxer, source->url, NULL, 0, 0);
  if (!source->pipe)
    avio_close (file);
  return demuxer;
}

static void
refuse (const Source *source, int result)
{
  g_autofree char *cause = libav_explain (result);

  supervisor_fail_if_interrupted ();
  if (!source->pipe && !source->demuxer && !find_demuxer (source))
    report_failure (
        "FFmpeg has nothing that reads %s", source_guess_type (source));
  report_failure ("it has no playable streams: %s", cause);
}

/* FFmpeg knows WebVTT by its name in WebM, but not by that in Matroska. */
static void
identify_webvtt (AVCodecParameters *parameters)
{
  const Bytes header = { parameters->extradata, parameters->extradata_size };

  if (parameters->codec_type == AVMEDIA_TYPE_SUBTITLE &&
      parameters->codec_id == AV_CODEC_ID_NONE &&
      (BYTES_MATCH (header, 0, "WEBVTT") || BYTES_MATCH (header, 3, "WEBVTT")))
    parameters->codec_id = AV_CODEC_ID_WEBVTT;
}

/* A DVD has no list of its tracks, and subtitles may first come after an hour.
 */
static void
find_late_streams (AVFormatContext *context)
{
  context->flags |= AVFMT_FLAG_NOBUFFER;
  context->probesize = context->max_analyze_duration = G_MAXINT64 / 2;
  libav_check (avformat_find_stream_info (context, NULL), "it cannot be read");
  context->flags &= ~AVFMT_FLAG_NOBUFFER;
  libav_check (av_seek_frame (context, -1, 0, AVSEEK_FLAG_BYTE),
      "it cannot be read again");
}

static void
open_context (Input *input)
{
  const Source *source = &input->source;
  AVDictionary *options = NULL;

  avformat_close_input (&input->context);
  input->context = avformat_alloc_context ();
  input->context->pb = source->pipe;
  input->context->interrupt_callback.callback = is_interrupted;
  av_dict_copy (&options, source->options, 0);
  /* A playlist must not lead to the network. */
  av_dict_set (&options, "protocol_whitelist", "file", 0);
  av_dict_set (&options, "scan_all_pmts", "1", 0);

  int result = avformat_open_input (
      &input->context, source->url, source->demuxer, &options);

  av_dict_free (&options);
  if (result >= 0 && input->is_last_reading && input_is_a (input, "mpeg"))
    find_late_streams (input->context);
  else if (result >= 0 && !source->is_render)
    result = avformat_find_stream_info (input->context, NULL);
  if (result < 0)
    refuse (source, result);
  for (guint i = 0; i < input->context->nb_streams; i++)
    identify_webvtt (input->context->streams[i]->codecpar);
}

Input *
input_open (Source source)
{
  Input *input = g_new (Input, 1);

  *input =
      (Input){ source, .clocks = g_array_new (FALSE, TRUE, sizeof (Clock)) };
  open_context (input);
  if (input->context->start_time != AV_NOPTS_VALUE)
    input->start =
        av_rescale (input->context->start_time, SECOND, AV_TIME_BASE);
  if (input->start < 0 && input->start > -MAX_CODEC_DELAY)
    input->start = 0;
  return input;
}

void
input_close (Input *input)
{
  libav_watch (NULL);
  avformat_close_input (&input->context);
  g_queue_clear_full (&input->recorded, (GDestroyNotify) packet_free);
  g_array_unref (input->clocks);
  g_free (input);
}

static void
reset_clocks (Input *input)
{
  g_array_set_size (input->clocks, 0);
  input->latest_shift = input->end = 0;
}

void
input_rewind (Input *input)
{
  if (input->source.pipe) {
    input->replayed = input->recorded.head;
  } else {
    open_context (input);
    reset_clocks (input);
  }
}

void
input_start_last_reading (Input *input)
{
  input->is_last_reading = TRUE;
  input_rewind (input);
  if (input->source.length != LENGTH_CUT_SHORT)
    libav_watch (input->context);
}

gboolean
input_seek (Input *input, int64_t time)
{
  if (input->source.pipe)
    return FALSE;
  reset_clocks (input);
  return av_seek_frame (input->context, -1,
             av_rescale (input->start + time, AV_TIME_BASE, SECOND),
             AVSEEK_FLAG_BACKWARD) >= 0;
}

static gboolean
follows (const Clock *clock, int64_t time)
{
  return time >= clock->next - MAX_STEP_BACK &&
      time <= clock->next + MAX_STEP_AHEAD;
}

/* What to add to @packet's times. The first stream to jump sets that for the
 * others, so that they stay in step. */
static int64_t
bridge_jump (Input *input, const AVPacket *packet, enum AVMediaType type)
{
  if (packet->stream_index >= (int) input->clocks->len)
    g_array_set_size (input->clocks, packet->stream_index + 1);

  Clock *clock = &g_array_index (input->clocks, Clock, packet->stream_index);

  if (!clock->runs ||
      (type != AVMEDIA_TYPE_VIDEO && type != AVMEDIA_TYPE_AUDIO))
    clock->shift = input->latest_shift;
  if (packet->dts == AV_NOPTS_VALUE ||
      (type != AVMEDIA_TYPE_VIDEO && type != AVMEDIA_TYPE_AUDIO))
    return clock->shift;

  if (clock->runs && !follows (clock, packet->dts + clock->shift)) {
    const int64_t time = packet->dts + input->latest_shift;
    /* A stream that only paused comes back beside the others. */
    const gboolean is_in_step = ABS (time - input->end) < 2 * SECOND &&
        (clock->shift != input->latest_shift || time > clock->next);

    if (!is_in_step)
      input->latest_shift = input->end - packet->dts;
    clock->shift = input->latest_shift;
  }
  clock->runs = TRUE;
  clock->next = packet->dts + clock->shift + packet->duration;
  return clock->shift;
}

static void
shift (AVPacket *packet, int64_t by)
{
  if (packet->pts != AV_NOPTS_VALUE)
    packet->pts = av_sat_add64 (packet->pts, by);
  if (packet->dts != AV_NOPTS_VALUE)
    packet->dts = av_sat_add64 (packet->dts, by);
}

static void
note_end (Input *input, int result)
{
  const AVIOContext *file = input->context->pb;

  if (supervisor_is_interrupted () || !input->is_last_reading)
    return;
  /* That demuxer drops half a frame without a word. */
  if (input_is_a (input, "yuv4mpegpipe") && file->pos > input->end_of_bytes)
    input->source.length = LENGTH_CUT_SHORT;
  if (result != AVERROR_EOF && input->source.length != LENGTH_CUT_SHORT)
    libav_check (result, "it cannot be read to its end");
}

static gboolean
demux (Input *input, AVPacket *packet)
{
  const int result = av_read_frame (input->context, packet);

  if (result < 0) {
    note_end (input, result);
    return FALSE;
  }

  const AVStream *stream = input->context->streams[packet->stream_index];
  const enum AVMediaType type = stream->codecpar->codec_type;

  av_packet_rescale_ts (packet, stream->time_base, TIME_BASE);
  shift (packet, -input->start);
  if (input->context->iformat->flags & AVFMT_TS_DISCONT)
    shift (packet, bridge_jump (input, packet, type));
  if (packet->pts != AV_NOPTS_VALUE || packet->dts != AV_NOPTS_VALUE)
    input->end = MAX (input->end,
        av_sat_add64 (MAX (packet->pts, packet->dts), packet->duration));
  input->end_of_bytes = packet->pos + packet->size;
  return TRUE;
}

gboolean
input_read (Input *input, AVPacket *packet)
{
  const gboolean records = input->source.pipe && !input->is_last_reading;

  av_packet_unref (packet);
  if (input->replayed) {
    libav_check (
        av_packet_ref (packet, input->replayed->data), "it cannot be read");
    input->replayed = input->replayed->next;
    if (!records)
      packet_free (g_queue_pop_head (&input->recorded));
    return TRUE;
  }
  if ((records && input->recorded_size > MAX_RECORDED) ||
      !demux (input, packet))
    return FALSE;
  if (records) {
    g_queue_push_tail (&input->recorded, packet_copy (packet));
    input->recorded_size += packet->size + sizeof *packet;
  }
  return TRUE;
}

int64_t
input_get_duration (const Input *input)
{
  return input->context->duration > 0
      ? av_rescale (input->context->duration, SECOND, AV_TIME_BASE)
      : 0;
}

char *
input_describe (const Input *input, const AVStream *stream)
{
  const enum AVMediaType type = stream->codecpar->codec_type;
  const char *kind = av_get_media_type_string (type),
             *language = tags_get (stream->metadata, "language");
  GString *text = g_string_new (NULL);
  int place = 1;

  for (int i = 0; i < stream->index; i++)
    place += input->context->streams[i]->codecpar->codec_type == type;
  g_string_printf (text, "%s track %d", kind ? kind : "data", place);
  if (language && !g_str_equal (language, "und"))
    g_string_append_printf (text, " (%s)", language);
  return g_string_free (text, FALSE);
}
