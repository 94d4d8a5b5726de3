/* SPDX-License-Identifier: MIT */

#include "video/deinterlacer.h"

#include <libavutil/imgutils.h>

#include "video/decimator.h"
#include "video/graph.h"
#include "video/pixels.h"

/* A scene is progressive after this many such frames with no combing at all. A
 * little may be an interlaced title over it. */
#define PROGRESSIVE_FRAMES 3

typedef struct {
  Scan scan;
  gboolean is_forced;
  Sink bwdif, sink;

  /* As it came. The track's first waits here for the second. */
  AVFrame *previous;
  Luma *luma;
  gboolean is_waiting;
  int n_progressive;
} Deinterlacer;

AVRational
deinterlacer_get_rate (Scan scan)
{
  if (scan.kind == SCAN_INTERLACED)
    return av_mul_q (scan.rate, (AVRational){ 2, 1 });
  return scan.kind >= SCAN_SOFT_TELECINE ? decimator_get_rate (scan.rate)
                                         : scan.rate;
}

/* @frame, but with the second field of @other. */
static AVFrame *
weave (const AVFrame *frame, const AVFrame *other, Fields order)
{
  const AVPixFmtDescriptor *layout = av_pix_fmt_desc_get (frame->format);
  AVFrame *woven =
      frame_new_like (frame, frame->format, frame->width, frame->height);

  av_frame_copy (woven, frame);
  for (int plane = 0; plane < av_pix_fmt_count_planes (frame->format);
       plane++) {
    const int n_rows = AV_CEIL_RSHIFT (
        frame->height, plane == 1 || plane == 2 ? layout->log2_chroma_h : 0);
    const int size = av_image_get_linesize (frame->format, frame->width, plane);

    for (int y = order == FIELDS_TOP_FIRST; y < n_rows; y += 2)
      memcpy (PIXELS_ROW (woven, plane, y), PIXELS_ROW (other, plane, y), size);
  }
  return woven;
}

/* FFmpeg's fieldmatch does this too, but only in 8 bits, and not without risk
 * to frames that are whole already. @combing compares the two frames. */
static void
give_film (Deinterlacer *self, const AVFrame *frame, const AVFrame *other,
    Combing combing)
{
  const gboolean is_flagged_whole = frame->repeat_pict || other->repeat_pict;
  const gboolean is_video = combing.weave == WEAVE_INTERLACED &&
      combing.is_hopeless && !is_flagged_whole;
  const gboolean is_shifted =
      (combing.weave == WEAVE_SHIFTED || combing.matches_other) && !is_video &&
      !is_flagged_whole && frame->format == other->format &&
      frame->width == other->width;
  g_autoptr (AVFrame) out =
      is_shifted ? weave (frame, other, combing.order) : frame_copy (frame);

  frame_set_fields (out, is_video ? self->scan.order : FIELDS_NONE);
  sink_give (self->bwdif, out);
}

/* Its first field may have lost its partner. @combing is against the next
 * frame. */
static void
give_first (Deinterlacer *self, AVFrame *frame, Combing combing)
{
  const gboolean is_combed =
      combing.weave >= WEAVE_SHIFTED && !frame->repeat_pict;

  /* bwdif treats the first frame that it filters in a way of its own. That
   * would be another one in an excerpt, so it gets one for nothing. */
  if (!is_combed) {
    g_autoptr (AVFrame) primer = frame_copy (frame);

    primer->opaque = GINT_TO_POINTER (-1);
    frame_set_fields (primer, self->scan.order);
    sink_give (self->bwdif, primer);
  }
  frame_set_fields (frame, is_combed ? self->scan.order : FIELDS_NONE);
  sink_give (self->bwdif, frame);
}

static void
give_video (Deinterlacer *self, const AVFrame *frame, Combing combing)
{
  g_autoptr (AVFrame) out = frame_copy (frame);

  if (combing.weave == WEAVE_PROGRESSIVE && combing.is_spotless)
    self->n_progressive = MIN (self->n_progressive + 1, PROGRESSIVE_FRAMES);
  else if (combing.weave != WEAVE_UNCLEAR)
    self->n_progressive = 0;

  const gboolean is_whole = frame->repeat_pict ||
      (self->n_progressive == PROGRESSIVE_FRAMES && !self->is_forced);

  /* bwdif makes one frame of it, and repeat_frame() the rest. */
  out->opaque = GINT_TO_POINTER (is_whole ? 1 + frame->repeat_pict : 0);
  frame_set_fields (out, is_whole ? FIELDS_NONE : self->scan.order);
  sink_give (self->bwdif, out);
}

/* A frame's opaque field says how many more times it is to be given. */
static void
repeat_frame (gpointer data, AVFrame *frame)
{
  const Deinterlacer *self = data;
  const int64_t interval = av_rescale_q (
      1, av_inv_q (deinterlacer_get_rate (self->scan)), TIME_BASE);

  if (!frame)
    sink_give (self->sink, NULL);
  for (int i = 0; frame && i <= GPOINTER_TO_INT (frame->opaque); i++) {
    FRAME_DURATION (frame) = interval;
    sink_give (self->sink, frame);
    frame->pts += interval;
  }
}

static void
take (gpointer data, AVFrame *frame)
{
  Deinterlacer *self = data;
  g_autoptr (AVFrame) previous = g_steal_pointer (&self->previous);
  g_autoptr (Luma) previous_luma = g_steal_pointer (&self->luma);
  Combing combing = { WEAVE_UNCLEAR };

  if (frame) {
    self->previous = frame_copy (frame);
    self->luma = luma_new (frame);
  }
  if (self->is_waiting)
    give_first (self, previous,
        frame ? combing_measure (previous_luma, self->luma) : combing);
  if (!frame) {
    sink_give (self->bwdif, NULL);
    return;
  }

  if (previous)
    combing = combing_measure (self->luma, previous_luma);
  self->is_waiting = !previous && self->scan.kind != SCAN_INTERLACED;
  if (self->scan.kind == SCAN_INTERLACED)
    give_video (self, frame, combing);
  else if (previous)
    give_film (self, frame, previous, combing);
}

Sink
deinterlacer_new (Scan scan, gboolean is_forced, int64_t first, Sink sink)
{
  Deinterlacer *self = g_memdup2 (
      &(Deinterlacer){ scan, is_forced, .sink = sink }, sizeof *self);

  if (scan.kind >= SCAN_SOFT_TELECINE)
    self->sink = decimator_get_sink (decimator_new (first, scan.rate, sink));
  self->bwdif = graph_get_sink (graph_new (scan.kind == SCAN_INTERLACED
          ? "bwdif=deint=interlaced:mode=send_field"
          : "bwdif=deint=interlaced:mode=send_frame",
      (Sink){ repeat_frame, self }));
  return (Sink){ take, self };
}
