/* SPDX-License-Identifier: MIT */

/* What every user of FFmpeg's libraries here needs: our unit of time, errors,
 * and one name for what differs between FFmpeg 5.1 and 8. */

#pragma once

#include <glib.h>
#include <libavcodec/avcodec.h>
#include <libavformat/avformat.h>
#include <libavutil/avstring.h>
#include <libavutil/pixdesc.h>

/* Times are in flicks, in which every usual frame and sample is whole. */
#define SECOND INT64_C (705600000)
#define MILLISECOND (SECOND / 1000)
#define TIME_BASE ((AVRational){ 1, SECOND })
#define IN_SECONDS(time) ((double) (time) / SECOND)

#if LIBAVUTIL_VERSION_MAJOR < 58
#define FRAME_DURATION(frame) ((frame)->pkt_duration)
#else
#define FRAME_DURATION(frame) ((frame)->duration)
#endif

typedef enum {
  FIELDS_NONE,
  FIELDS_TOP_FIRST,
  FIELDS_BOTTOM_FIRST,
} Fields;

/* Where frames go next. They are borrowed, and NULL follows the last. */
typedef struct {
  void (*take) (gpointer data, AVFrame *frame);
  gpointer data;
} Sink;

static inline void
sink_give (Sink sink, AVFrame *frame)
{
  sink.take (sink.data, frame);
}

/* From here on FFmpeg prints nothing, and its errors are kept for ours. */
void libav_init (void);
/* Each fault that @demuxer logs becomes a warning. NULL ends that. */
void libav_watch (const AVFormatContext *demuxer);
/* FFmpeg's words for @result, with what it has just logged. */
char *libav_explain (int result);
/* Returns @result, or fails with @complaint and the cause if it is an error. */
int libav_check (int result, const char *complaint);

/* None of these returns NULL. */
AVFrame *frame_new (void);
AVFrame *frame_copy (const AVFrame *frame);
/* With pixels of its own, and the other properties of @like. */
AVFrame *frame_new_like (
    const AVFrame *like, enum AVPixelFormat format, int width, int height);
AVPacket *packet_new (void);
AVPacket *packet_copy (const AVPacket *packet);

void frame_free (AVFrame *frame);
void packet_free (AVPacket *packet);
void codec_context_free (AVCodecContext *context);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (AVFrame, frame_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC (AVPacket, packet_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC (AVCodecContext, codec_context_free)

Fields frame_get_fields (const AVFrame *frame);
void frame_set_fields (AVFrame *frame, Fields fields);

/* The first is NULL if there is none. */
const uint8_t *stream_get_side_data (
    const AVStream *stream, enum AVPacketSideDataType type, size_t *size);
void stream_add_side_data (AVStream *stream, enum AVPacketSideDataType type,
    const uint8_t *data, size_t size);
void stream_set_extradata (AVStream *stream, const uint8_t *data, int size);

/* Each ends with -1 or 0, and is NULL if the encoder takes any. */
const enum AVPixelFormat *encoder_list_pixels (const AVCodec *encoder);
const int *encoder_list_sample_rates (const AVCodec *encoder);

/* NULL if there is none. */
const char *tags_get (const AVDictionary *tags, const char *key);
#define EACH_TAG(tag, tags)                 \
  for (const AVDictionaryEntry *tag = NULL; \
       (tag = av_dict_get (tags, "", tag, AV_DICT_IGNORE_SUFFIX));)
