/* SPDX-License-Identifier: MIT */

#include <errno.h>

#include "output/encoder.h"
#include "report.h"
#include "sequence.h"

typedef struct {
  Track *track;
  Still still;
  guint64 number;
} Pictures;

static FILE *
open_file (Pictures *self)
{
  const Job *job = self->track->output->job;

  if (!job->is_numbered)
    return job->draft ? fopen (job->draft, "wb") : stdout;

  g_autofree char *name = sequence_name (job->output, self->number++);
  g_autofree char *path = g_build_filename (job->draft, name, NULL);

  return fopen (path, "wb");
}

static void
take (gpointer data, AVFrame *frame)
{
  Pictures *self = data;
  const Output *output = self->track->output;
  const Source *source = &output->input->source;
  const int quality = output->job->options->quality;

  if (!frame)
    return;

  FILE *file = open_file (self);

  if (file && output_is (output, KIND_PNG))
    still_write_png (&self->still, frame, file);
  else if (file && output_is (output, KIND_EXR))
    exr_write (source->colours, frame, source->is_render, file);
  else if (file)
    still_write_jpeg (
        &self->still, frame, quality ? quality : DEFAULT_JPEG_QUALITY, file);
  if (!file || ferror (file) || fclose (file) != 0)
    report_failure (WRITE_COMPLAINT ": %s", g_strerror (errno));
  track_expect (self->track, frame->pts, 0);
}

Sink
pictures_new (Track *track, AVRational rate, const AVFrame *source)
{
  const Source *in = &track->output->input->source;
  const AVFrameSideData *profile =
      av_frame_get_side_data (source, AV_FRAME_DATA_ICC_PROFILE);
  Pictures *self = g_memdup2 (
      &(Pictures){ track, in->still, in->first_number }, sizeof *self);

  /* Numbered pictures keep their numbers. */
  if (in->has_own_rate)
    self->number +=
        av_rescale_q (track->output->origin, TIME_BASE, av_inv_q (rate));
  if (profile && !self->still.profile)
    self->still.profile = g_bytes_new (profile->data, profile->size);
  return (Sink){ take, self };
}
