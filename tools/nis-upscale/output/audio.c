/* SPDX-License-Identifier: MIT */

/* Copies an audio track if the container takes it, and else codes it anew. So
 * it does for an excerpt, as a packet cannot be cut. */

#include <libavutil/audio_fifo.h>
#include <libavutil/opt.h>
#include <libswresample/swresample.h>

#include "output/tracks.h"
#include "report.h"

#define SURROUND_CHANNELS 6
#define MAX_CHANNELS 8
/* For an encoder that takes any number of samples at a time. */
#define PCM_FRAME 1024
/* Sound that is no further from its time is taken to run on. Otherwise silence
 * is added, or samples are dropped. */
#define MAX_DRIFT (20 * MILLISECOND)
/* A decoder needs the packet before the first that is heard. */
#define PRIMING (100 * MILLISECOND)

typedef struct {
  Track track;
  /* The time of the next packet of a copy, or of the next sample. */
  gboolean runs;
  int64_t next;

  AVCodecContext *decoder, *encoder;
  /* The speakers of the track's start. The encoder may have other names for
   * them. */
  AVChannelLayout layout;
  SwrContext *resampler;
  AVAudioFifo *fifo;
  /* In the encoder's samples from the origin: the end of what is in the FIFO.
   */
  int64_t position;
} Audio;

static void
copy_packet (Track *track, AVPacket *packet)
{
  Audio *self = (Audio *) track;
  const AVCodecParameters *codec = track->in->codecpar;

  if (!packet)
    return;

  const int n_samples =
      av_get_audio_frame_duration2 ((AVCodecParameters *) codec, packet->size);
  const int64_t tick = av_rescale_q (1, track->in->time_base, TIME_BASE);
  const int64_t exact = av_rescale (n_samples, SECOND, codec->sample_rate);

  /* Matroska rounds to milliseconds, which MP4 would show as a jitter. */
  if (packet->duration == 0 || ABS (packet->duration - exact) <= tick)
    packet->duration = exact;
  if (packet->pts == AV_NOPTS_VALUE ||
      (self->runs && ABS (packet->pts - self->next) <= tick))
    packet->pts = self->next;
  packet->dts = packet->pts;
  self->runs = TRUE;
  self->next = packet->pts + packet->duration;

  /* MP4 hides what comes before 0. Matroska would delay all tracks instead, but
   * for the padding that Opus declares. */
  const int64_t earliest = output_is (track->output, KINDS_ISO) ? -PRIMING
      : codec->codec_id == AV_CODEC_ID_OPUS
      ? -av_rescale (codec->initial_padding, SECOND, codec->sample_rate) -
          MILLISECOND
      : 0;

  if (packet->pts < earliest)
    return;
  packet->flags &= ~AV_PKT_FLAG_DISCARD;
  track_expect (track, packet->pts, packet->duration);
  track_write (track, packet, TIME_BASE);
}

static void
encode (Audio *self, const AVFrame *frame)
{
  g_autoptr (AVPacket) packet = packet_new ();

  libav_check (
      avcodec_send_frame (self->encoder, frame), "its sound cannot be encoded");
  while (avcodec_receive_packet (self->encoder, packet) >= 0)
    track_write (&self->track, packet, self->encoder->time_base);
}

/* Without @count, the resampler allocates it. */
static AVFrame *
new_samples (const Audio *self, const AVChannelLayout *layout, int count)
{
  AVFrame *frame = frame_new ();

  frame->format = self->encoder->sample_fmt;
  frame->sample_rate = self->encoder->sample_rate;
  frame->nb_samples = count;
  av_channel_layout_copy (&frame->ch_layout, layout);
  if (count > 0)
    libav_check (av_frame_get_buffer (frame, 0), "its sound cannot be encoded");
  return frame;
}

static void
encode_fifo (Audio *self, gboolean is_last)
{
  const int size =
      self->encoder->frame_size > 0 ? self->encoder->frame_size : PCM_FRAME;
  int count;

  while ((count = av_audio_fifo_size (self->fifo)) >= (is_last ? 1 : size)) {
    g_autoptr (AVFrame) frame =
        new_samples (self, &self->encoder->ch_layout, MIN (count, size));

    frame->pts = self->position - count;
    av_audio_fifo_read (
        self->fifo, (void **) frame->extended_data, frame->nb_samples);
    encode (self, frame);
  }
}

static int64_t
count_samples (const Audio *self, int64_t time)
{
  return av_rescale (
      time - self->track.output->origin, self->encoder->sample_rate, SECOND);
}

/* All but the first @skip, up to the end of the excerpt. */
static void
add_samples (Audio *self, const AVFrame *frame, int64_t skip)
{
  const int64_t room =
      count_samples (self, self->track.output->end) - self->position;
  const int count = (int) MAX (MIN (frame->nb_samples - skip, room), 0);
  const int rate = frame->sample_rate;

  self->track.is_done = room <= count;
  if (count == 0)
    return;

  g_autoptr (AVFrame) part = new_samples (self, &self->layout, count);

  av_samples_copy (part->extended_data, frame->extended_data, 0, (int) skip,
      count, self->layout.nb_channels, frame->format);
  av_audio_fifo_write (self->fifo, (void **) part->extended_data, count);
  track_expect (&self->track, av_rescale (self->position, SECOND, rate),
      av_rescale (count, SECOND, rate));
  self->position += count;
  encode_fifo (self, FALSE);
}

static void
add_silence (Audio *self, int64_t until)
{
  while (self->position < until && !self->track.is_done) {
    g_autoptr (AVFrame) silence = new_samples (
        self, &self->layout, (int) MIN (until - self->position, PCM_FRAME));

    av_samples_set_silence (silence->extended_data, 0, silence->nb_samples,
        self->layout.nb_channels, silence->format);
    add_samples (self, silence, 0);
  }
}

/* NULL gives up what the resampler holds. */
static void
resample (Audio *self, AVFrame *in)
{
  g_autoptr (AVFrame) out = new_samples (self, &self->layout, 0);
  const int rate = out->sample_rate;
  const int64_t delay = swr_is_initialized (self->resampler)
      ? swr_get_delay (self->resampler, rate)
      : 0;
  int64_t at = in ? count_samples (self, in->pts) - delay : self->position;
  int result = swr_convert_frame (self->resampler, out, in);

  /* As where a broadcast goes from stereo to 5.1. */
  if (result == AVERROR_INPUT_CHANGED) {
    swr_close (self->resampler);
    result = swr_convert_frame (self->resampler, out, in);
  }
  libav_check (result, "its sound cannot be converted");

  if (self->track.count == 0)
    self->position = MAX (at, 0);
  else if (ABS (at - self->position) < av_rescale (MAX_DRIFT, rate, SECOND))
    at = self->position;
  add_silence (self, at);
  add_samples (self, out, MAX (self->position - at, 0));
}

static void
name_speakers (AVChannelLayout *layout)
{
  if (layout->order == AV_CHANNEL_ORDER_UNSPEC)
    av_channel_layout_default (layout, layout->nb_channels);
}

static void
convert_packet (Track *track, AVPacket *packet)
{
  Audio *self = (Audio *) track;
  g_autoptr (AVFrame) frame = frame_new ();

  if (packet &&
      (track->is_done || packet->size == 0 ||
          (packet->pts != AV_NOPTS_VALUE &&
              packet->pts < track->output->origin - VIDEO_PREROLL)))
    return;
  /* A stream may start, or be cut, within a packet. */
  if (avcodec_send_packet (self->decoder, packet) < 0 && track->count > 0)
    report_warning (
        "a part of %s is damaged, and has become silence", track->name);
  while (avcodec_receive_frame (self->decoder, frame) >= 0) {
    const int64_t tick = av_rescale_q (1, track->in->time_base, TIME_BASE);

    if (frame->pts == AV_NOPTS_VALUE ||
        (self->runs && ABS (frame->pts - self->next) <= tick))
      frame->pts = self->next;
    self->runs = TRUE;
    self->next =
        frame->pts + av_rescale (frame->nb_samples, SECOND, frame->sample_rate);
    name_speakers (&frame->ch_layout);
    resample (self, frame);
  }
  if (!packet) {
    if (swr_is_initialized (self->resampler))
      resample (self, NULL);
    encode_fifo (self, TRUE);
    encode (self, NULL);
  }
}

static const char *
choose_encoder (const Track *track, int channels)
{
  const Output *output = track->output;
  const char *pcm = track->in->codecpar->bits_per_coded_sample == 16
      ? "pcm_s16le"
      : "pcm_s24le";

  if (output_is (output, KIND_MOV))
    return channels > SURROUND_CHANNELS ? pcm : "aac";
  if (output_is (output, KIND_MATROSKA))
    return channels > MAX_CHANNELS ? pcm : "flac";
  if (channels > MAX_CHANNELS)
    report_failure ("%s has %d channels, which only .mkv and .mov can hold",
        track->name, channels);
  return output_is (output, KIND_MP4) && channels <= SURROUND_CHANNELS
      ? "aac"
      : "libopus";
}

/* AAC and Opus have one layout for each number of channels. A mix into that
 * would lose some, so the channels stay, under the encoder's names. */
static void
choose_layout (Audio *self)
{
  static const guint64 masks[MAX_CHANNELS + 1] = { 0, AV_CH_LAYOUT_MONO,
    AV_CH_LAYOUT_STEREO, AV_CH_LAYOUT_SURROUND, AV_CH_LAYOUT_QUAD,
    AV_CH_LAYOUT_5POINT0_BACK, AV_CH_LAYOUT_5POINT1_BACK, AV_CH_LAYOUT_6POINT1,
    AV_CH_LAYOUT_7POINT1 };
  const guint64 sides = AV_CH_SIDE_LEFT | AV_CH_SIDE_RIGHT,
                backs = AV_CH_BACK_LEFT | AV_CH_BACK_RIGHT;
  const enum AVCodecID id = self->encoder->codec_id;
  const int count = self->layout.nb_channels;

  av_channel_layout_copy (&self->encoder->ch_layout, &self->layout);
  if (id != AV_CODEC_ID_AAC && id != AV_CODEC_ID_OPUS)
    return;

  const guint64 own = av_channel_layout_subset (
      &self->track.in->codecpar->ch_layout, G_MAXUINT64);
  const guint64 mask =
      count == 4 && id == AV_CODEC_ID_AAC ? AV_CH_LAYOUT_4POINT0 : masks[count];

  av_channel_layout_uninit (&self->encoder->ch_layout);
  av_channel_layout_from_mask (&self->encoder->ch_layout, mask);
  if (count > 2 && own && own != mask && (own ^ sides ^ backs) != mask)
    report_warning ("%s keeps its %d channels, but its codec in %s has other "
                    "places for some",
        self->track.name, count, self->track.output->job->format->extension);
}

/* The lowest that is as high as @own, or else the highest. */
static int
choose_rate (const AVCodec *encoder, int own)
{
  const int *rate = encoder_list_sample_rates (encoder);
  int best = rate ? *rate : own;

  for (; rate && *rate; rate++) {
    if (best < own ? *rate > best : *rate >= own && *rate < best)
      best = *rate;
  }
  return encoder->id == AV_CODEC_ID_OPUS ? 48000 : best;
}

static void
open_converter (Audio *self)
{
  const AVCodecParameters *in = self->track.in->codecpar;
  const int channels = in->ch_layout.nb_channels;
  const char *name = choose_encoder (&self->track, channels);
  const AVCodec *decoder = avcodec_find_decoder (in->codec_id),
                *encoder = avcodec_find_encoder_by_name (name);

  if (!decoder || !encoder)
    report_failure ("%s: this FFmpeg has no %s %s", self->track.name,
        decoder ? name : avcodec_get_name (in->codec_id),
        decoder ? "encoder" : "decoder");
  self->decoder = avcodec_alloc_context3 (decoder);
  self->decoder->pkt_timebase = TIME_BASE;
  libav_check (avcodec_parameters_to_context (self->decoder, in),
      "its sound cannot be decoded");
  libav_check (
      avcodec_open2 (self->decoder, NULL, NULL), "its sound cannot be decoded");
  av_channel_layout_copy (&self->layout, &in->ch_layout);
  name_speakers (&self->layout);

  AVCodecContext *out = self->encoder = avcodec_alloc_context3 (encoder);
  const gboolean is_short = av_get_bytes_per_sample (in->format) <= 2;

  out->sample_rate = choose_rate (encoder, in->sample_rate);
  out->time_base = (AVRational){ 1, out->sample_rate };
  if (encoder->id == AV_CODEC_ID_AAC) {
    out->sample_fmt = AV_SAMPLE_FMT_FLTP;
    out->bit_rate = MAX (192000, 80000 * channels);
  } else if (encoder->id == AV_CODEC_ID_OPUS) {
    out->sample_fmt = AV_SAMPLE_FMT_FLT;
    out->bit_rate = MAX (160000, 64000 * channels);
    /* Left to choose, it mixes up the channels of 6.1. */
    av_opt_set_int (out->priv_data, "mapping_family", channels > 2, 0);
  } else {
    out->sample_fmt = encoder->id == AV_CODEC_ID_PCM_S16LE ||
            (encoder->id == AV_CODEC_ID_FLAC && is_short)
        ? AV_SAMPLE_FMT_S16
        : AV_SAMPLE_FMT_S32;
  }
  if (out->sample_rate < in->sample_rate)
    report_warning (
        "%s is resampled from %d to %d Hz, the most that its codec in %s has",
        self->track.name, in->sample_rate, out->sample_rate,
        self->track.output->job->format->extension);
  choose_layout (self);
  track_open_encoder (&self->track, out, NULL);
  self->resampler = swr_alloc ();
  self->fifo = av_audio_fifo_alloc (out->sample_fmt, channels, PCM_FRAME);
}

/* FFmpeg can put more into MP4 and QuickTime, which few players then play. */
static gboolean
can_copy (const Output *output, const AVCodecParameters *codec)
{
  const enum AVCodecID id = codec->codec_id;
  const char *name = avcodec_get_name (id);

  if (options_want_excerpt (output->job->options))
    return FALSE;
  /* The muxer learns the header of a broadcast's AAC too late for a pipe. */
  if (!output->job->draft && id == AV_CODEC_ID_AAC &&
      codec->extradata_size == 0)
    return FALSE;
  if (output_is (output, KINDS_ISO))
    return av_match_name (name, "aac,mp3,ac3,eac3,alac") ||
        av_match_name (name,
            output_is (output, KIND_MP4) ? "opus"
                                         : "pcm_s16le,pcm_s16be,pcm_s24le,pcm_"
                                           "s24be,pcm_s32le,pcm_f32le");
  return avformat_query_codec (
             output->context->oformat, id, FF_COMPLIANCE_NORMAL) > 0 &&
      (output_is (output, KIND_MATROSKA) ||
          av_match_name (name, "opus,vorbis"));
}

void
audio_add (Output *output, const AVStream *in)
{
  const AVCodecParameters *codec = in->codecpar;
  const gboolean copies = can_copy (output, codec);

  if (codec->ch_layout.nb_channels <= 0 || codec->sample_rate <= 0) {
    g_autofree char *name = input_describe (output->input, in);

    report_warning ("leaving out %s, in which no sound was found", name);
    return;
  }

  Audio *self = output_add_track (
      output, in, sizeof *self, copies ? copy_packet : convert_packet);

  if (copies) {
    track_copy_codec (&self->track);
    self->track.out->time_base = (AVRational){ 1, codec->sample_rate };
  } else {
    open_converter (self);
  }
}
