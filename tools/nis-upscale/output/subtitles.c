/* SPDX-License-Identifier: MIT */

/* Copies subtitles where the container takes their kind, and else their text.
 */

#include "output/tracks.h"
#include "report.h"

#define MAX_CUE 65536
/* In FFmpeg's line of ASS, the text comes after this many commas. */
#define ASS_FIELDS 8

typedef struct {
  Track track;
  /* NULL for a copy. */
  AVCodecContext *decoder, *encoder;
} Subtitles;

/* FFmpeg's encoder of WebVTT would let text become markup. */
static void
escape_markup (char **line)
{
  g_auto (GStrv) fields = g_strsplit (*line, ",", ASS_FIELDS + 1);
  const char *plain =
      g_strv_length (fields) > ASS_FIELDS ? fields[ASS_FIELDS] : "";
  g_autoptr (GString) text = g_string_new (plain);

  g_string_replace (text, "&", "&amp;", 0);
  g_string_replace (text, "<", "&lt;", 0);
  g_string_replace (text, ">", "&gt;", 0);
  /* Within braces, an ampersand starts a colour. */
  g_string_replace (text, "&amp;H", "&H", 0);
  g_string_prepend_len (
      text, *line, (gssize) (strlen (*line) - strlen (plain)));
  av_free (*line);
  *line = av_strdup (text->str);
}

/* Only ASS knows this space that does not break. */
static void
replace_hard_spaces (char *line)
{
  while ((line = strstr (line, "\\h"))) {
    line[0] = '\xc2';
    line[1] = '\xa0';
  }
}

/* Returns whether @packet has any text. */
static gboolean
convert (Subtitles *self, AVPacket *packet)
{
  g_autofree uint8_t *text = g_malloc (MAX_CUE);
  AVSubtitle cue = { 0 };
  int has_cue = FALSE, size = 0;

  if (avcodec_decode_subtitle2 (self->decoder, &cue, &has_cue, packet) < 0)
    size = -1;
  for (guint i = 0; i < cue.num_rects && cue.rects[i]->ass; i++) {
    replace_hard_spaces (cue.rects[i]->ass);
    if (self->encoder->codec_id == AV_CODEC_ID_WEBVTT)
      escape_markup (&cue.rects[i]->ass);
  }
  if (cue.num_rects > 0)
    size = avcodec_encode_subtitle (self->encoder, text, MAX_CUE, &cue);
  avsubtitle_free (&cue);
  if (size < 0 && !self->track.loss)
    self->track.loss =
        g_strdup_printf ("the subtitle at %.2f s could not be converted",
            IN_SECONDS (packet->pts));
  if (size <= 0)
    return FALSE;

  const int64_t time = packet->pts, duration = packet->duration;

  av_packet_unref (packet);
  libav_check (av_new_packet (packet, size), WRITE_COMPLAINT);
  memcpy (packet->data, text, size);
  packet->pts = time;
  packet->duration = duration;
  return TRUE;
}

static void
feed (Track *track, AVPacket *packet)
{
  Subtitles *self = (Subtitles *) track;
  const Output *output = track->output;

  if (!packet || packet->pts == AV_NOPTS_VALUE)
    return;

  const int64_t start = MAX (packet->pts, output->origin),
                end =
                    MIN (av_sat_add64 (packet->pts, MAX (packet->duration, 0)),
                        output->end);
  /* MP4 fills the time between cues with empty ones. */
  const gboolean is_filler =
      track->in->codecpar->codec_id == AV_CODEC_ID_MOV_TEXT &&
      packet->size <= 2;

  if (start >= output->end || (packet->pts < start && end <= start) ||
      is_filler || (self->decoder && !convert (self, packet)))
    return;
  packet->pts = packet->dts = start - output->origin;
  packet->duration = end - start;
  packet->flags = AV_PKT_FLAG_KEY;
  track_expect (track, packet->pts, packet->duration);
  track_write (track, packet, TIME_BASE);
}

static void
open_converter (Subtitles *self, enum AVCodecID id)
{
  const AVCodecParameters *in = self->track.in->codecpar;
  g_autofree char *complaint =
      g_strdup_printf ("%s cannot be decoded", self->track.name);

  self->decoder = avcodec_alloc_context3 (avcodec_find_decoder (in->codec_id));
  self->decoder->pkt_timebase = TIME_BASE;
  libav_check (avcodec_parameters_to_context (self->decoder, in), complaint);
  libav_check (avcodec_open2 (self->decoder, NULL, NULL), complaint);

  self->encoder = avcodec_alloc_context3 (avcodec_find_encoder (id));
  self->encoder->time_base = (AVRational){ 1, 1000 };
  self->encoder->subtitle_header =
      (uint8_t *) av_strdup ((char *) self->decoder->subtitle_header);
  self->encoder->subtitle_header_size = self->decoder->subtitle_header_size;
  track_open_encoder (&self->track, self->encoder, NULL);
}

/* A DVD's pictures are placed on a frame of the video's size, which would now
 * be taken for the new one. */
static void
keep_canvas (Track *track)
{
  const AVFormatContext *in = track->output->input->context;
  const int video = av_find_best_stream (
      (AVFormatContext *) in, AVMEDIA_TYPE_VIDEO, -1, -1, NULL, 0);

  if (track->in->codecpar->codec_id == AV_CODEC_ID_DVD_SUBTITLE &&
      track->in->codecpar->extradata_size == 0 && video >= 0) {
    g_autofree char *text =
        g_strdup_printf ("size: %dx%d\n", in->streams[video]->codecpar->width,
            in->streams[video]->codecpar->height);

    stream_set_extradata (track->out, (uint8_t *) text, (int) strlen (text));
  }
}

/* AV_CODEC_ID_NONE if the output cannot have them. */
static enum AVCodecID
choose_codec (const Output *output, enum AVCodecID own)
{
  const AVCodecDescriptor *codec = avcodec_descriptor_get (own);

  if (output_is (output, KIND_MATROSKA) &&
      avformat_query_codec (
          output->context->oformat, own, FF_COMPLIANCE_NORMAL) > 0)
    return own;
  if (!codec || !(codec->props & AV_CODEC_PROP_TEXT_SUB) ||
      !avcodec_find_decoder (own))
    return AV_CODEC_ID_NONE;
  /* Unlike SubRip, ASS can tell a bracket from a tag. */
  return output_is (output, KINDS_ISO) ? AV_CODEC_ID_MOV_TEXT
      : output_is (output, KIND_WEBM)  ? AV_CODEC_ID_WEBVTT
                                       : AV_CODEC_ID_ASS;
}

void
subtitles_add (Output *output, const AVStream *in)
{
  const enum AVCodecID own = in->codecpar->codec_id,
                       id = choose_codec (output, own);
  const char *extension = output->job->format->extension;
  g_autofree char *name = input_describe (output->input, in);

  if (id == AV_CODEC_ID_NONE) {
    report_warning ("leaving out %s, as %s cannot be written into %s", name,
        avcodec_get_name (own), extension);
    return;
  }

  Subtitles *self = output_add_track (output, in, sizeof *self, feed);

  if (id == own) {
    track_copy_codec (&self->track);
    keep_canvas (&self->track);
    self->track.out->time_base = (AVRational){ 1, 1000 };
  } else {
    open_converter (self, id);
  }
  if (own == AV_CODEC_ID_ASS && id != own)
    report_warning (
        "%s holds few styles, so %s keeps only its text", extension, name);
}
