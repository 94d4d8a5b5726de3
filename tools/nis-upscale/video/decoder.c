/* SPDX-License-Identifier: MIT */

#include "video/decoder.h"

#include "report.h"
#include "video/exr.h"
#include "video/pixels.h"

/* No container rounds its times more coarsely. */
#define MAX_ROUNDING MILLISECOND

struct Decoder {
  const Options *options;
  const Source *source;
  Sink sink;
  /* One of the two is NULL. */
  AVCodecContext *codec;
  Element *render;

  AVRational rate, shape;
  int64_t rounding;
  /* Of the frames, since the start or a seek. */
  gboolean runs;
  int64_t latest, next;

  /* A stream may start with frames whose references are not in it. */
  gboolean counts_losses;
  guint n_packets, n_decoded, n_lost;
  char *fault;
};

static AVCodecContext *
open_codec (const Input *input, const AVStream *stream)
{
  const enum AVCodecID id = stream->codecpar->codec_id;
  const AVCodec *found = NULL;
  AVDictionary *options = NULL;

  /* FFmpeg's own decoders ignore WebM's transparency. */
  if (g_strcmp0 (tags_get (stream->metadata, "alpha_mode"), "1") == 0 &&
      (id == AV_CODEC_ID_VP8 || id == AV_CODEC_ID_VP9) &&
      !(found = avcodec_find_decoder_by_name (
            id == AV_CODEC_ID_VP8 ? "libvpx" : "libvpx-vp9")))
    report_warning (
        "leaving out its transparency, as this FFmpeg has no libvpx");
  if (!found && !(found = avcodec_find_decoder (id)))
    report_failure ("FFmpeg has no decoder for its video, which is %s",
        id ? avcodec_get_name (id)
           : av_fourcc2str (stream->codecpar->codec_tag));

  AVCodecContext *codec = avcodec_alloc_context3 (found);

  libav_check (avcodec_parameters_to_context (codec, stream->codecpar),
      "its video cannot be decoded");
  codec->pkt_timebase = TIME_BASE;
  codec->thread_count = 0;
  av_dict_set (&options, "layer", input->source.layer, 0);
  libav_check (
      avcodec_open2 (codec, found, &options), "its video cannot be decoded");
  av_dict_free (&options);
  return codec;
}

Decoder *
decoder_new (
    const Input *input, AVStream *stream, const Options *options, Sink sink)
{
  Decoder *self = g_new (Decoder, 1);
  const int64_t tick = av_rescale_q (1, stream->time_base, TIME_BASE);

  *self = (Decoder){ options, &input->source, sink,
    .rate = av_guess_frame_rate (input->context, stream, NULL),
    .shape = stream->sample_aspect_ratio,
    .rounding = MIN (tick, MAX_ROUNDING) };
  if (input->source.has_own_rate)
    self->rate = options->rate;
  else if (self->rate.num <= 0 || self->rate.den <= 0)
    self->rate = (AVRational){ 25, 1 };
  if (input->source.is_render)
    self->render = exr_new_decoder (self->source, options);
  else
    self->codec = open_codec (input, stream);
  return self;
}

void
decoder_free (Decoder *self)
{
  g_clear_pointer (&self->codec, codec_context_free);
  g_clear_pointer (&self->render, element_free);
  g_free (self->fault);
  g_free (self);
}

/* A frame with no time, or with one that is past, follows the last. */
static void
retime (Decoder *self, AVFrame *frame)
{
  const int64_t interval = interval_of (self->rate);
  const int64_t by_rate = interval * (2 + frame->repeat_pict) / 2;

  frame->pts = frame->best_effort_timestamp;
  if (frame->pts == AV_NOPTS_VALUE ||
      (self->runs && frame->pts <= self->latest))
    frame->pts = self->next;
  if (frame->repeat_pict || FRAME_DURATION (frame) <= 0 ||
      ABS (FRAME_DURATION (frame) - interval) <= self->rounding)
    FRAME_DURATION (frame) = by_rate;
  self->runs = TRUE;
  self->latest = frame->pts;
  self->next = av_sat_add64 (frame->pts, FRAME_DURATION (frame));
}

static void
give (Decoder *self, AVFrame *frame)
{
  /* The container's word counts over the codec's, as in players. */
  if (self->shape.num > 0)
    frame->sample_aspect_ratio = self->shape;
  if (self->source->still.primaries) {
    frame->color_primaries = self->source->still.primaries;
    frame->color_trc = self->source->still.transfer;
  }
  pixels_settle (frame);
  retime (self, frame);
  self->counts_losses = frame->pts >= self->options->start;
  self->n_decoded++;
  sink_give (self->sink, frame);
}

static void
note_loss (Decoder *self, int result)
{
  self->n_lost += self->counts_losses;
  if (self->fault)
    return;
  self->fault =
      self->codec->codec_id == AV_CODEC_ID_EXR && result == AVERROR_PATCHWELCOME
      ? g_strdup ("this FFmpeg cannot read its compression or its layout; save "
                  "it with ZIP")
      : libav_explain (result);
}

static void
receive_frames (Decoder *self)
{
  g_autoptr (AVFrame) frame = frame_new ();
  int result;

  while ((result = avcodec_receive_frame (self->codec, frame)) !=
          AVERROR (EAGAIN) &&
      result != AVERROR_EOF) {
    if (result < 0) {
      note_loss (self, result);
    } else if (self->codec->codec_id == AV_CODEC_ID_EXR &&
        av_pix_fmt_desc_get (frame->format)->flags & AV_PIX_FMT_FLAG_FLOAT) {
      g_autoptr (AVFrame) shown =
          exr_tone_map (frame, self->source, self->options);

      give (self, shown);
    } else {
      if (frame->decode_error_flags && self->counts_losses)
        report_warning ("some of its frames are damaged");
      give (self, frame);
    }
  }
}

void
decoder_feed (Decoder *self, const AVPacket *packet)
{
  if (self->render) {
    g_autoptr (AVFrame) frame =
        packet ? exr_decode (self->render, packet) : NULL;

    if (frame)
      give (self, frame);
    return;
  }

  /* An empty one only repeats a frame, but would end the stream. */
  if (packet && packet->size == 0)
    return;
  if (packet && self->n_packets++ == 0)
    self->counts_losses =
        packet->flags & AV_PKT_FLAG_KEY && self->options->start == 0;

  const int result = avcodec_send_packet (self->codec, packet);

  if (result < 0)
    note_loss (self, result);
  receive_frames (self);
  if (!packet) {
    avcodec_flush_buffers (self->codec);
    self->runs = FALSE;
  }
}

AVRational
decoder_get_rate (const Decoder *self)
{
  return self->rate;
}

void
decoder_count (const Decoder *self, guint *n_decoded, guint *n_lost)
{
  *n_decoded = self->n_decoded;
  *n_lost = self->n_lost;
}

const char *
decoder_get_fault (const Decoder *self)
{
  return self->fault;
}
