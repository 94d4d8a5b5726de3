/* SPDX-License-Identifier: MIT */

/* ffmpeg's filters in this process, so that they take turns with ours and no
 * reading or decoding is in their time. */

#include <err.h>
#include <libavfilter/buffersink.h>
#include <libavfilter/buffersrc.h>
#include <libavutil/imgutils.h>

#include "contender.h"

typedef struct {
  Contender parent;
  AVFilterGraph *graph;
  AVFilterContext *source, *sink;
  AVFrame *inputs[N_INPUTS], *output;
} FfmpegContender;

static int
checked (int result)
{
  if (result < 0)
    errx (1, "ffmpeg: %s", av_err2str (result));
  return result;
}

static void
ffmpeg_load (Contender *contender, GBytes *frames)
{
  FfmpegContender *self = (FfmpegContender *) contender;
  const AVFilterLink *link = self->source->outputs[0];
  const int size =
      checked (av_image_get_buffer_size (link->format, link->w, link->h, 1));

  for (int i = 0; i < N_INPUTS; i++) {
    AVFrame *frame = self->inputs[i] = av_frame_alloc ();
    uint8_t *planes[4];
    int strides[4];

    frame->format = link->format;
    frame->width = link->w;
    frame->height = link->h;
    checked (av_frame_get_buffer (frame, 0));
    checked (av_image_fill_arrays (planes, strides, nth_frame (frames, size, i),
        link->format, link->w, link->h, 1));
    av_image_copy (frame->data, frame->linesize, (const uint8_t **) planes,
        strides, link->format, link->w, link->h);
  }
}

static void
ffmpeg_process (Contender *contender, int index)
{
  FfmpegContender *self = (FfmpegContender *) contender;

  av_frame_unref (self->output);
  checked (av_buffersrc_write_frame (self->source, self->inputs[index]));
  checked (av_buffersink_get_frame (self->sink, self->output));
}

static void
ffmpeg_free (Contender *contender)
{
  FfmpegContender *self = (FfmpegContender *) contender;

  av_frame_free (&self->output);
  for (int i = 0; i < N_INPUTS; i++)
    av_frame_free (&self->inputs[i]);
  avfilter_graph_free (&self->graph);
  g_free (self);
}

Contender *
ffmpeg_contender_new (const char *filter, const char *source, int n_threads)
{
  FfmpegContender *self = g_new0 (FfmpegContender, 1);
  g_autofree char *description =
      g_strdup_printf ("buffer@in=%s,%s,buffersink@out", source, filter);
  AVFilterInOut *inputs, *outputs;

  self->output = av_frame_alloc ();
  self->graph = avfilter_graph_alloc ();
  self->graph->nb_threads = n_threads;
  /* A hidden conversion would count against the filter. */
  avfilter_graph_set_auto_convert (
      self->graph, (unsigned) AVFILTER_AUTO_CONVERT_NONE);
  checked (avfilter_graph_parse2 (self->graph, description, &inputs, &outputs));
  checked (avfilter_graph_config (self->graph, NULL));
  self->source = avfilter_graph_get_filter (self->graph, "buffer@in");
  self->sink = avfilter_graph_get_filter (self->graph, "buffersink@out");
  self->parent = (Contender){
    .load = ffmpeg_load, .process = ffmpeg_process, .free = ffmpeg_free
  };
  return &self->parent;
}
