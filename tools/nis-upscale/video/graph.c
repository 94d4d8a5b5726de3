/* SPDX-License-Identifier: MIT */

#include "video/graph.h"

#include <libavfilter/buffersink.h>
#include <libavfilter/buffersrc.h>

#include "video/pixels.h"

#define COMPLAINT "its frames cannot be filtered"

struct Graph {
  char *filters;
  Sink sink;
  /* NULL until a frame comes. */
  AVFilterGraph *graph;
  AVFilterContext *source, *end;
  /* Of the frames that it was built for. */
  char *shape;
  enum AVColorRange range;
  enum AVColorSpace matrix;
};

Graph *
graph_new (const char *filters, Sink sink)
{
  return g_memdup2 (&(Graph){ g_strdup (filters), sink }, sizeof (Graph));
}

void
graph_free (Graph *self)
{
  avfilter_graph_free (&self->graph);
  g_free (self->filters);
  g_free (self->shape);
  g_free (self);
}

static void
build (Graph *self)
{
  g_autofree char *text = g_strdup_printf (
      "buffer@in=%s,%s,buffersink@out", self->shape, self->filters);
  AVFilterInOut *inputs = NULL, *outputs = NULL;

  self->graph = avfilter_graph_alloc ();
  libav_check (
      avfilter_graph_parse2 (self->graph, text, &inputs, &outputs), COMPLAINT);
  libav_check (avfilter_graph_config (self->graph, NULL), COMPLAINT);
  self->source = avfilter_graph_get_filter (self->graph, "buffer@in");
  self->end = avfilter_graph_get_filter (self->graph, "buffersink@out");
}

/* It takes the frame's pixels. */
static void
run (Graph *self, AVFrame *frame)
{
  g_autoptr (AVFrame) out = frame_new ();
  int result;

  libav_check (av_buffersrc_add_frame (self->source, frame), COMPLAINT);
  while ((result = av_buffersink_get_frame (self->end, out)) >= 0) {
    out->pts = av_rescale_q (
        out->pts, av_buffersink_get_time_base (self->end), TIME_BASE);
    out->color_range = self->range;
    out->colorspace = self->matrix;
    pixels_settle (out);
    sink_give (self->sink, out);
    av_frame_unref (out);
  }
  if (result != AVERROR (EAGAIN) && result != AVERROR_EOF)
    libav_check (result, COMPLAINT);
}

static void
drain (Graph *self)
{
  if (self->graph)
    run (self, NULL);
  avfilter_graph_free (&self->graph);
}

static void
take (gpointer data, AVFrame *frame)
{
  Graph *self = data;

  if (!frame || !*self->filters) {
    drain (self);
    sink_give (self->sink, frame);
    return;
  }

  g_autoptr (AVFrame) own = frame_copy (frame);
  g_autofree char *shape = g_strdup_printf (
      "video_size=%dx%d:pix_fmt=%d:pixel_aspect=%d/%d:time_base=1/%d",
      frame->width, frame->height, frame->format,
      frame->sample_aspect_ratio.num, frame->sample_aspect_ratio.den,
      (int) SECOND);

  if (!self->graph || !g_str_equal (shape, self->shape) ||
      frame->color_range != self->range || frame->colorspace != self->matrix) {
    drain (self);
    g_free (self->shape);
    self->shape = g_steal_pointer (&shape);
    self->range = frame->color_range;
    self->matrix = frame->colorspace;
    build (self);
  }
  /* Or a filter that needs another format would have the range converted too.
   */
  own->color_range = AVCOL_RANGE_UNSPECIFIED;
  own->colorspace = AVCOL_SPC_UNSPECIFIED;
  run (self, own);
}

Sink
graph_get_sink (Graph *self)
{
  return (Sink){ take, self };
}
