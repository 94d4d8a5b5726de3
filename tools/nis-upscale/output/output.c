/* SPDX-License-Identifier: MIT */

#include "output/output.h"

#include <libavutil/opt.h>

#include "report.h"

Output *
output_new (const Job *job, Input *input, int64_t origin, int64_t end)
{
  Output *output = g_memdup2 (
      &(Output){ job, input, origin, end, .tracks = g_ptr_array_new () },
      sizeof *output);

  if (job->format->muxer) {
    libav_check (avformat_alloc_output_context2 (
                     &output->context, NULL, job->format->muxer, NULL),
        WRITE_COMPLAINT);
    /* For Y4M's deep formats, and for TrueHD and Opus in some versions. */
    output->context->strict_std_compliance = FF_COMPLIANCE_EXPERIMENTAL;
  }
  return output;
}

gboolean
output_is (const Output *output, guint kinds)
{
  return (output->job->format->kind & kinds) != 0;
}

void *
output_add_track (Output *output, const AVStream *in, gsize size,
    void (*feed) (Track *track, AVPacket *packet))
{
  Track *track = g_malloc0 (size);

  *track = (Track){ feed, output, in,
    .name = input_describe (output->input, in), .latest_dts = AV_NOPTS_VALUE };
  if (output->context) {
    track->out = avformat_new_stream (output->context, NULL);
    track->out->disposition = in->disposition;
  }
  g_ptr_array_add (output->tracks, track);
  return track;
}

void
output_start (Output *output)
{
  const char *draft = output->job->draft;
  g_autofree char *url =
      draft ? g_strconcat ("file:", draft, NULL) : g_strdup ("pipe:1");

  if (!output->context)
    return;
  libav_check (
      avio_open (&output->context->pb, url, AVIO_FLAG_WRITE), WRITE_COMPLAINT);
  if (!draft && output_is (output, KINDS_ISO))
    av_opt_set (
        output->context->priv_data, "movflags", "+frag_keyframe+delay_moov", 0);
  libav_check (avformat_write_header (output->context, NULL), WRITE_COMPLAINT);
}

void
output_finish (Output *output)
{
  if (!output->context)
    return;
  libav_check (av_write_trailer (output->context), WRITE_COMPLAINT);
  libav_check (avio_closep (&output->context->pb), WRITE_COMPLAINT);
}

void
track_copy_codec (Track *track)
{
  libav_check (
      avcodec_parameters_copy (track->out->codecpar, track->in->codecpar),
      WRITE_COMPLAINT);
  /* It is the other container's name for the codec. */
  track->out->codecpar->codec_tag = 0;
}

void
track_open_encoder (
    Track *track, AVCodecContext *encoder, AVDictionary *options)
{
  g_autofree char *complaint = g_strdup_printf (
      "%s cannot be encoded with %s", track->name, encoder->codec->name);

  if (track->output->context->oformat->flags & AVFMT_GLOBALHEADER)
    av_dict_set (&options, "flags", "+global_header", AV_DICT_APPEND);
  libav_check (avcodec_open2 (encoder, NULL, &options), complaint);
  EACH_TAG (unknown, options)
    report_failure ("%s: it has no option %s", complaint, unknown->key);
  av_dict_free (&options);
  libav_check (avcodec_parameters_from_context (track->out->codecpar, encoder),
      complaint);
  track->out->time_base = encoder->time_base;
}

void
track_expect (Track *track, int64_t time, int64_t duration)
{
  track->start = track->count++ ? MIN (track->start, time) : time;
  track->end = MAX (track->end, time + duration);
}

void
track_write (Track *track, AVPacket *packet, AVRational time_base)
{
  packet->stream_index = track->out->index;
  packet->pos = -1;
#if LIBAVFORMAT_VERSION_MAJOR < 60
  /* Matroska's times include Opus's padding, which this muxer does not add. */
  if (track->out->codecpar->codec_id == AV_CODEC_ID_OPUS &&
      !output_is (track->output, KINDS_ISO))
    packet->dts = packet->pts +=
        av_rescale_q (track->out->codecpar->initial_padding,
            (AVRational){ 1, track->out->codecpar->sample_rate }, time_base);
#endif
  av_packet_rescale_ts (packet, time_base, track->out->time_base);
  /* Rounding can make two times equal, as can two cues, and MP4 refuses that.
   */
  if (packet->dts != AV_NOPTS_VALUE && track->latest_dts != AV_NOPTS_VALUE) {
    packet->dts = MAX (
        packet->dts, track->latest_dts + output_is (track->output, KINDS_ISO));
    packet->pts = MAX (packet->pts, packet->dts);
  }
  track->latest_dts = packet->dts;
  libav_check (av_interleaved_write_frame (track->output->context, packet),
      WRITE_COMPLAINT);
}
