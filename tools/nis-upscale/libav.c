/* SPDX-License-Identifier: MIT */

#include "libav.h"

#include "report.h"

#define NO_MEMORY "there is no memory for a frame"

static struct {
  GMutex lock;
  /* The first of a burst names the cause, and the rest only follow from it. */
  char error[256];
  gint64 time;
  const AVFormatContext *watched;
} logged;

#define BURST (100 * G_TIME_SPAN_MILLISECOND)

G_GNUC_PRINTF (3, 0)
static void
on_log (void *source, int level, const char *format, va_list arguments)
{
  if (level > AV_LOG_WARNING)
    return;

  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&logged.lock);
  g_autofree char *text = g_strstrip (g_strdup_vprintf (format, arguments));

  g_debug ("%s", text);
  if (level > AV_LOG_ERROR)
    return;
  if (source && source == logged.watched)
    report_warning ("the file is damaged, and a part of it may be missing");
  if (g_get_monotonic_time () - logged.time > BURST) {
    g_strlcpy (logged.error, text, sizeof logged.error);
    logged.time = g_get_monotonic_time ();
  }
}

void
libav_init (void)
{
  av_log_set_callback (on_log);
  /* The one encoder that prints by itself and has no option against it. */
  g_setenv ("SVT_LOG", "1", FALSE);
}

void
libav_watch (const AVFormatContext *demuxer)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&logged.lock);

  logged.watched = demuxer;
}

char *
libav_explain (int result)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&logged.lock);

  if (g_get_monotonic_time () - logged.time > BURST)
    return g_strdup (av_err2str (result));
  return g_strdup_printf ("%s (%s)", logged.error, av_err2str (result));
}

int
libav_check (int result, const char *complaint)
{
  if (result < 0)
    report_failure ("%s: %s", complaint, libav_explain (result));
  return result;
}

static void *
need (void *allocated)
{
  if (!allocated)
    report_failure (NO_MEMORY);
  return allocated;
}

AVFrame *
frame_new (void)
{
  return need (av_frame_alloc ());
}

AVFrame *
frame_copy (const AVFrame *frame)
{
  return need (av_frame_clone (frame));
}

AVFrame *
frame_new_like (
    const AVFrame *like, enum AVPixelFormat format, int width, int height)
{
  AVFrame *frame = frame_new ();

  frame->format = format;
  frame->width = width;
  frame->height = height;
  libav_check (av_frame_get_buffer (frame, 0), NO_MEMORY);
  if (like)
    libav_check (av_frame_copy_props (frame, like), NO_MEMORY);
  return frame;
}

AVPacket *
packet_new (void)
{
  return need (av_packet_alloc ());
}

AVPacket *
packet_copy (const AVPacket *packet)
{
  return need (av_packet_clone (packet));
}

void
frame_free (AVFrame *frame)
{
  av_frame_free (&frame);
}

void
packet_free (AVPacket *packet)
{
  av_packet_free (&packet);
}

void
codec_context_free (AVCodecContext *context)
{
  avcodec_free_context (&context);
}

Fields
frame_get_fields (const AVFrame *frame)
{
#ifdef AV_FRAME_FLAG_INTERLACED
  const int is_interlaced = frame->flags & AV_FRAME_FLAG_INTERLACED,
            is_top_first = frame->flags & AV_FRAME_FLAG_TOP_FIELD_FIRST;
#else
  const int is_interlaced = frame->interlaced_frame,
            is_top_first = frame->top_field_first;
#endif

  if (!is_interlaced)
    return FIELDS_NONE;
  return is_top_first ? FIELDS_TOP_FIRST : FIELDS_BOTTOM_FIRST;
}

void
frame_set_fields (AVFrame *frame, Fields fields)
{
#ifdef AV_FRAME_FLAG_INTERLACED
  frame->flags &= ~(AV_FRAME_FLAG_INTERLACED | AV_FRAME_FLAG_TOP_FIELD_FIRST);
  frame->flags |= (fields != FIELDS_NONE) * AV_FRAME_FLAG_INTERLACED |
      (fields == FIELDS_TOP_FIRST) * AV_FRAME_FLAG_TOP_FIELD_FIRST;
#else
  frame->interlaced_frame = fields != FIELDS_NONE;
  frame->top_field_first = fields == FIELDS_TOP_FIRST;
#endif
  frame->repeat_pict = 0;
}

#define HAS_CODED_SIDE_DATA \
  (LIBAVCODEC_VERSION_INT >= AV_VERSION_INT (60, 31, 0))

const uint8_t *
stream_get_side_data (
    const AVStream *stream, enum AVPacketSideDataType type, size_t *size)
{
#if HAS_CODED_SIDE_DATA
  const AVPacketSideData *found =
      av_packet_side_data_get (stream->codecpar->coded_side_data,
          stream->codecpar->nb_coded_side_data, type);

  if (found && size)
    *size = found->size;
  return found ? found->data : NULL;
#else
  return av_stream_get_side_data (stream, type, size);
#endif
}

void
stream_add_side_data (AVStream *stream, enum AVPacketSideDataType type,
    const uint8_t *data, size_t size)
{
  uint8_t *copy = need (av_memdup (data, size));

#if HAS_CODED_SIDE_DATA
  need (av_packet_side_data_add (&stream->codecpar->coded_side_data,
      &stream->codecpar->nb_coded_side_data, type, copy, size, 0));
#else
  libav_check (av_stream_add_side_data (stream, type, copy, size), NO_MEMORY);
#endif
}

void
stream_set_extradata (AVStream *stream, const uint8_t *data, int size)
{
  AVCodecParameters *parameters = stream->codecpar;

  av_free (parameters->extradata);
  parameters->extradata =
      need (av_mallocz (size + AV_INPUT_BUFFER_PADDING_SIZE));
  parameters->extradata_size = size;
  memcpy (parameters->extradata, data, size);
}

#if LIBAVCODEC_VERSION_INT >= AV_VERSION_INT(61, 13, 100)
static const void *
list_config (const AVCodec *encoder, enum AVCodecConfig config)
{
  const void *list = NULL;

  avcodec_get_supported_config (NULL, encoder, config, 0, &list, NULL);
  return list;
}

#define LIST(encoder, config, field) list_config (encoder, config)
#else
#define LIST(encoder, config, field) ((encoder)->field)
#endif

const enum AVPixelFormat *
encoder_list_pixels (const AVCodec *encoder)
{
  return LIST (encoder, AV_CODEC_CONFIG_PIX_FORMAT, pix_fmts);
}

const int *
encoder_list_sample_rates (const AVCodec *encoder)
{
  return LIST (encoder, AV_CODEC_CONFIG_SAMPLE_RATE, supported_samplerates);
}

const char *
tags_get (const AVDictionary *tags, const char *key)
{
  const AVDictionaryEntry *tag = av_dict_get (tags, key, NULL, 0);

  return tag ? tag->value : NULL;
}
