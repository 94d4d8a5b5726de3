/* SPDX-License-Identifier: MIT */

/* A video track:
 *
 *   decoder - deinterlacer - turn and crop - nisscale - encoder
 */

#include "output/encoder.h"
#include "output/target.h"
#include "output/tracks.h"
#include "report.h"
#include "video/decoder.h"
#include "video/deinterlacer.h"
#include "video/graph.h"
#include "video/pixels.h"
#include "video/scaler.h"

/* A frame that is this close before an end of the excerpt counts as on it,
 * since times get rounded. */
#define SLACK MILLISECOND
/* The filters that keep state see this much before the excerpt. */
#define HISTORY SECOND

typedef struct {
  Track track;
  Survey survey;
  const Options *options;
  Decoder *decoder;
  Sink decoded, encoder;
  Scaler *scaler;
  AVFrame *like;
  /* Before the excerpt: the packets since the latest keyframe. */
  GQueue held;
  gboolean is_decoding;
} Video;

static Scan
choose_scan (const Survey *survey, const Options *options)
{
  Scan scan = survey->scan;

  if (options->field_order != FIELDS_NONE)
    scan.order = options->field_order;
  if (options->deinterlace == DEINTERLACE_ON)
    scan.kind = SCAN_INTERLACED;
  return scan;
}

static gboolean
deinterlaces (Scan scan, const Options *options)
{
  return scan.kind != SCAN_PROGRESSIVE &&
      options->deinterlace != DEINTERLACE_OFF;
}

static AVRational
choose_rate (const Survey *survey, const Options *options)
{
  const Scan scan = choose_scan (survey, options);

  return deinterlaces (scan, options) ? deinterlacer_get_rate (scan)
                                      : scan.rate;
}

/* The start of a frame near @time, if they all come at @rate. */
static int64_t
round_to_frame (
    const Survey *survey, AVRational rate, int64_t time, enum AVRounding way)
{
  const int64_t first = survey->first->pts;

  return first +
      av_rescale_q (
          av_rescale_q_rnd (time - first, TIME_BASE, av_inv_q (rate), way),
          av_inv_q (rate), TIME_BASE);
}

void
video_align_excerpt (
    const Survey *survey, const Options *options, int64_t *start, int64_t *end)
{
  const AVRational rate = choose_rate (survey, options);

  *start = options->start;
  *end = options->end;
  if (!survey->is_steady && survey->scan.kind != SCAN_SOFT_TELECINE)
    return;
  if (*start > survey->first->pts && *start > 0)
    *start = round_to_frame (survey, rate, *start - SLACK, AV_ROUND_UP);
  if (*end < G_MAXINT64)
    *end = round_to_frame (survey, rate, *end - SLACK, AV_ROUND_UP);
}

static void
warn_of_side_data (const AVFrame *frame)
{
  if (av_frame_get_side_data (frame, AV_FRAME_DATA_A53_CC))
    report_warning ("leaving out the closed captions within its video");
  if (av_frame_get_side_data (frame, AV_FRAME_DATA_DYNAMIC_HDR_PLUS) ||
      av_frame_get_side_data (frame, AV_FRAME_DATA_DOVI_METADATA))
    report_warning ("leaving out its HDR10+ or Dolby Vision data");
}

/* Undoes the container's rounding of its time. */
static void
take_decoded (gpointer data, AVFrame *frame)
{
  Video *self = data;
  const int64_t tick = av_rescale_q (1, self->track.in->time_base, TIME_BASE);
  const int64_t even = round_to_frame (
      &self->survey, self->survey.scan.rate, frame->pts, AV_ROUND_NEAR_INF);

  if (ABS (frame->pts - even) <= MIN (tick, MILLISECOND))
    frame->pts = even;
  warn_of_side_data (frame);
  sink_give (self->decoded, frame);
}

static gboolean
is_one_picture (const Output *output)
{
  return !output->context && !output->job->is_numbered;
}

static void
take_upright (gpointer data, AVFrame *frame)
{
  Video *self = data;
  Track *track = &self->track;
  const Options *options = self->options;
  const gboolean has_history = options->denoise > 0 || options->repair > 0 ||
      options->temporal || track->output->input->source.is_render;

  if (!frame) {
    sink_give (self->encoder, NULL);
    return;
  }
  if (!track->is_done && track->count > 0 && is_one_picture (track->output)) {
    if (!options_want_excerpt (options))
      report_warning ("%s holds only the first frame",
          track->output->job->format->extension);
    track->is_done = TRUE;
  }
  track->is_done |= frame->pts + SLACK >= options->end;

  const int64_t early_by =
      options->start > 0 ? options->start - frame->pts - SLACK : 0;

  if (track->is_done || early_by > (has_history ? HISTORY : 0))
    return;
  frame_set_fields (frame, track->fields);

  g_autoptr (AVFrame) scaled = scaler_scale (self->scaler, frame, self->like);

  scaled->pts = MAX (scaled->pts - track->output->origin, 0);
  if (early_by <= 0)
    sink_give (self->encoder, scaled);
}

static void
finish (Video *self)
{
  guint n_decoded, n_lost;

  decoder_feed (self->decoder, NULL);
  sink_give (self->decoded, NULL);
  decoder_count (self->decoder, &n_decoded, &n_lost);
  /* The packet at the cut is only a part of one. */
  if (n_lost > (self->track.output->input->source.length == LENGTH_CUT_SHORT))
    self->track.loss =
        g_strdup_printf ("only %u of %u frames could be decoded: %s", n_decoded,
            n_decoded + n_lost, decoder_get_fault (self->decoder));
  g_clear_pointer (&self->decoder, decoder_free);
  g_clear_pointer (&self->scaler, scaler_free);
}

/* Whether @packet is so long before the excerpt that it may never be needed. */
static gboolean
hold (Video *self, const AVPacket *packet)
{
  const int64_t time = MAX (packet->pts, packet->dts);
  const gboolean is_key = packet->flags & AV_PKT_FLAG_KEY;

  if (time == AV_NOPTS_VALUE ? self->held.length == 0 || is_key
                             : time > self->options->start - VIDEO_PREROLL)
    return FALSE;
  if (is_key)
    g_queue_clear_full (&self->held, (GDestroyNotify) packet_free);
  g_queue_push_tail (&self->held, packet_copy (packet));
  return TRUE;
}

static void
feed (Track *track, AVPacket *packet)
{
  Video *self = (Video *) track;

  if (packet && !self->is_decoding && self->options->start > 0 &&
      hold (self, packet))
    return;
  self->is_decoding = TRUE;
  while (self->held.length > 0) {
    g_autoptr (AVPacket) held = g_queue_pop_head (&self->held);

    decoder_feed (self->decoder, held);
  }
  if (!packet)
    finish (self);
  else if (!track->is_done)
    decoder_feed (self->decoder, packet);
}

static void
keep_frame (gpointer kept, AVFrame *frame)
{
  if (frame)
    *(AVFrame **) kept = frame_copy (frame);
}

static AVFrame *
filter_one (const char *filters, AVFrame *frame)
{
  AVFrame *result = NULL;
  g_autoptr (Graph) graph =
      graph_new (filters, (Sink){ keep_frame, (gpointer) &result });

  sink_give (graph_get_sink (graph), frame);
  sink_give (graph_get_sink (graph), NULL);
  return result;
}

static char *
describe_geometry (const Video *self)
{
  const Survey *survey = &self->survey;
  const Crop crop = survey->crop;
  g_autofree char *turn = g_strconcat (survey->turn, "null", NULL);

  if (*survey->turn && self->track.fields != FIELDS_NONE)
    report_failure ("it must be turned, which its fields cannot be; leave out "
                    "--deinterlace off");
  if (crop.width == 0)
    return g_strdup (*survey->turn ? turn : "");

  g_autoptr (AVFrame) upright = filter_one (turn, survey->first);
  const AVPixFmtDescriptor *layout = av_pix_fmt_desc_get (upright->format);
  const int across = 1 << layout->log2_chroma_w,
            down = (self->track.fields ? 2 : 1) << layout->log2_chroma_h;

  if (self->track.output->input->source.is_render)
    report_failure ("a render cannot be cropped");
  if (crop.x + crop.width > upright->width ||
      crop.y + crop.height > upright->height)
    report_failure ("--crop reaches beyond its %dx%d pixels", upright->width,
        upright->height);
  if (crop.x % across || crop.y % down)
    report_failure ("--crop would split its chroma: X must be a multiple of "
                    "%d, and Y of %d",
        across, down);
  if (self->options->finds_crop)
    report ("black bars found; cropping as by --crop %d:%d:%d:%d", crop.width,
        crop.height, crop.x, crop.y);
  return g_strdup_printf ("%scrop=%d:%d:%d:%d:exact=1", survey->turn,
      crop.width, crop.height, crop.x, crop.y);
}

/* Says what was found and what is done, and returns the fields that stay. */
static Fields
announce_scan (const Video *self, Scan scan, const Codec *codec)
{
  const Options *options = self->options;
  const char *found = scan_describe (
      options->deinterlace == DEINTERLACE_ON ? self->survey.scan : scan);
  g_autofree char *rate = g_strdup_printf (
      "%.5g frames a second", av_q2d (choose_rate (&self->survey, options)));
  const gboolean has_fields =
      scan.kind != SCAN_PROGRESSIVE && scan.kind != SCAN_SOFT_TELECINE;

  if (deinterlaces (scan, options)) {
    report ("%s; %s %s", found,
        scan.kind == SCAN_INTERLACED ? "deinterlacing to" : "restoring its",
        rate);
    return FIELDS_NONE;
  }
  if (has_fields && !(codec && codec->flags_fields))
    report_failure ("it is %s, which %s cannot flag; leave out --deinterlace "
                    "off, or use --codec h264, prores or ffv1",
        found, codec ? codec->encoder : "a picture");
  if (scan.kind != SCAN_PROGRESSIVE || scan.is_flagged_interlaced)
    report ("%s; keeping its %s as they are", found,
        has_fields ? "fields" : "frames");
  return has_fields ? scan.order : FIELDS_NONE;
}

/* The matrix depends on the size, and the size on the format. */
static void
choose_target (Video *self, const Codec *codec, AVFrame *upright)
{
  frame_set_fields (upright, self->track.fields);

  g_autoptr (AVFrame) trial =
      target_describe (self->track.output, codec, upright, FALSE);

  scaler_choose_size (self->scaler, upright, trial);
  self->like = target_describe (self->track.output, codec, upright,
      pixels_are_hd (trial->width, trial->height));
  self->like->width = trial->width;
  self->like->height = trial->height;
  self->like->sample_aspect_ratio = trial->sample_aspect_ratio;
}

Track *
video_add (Output *output, AVStream *in, Survey survey)
{
  const Job *job = output->job;
  const Options *options = job->options;
  const Source *source = &output->input->source;
  const Scan scan = choose_scan (&survey, options);
  const AVRational rate = choose_rate (&survey, options);
  const Codec *codec = !output->context ? NULL
      : options->codec
      ? options->codec
      : codec_choose (job->format, pixels_are_hdr (survey.first));
  Video *self = output_add_track (output, in, sizeof *self, feed);

  self->survey = survey;
  self->options = options;
  self->track.fields = announce_scan (self, scan, codec);
  if (codec &&
      (source->still.profile || still_has_own_colours (&source->still) ||
          av_frame_get_side_data (survey.first, AV_FRAME_DATA_ICC_PROFILE)))
    report_warning ("%s holds no colour profile, so colours may change",
        job->format->extension);

  g_autofree char *geometry = describe_geometry (self);
  g_autoptr (AVFrame) upright = filter_one (geometry, survey.first);

  self->scaler = scaler_new (job, source->is_render);
  choose_target (self, codec, upright);
  self->encoder = codec
      ? encoder_new (&self->track, codec, self->like, rate, survey.first)
      : pictures_new (&self->track, rate, survey.first);
  self->decoded =
      graph_get_sink (graph_new (geometry, (Sink){ take_upright, self }));
  if (deinterlaces (scan, options))
    self->decoded =
        deinterlacer_new (scan, options->deinterlace == DEINTERLACE_ON,
            survey.first->pts, self->decoded);
  self->decoder =
      decoder_new (output->input, in, options, (Sink){ take_decoded, self });
  /* It may name an old x264, whose faults the decoder must then allow for. */
  if (options->start > VIDEO_PREROLL &&
      in->codecpar->codec_id == AV_CODEC_ID_H264) {
    survey.first_packet->flags |= AV_PKT_FLAG_DISCARD;
    decoder_feed (self->decoder, survey.first_packet);
    decoder_feed (self->decoder, NULL);
  }
  return &self->track;
}
