/* SPDX-License-Identifier: MIT */

#include "output/details.h"

#include <libavutil/opt.h>
#include <libavutil/timecode.h>

#include "report.h"

/* The tags that tell of one file and not of the work. */
#define TECHNICAL                                                              \
  "^(encoder.*|software|(major_brand|minor_version|compatible_brands)|"        \
  "handler_name|vendor_id|alpha_mode|rotate|timecode|itunsmpb|"                \
  "(duration|bps|number_of_(frames|bytes)|_statistics_.*)(-...)?|location-..." \
  ")$"
/* Those for which the formats have boxes of their own, which more players read.
 */
#define IN_BOTH                                                             \
  "creation_time|title|artist|album|date|comment|genre|copyright|keywords|" \
  "location"
#define IN_MOV "^(" IN_BOTH "|make|model)$"
#define IN_MP4                                                                \
  "^(" IN_BOTH "|album_artist|composer|grouping|lyrics|description|synopsis|" \
  "show|episode_id|network|track|disc)$"

static gboolean
matches (const char *pattern, const char *key)
{
  return g_regex_match_simple (pattern, key, G_REGEX_CASELESS | G_REGEX_RAW, 0);
}

static void
copy_tags (AVDictionary **to, const AVDictionary *from)
{
  EACH_TAG (tag, from) {
    if (!matches (TECHNICAL, tag->key))
      av_dict_set (to, tag->key, tag->value, 0);
  }
}

gboolean
details_include (const AVStream *stream)
{
  const enum AVMediaType type = stream->codecpar->codec_type;

  return !stream_is_video (stream) && type != AVMEDIA_TYPE_AUDIO &&
      type != AVMEDIA_TYPE_SUBTITLE;
}

static void
add_chapters (Output *output)
{
  const AVFormatContext *in = output->input->context;
  AVFormatContext *out = output->context;
  const int64_t offset = output->input->start + output->origin;

  out->chapters = av_calloc (in->nb_chapters, sizeof *out->chapters);
  for (guint i = 0; i < in->nb_chapters; i++) {
    const AVChapter *own = in->chapters[i];
    const int64_t start = av_sat_sub64 (
                      av_rescale_q (own->start, own->time_base, TIME_BASE),
                      offset),
                  end = av_sat_sub64 (
                      av_rescale_q (own->end, own->time_base, TIME_BASE),
                      offset);
    const int64_t length = output->end - output->origin;

    if (start >= length || (start < 0 && end <= 0))
      continue;

    AVChapter *chapter = av_mallocz (sizeof *chapter);

    *chapter = (AVChapter){ i + 1, TIME_BASE, MAX (start, 0),
      CLAMP (end, MAX (start, 0), length) };
    av_dict_copy (&chapter->metadata, own->metadata, 0);
    out->chapters[out->nb_chapters++] = chapter;
  }
}

/* Its last field counts frames, and so changes with their rate. */
static void
add_timecode (const Track *track)
{
  const Output *output = track->output;
  const char *own = tags_get (track->in->metadata, "timecode");
  const char *text =
      own ? own : tags_get (output->input->context->metadata, "timecode");
  const AVRational before = track->in->avg_frame_rate,
                   after = track->out->avg_frame_rate;
  char written[AV_TIMECODE_STR_SIZE];
  AVTimecode old, new;

  if (!text)
    return;
  if (av_timecode_init_from_string (&old, before, text, NULL) < 0 ||
      av_timecode_init (&new, after,
          lround (av_q2d (after)) % 30 ? 0 : (int) old.flags,
          (int) (av_rescale_q (old.start, after, before) +
              av_rescale_q (output->origin, TIME_BASE, av_inv_q (after))),
          NULL) < 0)
    report_warning (
        "leaving out its timecode, which does not suit the frame rate");
  else
    av_dict_set (&track->out->metadata, "timecode",
        av_timecode_make_string (&new, written, 0), 0);
}

static void
attach (Output *output, const AVStream *in, const uint8_t *data, int size)
{
  const AVCodecDescriptor *codec =
      avcodec_descriptor_get (in->codecpar->codec_id);
  AVStream *out = avformat_new_stream (output->context, NULL);

  out->codecpar->codec_type = AVMEDIA_TYPE_ATTACHMENT;
  stream_set_extradata (out, data, size);
  av_dict_set (&out->metadata, "filename",
      in->codecpar->codec_id == AV_CODEC_ID_PNG ? "cover.png" : "cover.jpg", 0);
  av_dict_set (&out->metadata, "mimetype",
      codec && codec->mime_types ? codec->mime_types[0]
                                 : "application/octet-stream",
      0);
  av_dict_copy (&out->metadata, in->metadata, 0);
}

/* Returns whether MP4 gets it as a cover. */
static gboolean
add_stream (Output *output, const AVStream *in)
{
  const AVCodecParameters *codec = in->codecpar;
  const gboolean is_cover = codec->codec_type == AVMEDIA_TYPE_VIDEO;
  const gboolean is_file =
      is_cover || codec->codec_type == AVMEDIA_TYPE_ATTACHMENT;
  /* A DVD's navigation, and what the muxer makes anew of timecode and chapters.
   */
  const gboolean is_implied = codec->codec_id == AV_CODEC_ID_DVD_NAV ||
      codec->codec_tag == MKTAG ('t', 'm', 'c', 'd') ||
      (codec->codec_tag == MKTAG ('t', 'e', 'x', 't') &&
          output->input->context->nb_chapters > 0);

  if (is_file && output_is (output, KIND_MATROSKA)) {
    attach (output, in, is_cover ? in->attached_pic.data : codec->extradata,
        is_cover ? in->attached_pic.size : codec->extradata_size);
  } else if (is_cover && output_is (output, KIND_MP4) &&
      (codec->codec_id == AV_CODEC_ID_MJPEG ||
          codec->codec_id == AV_CODEC_ID_PNG)) {
    AVStream *out = avformat_new_stream (output->context, NULL);

    avcodec_parameters_copy (out->codecpar, codec);
    out->disposition = AV_DISPOSITION_ATTACHED_PIC;
    av_packet_ref (&out->attached_pic, &in->attached_pic);
    return TRUE;
  } else if (!is_implied) {
    g_autofree char *name = input_describe (output->input, in);

    report_warning ("leaving out %s, which %s cannot hold",
        is_cover      ? "its cover"
            : is_file ? "its fonts or other attachments"
                      : name,
        output->job->format->extension);
  }
  return FALSE;
}

void
details_add (Output *output)
{
  const AVFormatContext *in = output->input->context;
  gboolean has_cover = FALSE, has_rare_tags = FALSE;

  if (!output_is (output, KINDS_ISO | KIND_MATROSKA | KIND_WEBM))
    return;
  for (guint i = 0; i < output->tracks->len; i++) {
    const Track *track = output->tracks->pdata[i];

    copy_tags (&track->out->metadata, track->in->metadata);
    /* Many players take this for the track's name. */
    if (output_is (output, KINDS_ISO))
      av_dict_set (&track->out->metadata, "handler_name",
          tags_get (track->in->metadata, "title"), 0);
    if (stream_is_video (track->in))
      add_timecode (track);
  }
  for (guint i = 0; i < in->nb_streams; i++)
    has_cover |=
        details_include (in->streams[i]) && add_stream (output, in->streams[i]);
  add_chapters (output);

  copy_tags (&output->context->metadata, in->metadata);
  EACH_TAG (tag, output->context->metadata)
    has_rare_tags |=
        !matches (output_is (output, KIND_MP4) ? IN_MP4 : IN_MOV, tag->key);
  /* FFmpeg then writes any tag, but no cover. */
  if (has_rare_tags && !has_cover && output_is (output, KINDS_ISO))
    av_opt_set (
        output->context->priv_data, "movflags", "+use_metadata_tags", 0);
}

void
details_write_covers (Output *output)
{
  for (guint i = 0; output->context && i < output->context->nb_streams; i++) {
    const AVStream *stream = output->context->streams[i];

    if (stream->disposition & AV_DISPOSITION_ATTACHED_PIC) {
      g_autoptr (AVPacket) packet = packet_copy (&stream->attached_pic);

      packet->stream_index = stream->index;
      packet->pts = packet->dts = 0;
      libav_check (av_interleaved_write_frame (output->context, packet),
          WRITE_COMPLAINT);
    }
  }
}

void
details_compare (const Output *output, const AVFormatContext *draft)
{
  g_autoptr (GString) lost = g_string_new (NULL);

  EACH_TAG (tag, output->input->context->metadata) {
    /* Matroska has no spaces in its names. */
    g_autofree char *key = g_strdelimit (g_strdup (tag->key), " ", '_');

    if (*tag->value && !matches (TECHNICAL, key) &&
        !tags_get (draft->metadata, key) &&
        !tags_get (draft->metadata, tag->key))
      g_string_append_printf (lost, "%s%s", lost->len ? ", " : "", tag->key);
  }
  if (lost->len > 0)
    report_warning ("%s has not kept these tags: %s",
        output->job->format->extension, lost->str);
}

void
details_compare_track (const Track *track, const AVStream *draft)
{
  const int told = AV_DISPOSITION_FORCED | AV_DISPOSITION_COMMENT |
      AV_DISPOSITION_HEARING_IMPAIRED | AV_DISPOSITION_VISUAL_IMPAIRED |
      AV_DISPOSITION_DUB | AV_DISPOSITION_ORIGINAL;
  const int lost = track->in->disposition & told & ~draft->disposition;

  for (int flag = 1; flag <= lost; flag *= 2) {
    if (lost & flag)
      report_warning ("%s cannot mark %s as %s",
          track->output->job->format->extension, track->name,
          av_disposition_to_string (flag));
  }
}
