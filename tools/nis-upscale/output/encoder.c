/* SPDX-License-Identifier: MIT */

#include "output/encoder.h"

#include <libavutil/mastering_display_metadata.h>

#include "output/target.h"
#include "report.h"
#include "video/decoder.h"
#include "video/pixels.h"

/* MPEG-4 allows no finer time base. */
#define MAX_TICKS 65535
#define PRORES_4444 "4"

typedef struct {
  Track *track;
  AVCodecContext *codec;
  /* It has no times, so frames are repeated or dropped to keep its rate. */
  gboolean needs_even_times;
  AVFrame *latest;
  /* Of that one, in the codec's time base. */
  int64_t pts, duration;
} Encoder;

static void
encode (Encoder *self, AVFrame *frame)
{
  const AVCodecContext *codec = self->codec;
  g_autoptr (AVPacket) packet = packet_new ();
  int result = avcodec_send_frame (self->codec, frame);

  while (result >= 0 &&
      (result = avcodec_receive_packet (self->codec, packet)) >= 0) {
    /* Only the last one's counts, as each other frame lasts until the next. */
    packet->duration = packet->pts == self->pts && !self->needs_even_times
        ? self->duration
        : av_rescale_q (1, av_inv_q (codec->framerate), codec->time_base);
    track_write (self->track, packet, codec->time_base);
  }
  if (result != AVERROR (EAGAIN) && result != AVERROR_EOF)
    libav_check (result, "its video cannot be encoded");
}

static void
encode_latest (Encoder *self, int64_t pts)
{
  const AVRational time_base = self->codec->time_base;

  self->latest->pts = self->pts = pts;
  track_expect (self->track, av_rescale_q (pts, time_base, TIME_BASE), 0);
  encode (self, self->latest);
}

static void
take (gpointer data, AVFrame *frame)
{
  Encoder *self = data;
  const AVRational time_base = self->codec->time_base;

  if (!frame) {
    encode (self, NULL);
    return;
  }

  int64_t pts = av_rescale_q (frame->pts, TIME_BASE, time_base);

  /* Half a frame either way is a start between two frames, and no unevenness.
   */
  if (self->latest && self->needs_even_times &&
      ABS (frame->pts - av_rescale_q (self->pts + 1, time_base, TIME_BASE)) >
          interval_of (self->codec->framerate) * 3 / 4) {
    report_warning ("its frames come unevenly, so some are repeated or dropped "
                    "to keep the one rate that %s has",
        output_is (self->track->output, KIND_Y4M) ? "Y4M"
                                                  : self->codec->codec->name);
    if (pts <= self->pts)
      return;
    while (self->pts + 1 < pts)
      encode_latest (self, self->pts + 1);
  }
  if (self->latest)
    pts = self->needs_even_times ? self->pts + 1 : MAX (pts, self->pts + 1);

  frame_free (self->latest);
  self->latest = frame_copy (frame);
  self->latest->format = self->codec->pix_fmt;
  self->latest->quality = self->codec->global_quality;
  self->duration = av_rescale_q (FRAME_DURATION (frame), TIME_BASE, time_base);
  FRAME_DURATION (self->latest) = self->duration;
  encode_latest (self, pts);
}

/* Lists such as x265-params, and flags, are added to. */
static void
set_option (AVDictionary **options, const char *key, const char *value)
{
  const gboolean is_list =
      g_str_has_suffix (key, "-params") && tags_get (*options, key);
  const gboolean is_flags = g_str_equal (key, "flags") && strchr ("+-", *value);

  if (is_list)
    av_dict_set (options, key, ":", AV_DICT_APPEND);
  av_dict_set (options, key, value, is_list || is_flags ? AV_DICT_APPEND : 0);
}

static AVDictionary *
list_options (const Codec *codec, const Options *given, const AVFrame *like)
{
  const int quality = given->quality ? given->quality : DEFAULT_QUALITY;
  const gboolean is_prores = g_strcmp0 (codec->name, "prores") == 0;
  /* ProRes has its best profile by default. */
  const double share = MIN (quality / (is_prores ? DEFAULT_QUALITY : 100.0), 1);
  g_autofree char *quantizer = g_strdup_printf (
      "=%ld", codec->worst + lround (share * (codec->best - codec->worst)));
  g_autoptr (GString) text = g_string_new (codec->quality);
  AVDictionary *options = NULL;
  gboolean has_own_rate = FALSE;

  for (char **option = given->encoder_options; option && *option; option++)
    has_own_rate |=
        g_str_has_prefix (*option, "b=") || g_str_has_prefix (*option, "qp=");
  g_string_replace (text, "=Q", quantizer, 0);
  av_dict_parse_string (&options, codec->settings, "=", ",", 0);
  if (!has_own_rate)
    av_dict_parse_string (&options, text->str, "=", ",", 0);
  if (is_prores && like->format != AV_PIX_FMT_YUV422P10)
    av_dict_set (&options, "profile", PRORES_4444, 0);
  if (frame_get_fields (like) != FIELDS_NONE)
    set_option (&options, "flags", "+ildct+ilme");
  /* Or the list of settings that it writes, which MediaInfo reads, says tff. */
  if (frame_get_fields (like) == FIELDS_BOTTOM_FIRST &&
      g_str_equal (codec->encoder, "libx264"))
    set_option (&options, "x264-params", "bff=1");
  return options;
}

/* The stream's, or else the first frame's. */
static const void *
find_side_data (const Track *track, const AVFrame *source,
    enum AVPacketSideDataType in_stream, enum AVFrameSideDataType in_frame,
    size_t *size)
{
  const uint8_t *data = stream_get_side_data (track->in, in_stream, size);
  const AVFrameSideData *own = av_frame_get_side_data (source, in_frame);

  if (data || !own)
    return data;
  *size = own->size;
  return own->data;
}

static const struct {
  enum AVPacketSideDataType in_stream;
  enum AVFrameSideDataType in_frame;
} kept_data[] = {
  { AV_PKT_DATA_MASTERING_DISPLAY_METADATA,
      AV_FRAME_DATA_MASTERING_DISPLAY_METADATA },
  { AV_PKT_DATA_CONTENT_LIGHT_LEVEL, AV_FRAME_DATA_CONTENT_LIGHT_LEVEL },
  { AV_PKT_DATA_SPHERICAL, AV_FRAME_DATA_SPHERICAL },
  { AV_PKT_DATA_STEREO3D, AV_FRAME_DATA_STEREO3D },
};

#define CHROMATICITY(xy) \
  lround (50000 * av_q2d ((xy)[0])), lround (50000 * av_q2d ((xy)[1]))

/* Televisions look for HDR10's data in the stream, and not in its container. */
static void
add_hdr_options (AVDictionary **options, const Track *track, const Codec *codec,
    const AVFrame *source)
{
  const gboolean is_x264 = g_str_equal (codec->encoder, "libx264");
  const char *key = is_x264 ? "x264-params" : "x265-params";
  size_t size;
  const AVMasteringDisplayMetadata *display = find_side_data (
      track, source, kept_data[0].in_stream, kept_data[0].in_frame, &size);
  const AVContentLightMetadata *light = find_side_data (
      track, source, kept_data[1].in_stream, kept_data[1].in_frame, &size);

  if (!is_x264 && !g_str_equal (codec->encoder, "libx265"))
    return;
  if (display && display->has_primaries && display->has_luminance) {
    g_autofree char *text = g_strdup_printf (
        "%s-display=G(%ld,%ld)B(%ld,%ld)R(%ld,%ld)WP(%ld,%ld)L(%ld,%ld)",
        is_x264 ? "mastering" : "master",
        CHROMATICITY (display->display_primaries[1]),
        CHROMATICITY (display->display_primaries[2]),
        CHROMATICITY (display->display_primaries[0]),
        CHROMATICITY (display->white_point),
        lround (10000 * av_q2d (display->max_luminance)),
        lround (10000 * av_q2d (display->min_luminance)));

    set_option (options, key, text);
  }
  if (light) {
    g_autofree char *text = g_strdup_printf (
        "%s=%u,%u", is_x264 ? "cll" : "max-cll", light->MaxCLL, light->MaxFALL);

    set_option (options, key, text);
  }
}

static void
describe_stream (
    Track *track, const AVCodecContext *codec, const AVFrame *source)
{
  const AVDictionary *tags = track->in->metadata;
  AVStream *out = track->out;

  out->avg_frame_rate = codec->framerate;
  out->sample_aspect_ratio = codec->sample_aspect_ratio;
  /* Apple's players take no other. */
  if (codec->codec_id == AV_CODEC_ID_HEVC &&
      output_is (track->output, KINDS_ISO))
    out->codecpar->codec_tag = MKTAG ('h', 'v', 'c', '1');
  for (gsize i = 0; i < G_N_ELEMENTS (kept_data); i++) {
    size_t size = 0;
    const void *data = find_side_data (
        track, source, kept_data[i].in_stream, kept_data[i].in_frame, &size);

    if (data &&
        !(kept_data[i].in_stream == AV_PKT_DATA_STEREO3D &&
            tags_get (tags, "stereo_mode")))
      stream_add_side_data (out, kept_data[i].in_stream, data, size);
  }
}

static enum AVFieldOrder
name_field_order (const Output *output, Fields fields)
{
  /* QuickTime's names for fields that are woven in one frame. */
  const gboolean is_woven = output_is (output, KINDS_ISO);

  if (fields == FIELDS_TOP_FIRST)
    return is_woven ? AV_FIELD_TB : AV_FIELD_TT;
  if (fields == FIELDS_BOTTOM_FIRST)
    return is_woven ? AV_FIELD_BT : AV_FIELD_BB;
  return AV_FIELD_PROGRESSIVE;
}

Sink
encoder_new (Track *track, const Codec *codec, const AVFrame *like,
    AVRational rate, const AVFrame *source)
{
  const Options *given = track->output->job->options;
  const AVCodec *found = avcodec_find_encoder_by_name (codec->encoder);
  AVCodecContext *context = avcodec_alloc_context3 (found);
  AVDictionary *options = list_options (codec, given, like);
  const gboolean needs_even_times = output_is (track->output, KIND_Y4M) ||
      found->id == AV_CODEC_ID_MPEG1VIDEO ||
      found->id == AV_CODEC_ID_MPEG2VIDEO;

  av_reduce (&rate.num, &rate.den, rate.num, rate.den, MAX_TICKS);
  context->framerate = rate;
  context->time_base = needs_even_times
      ? av_inv_q (rate)
      : (AVRational){ 1,
          120000 % rate.num == 0 && found->id != AV_CODEC_ID_MPEG4
              ? 120000
              : MAX_TICKS / rate.num * rate.num };
  context->width = like->width;
  context->height = like->height;
  context->pix_fmt = target_find_format (found, like->format);
  context->sample_aspect_ratio = like->sample_aspect_ratio;
  context->color_range = like->color_range;
  context->colorspace = like->colorspace;
  context->color_primaries = like->color_primaries;
  context->color_trc = like->color_trc;
  context->chroma_sample_location = like->chroma_location;
  context->field_order =
      name_field_order (track->output, frame_get_fields (like));
  context->thread_count = 0;

  add_hdr_options (&options, track, codec, source);
  for (char **option = given->encoder_options; option && *option; option++) {
    g_auto (GStrv) parts = g_strsplit (*option, "=", 2);

    set_option (&options, parts[0], parts[1]);
  }
  track_open_encoder (track, context, options);
  describe_stream (track, context, source);
  return (Sink){ take,
    g_memdup2 (
        &(Encoder){ track, context, needs_even_times }, sizeof (Encoder)) };
}
