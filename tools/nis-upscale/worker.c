/* SPDX-License-Identifier: MIT */

/* Surveys the input's video, gives each of its streams a track, feeds them the
 * packets, and checks what came of it. */

#include "worker.h"

#include "check.h"
#include "output/details.h"
#include "output/tracks.h"
#include "progress.h"
#include "report.h"
#include "supervisor.h"

/* No container keeps the packets of one moment further apart. */
#define MAX_INTERLEAVE (10 * SECOND)

static gboolean
holds_tracks (const Format *format)
{
  return format->muxer && format->kind != KIND_Y4M;
}

/* Of Survey, by the index of the stream. The first frame is NULL for any that
 * is not to become a video track. */
static GArray *
survey_all (Input *input, const Job *job)
{
  GArray *surveys = g_array_new (FALSE, TRUE, sizeof (Survey));
  gboolean is_fresh = TRUE, has_video = FALSE;

  g_array_set_size (surveys, input->context->nb_streams);
  for (guint i = 0;
       i < surveys->len && (holds_tracks (job->format) || !has_video); i++) {
    if (!stream_is_video (input->context->streams[i]))
      continue;
    if (!is_fresh)
      input_rewind (input);
    is_fresh = FALSE;
    g_array_index (surveys, Survey, i) =
        survey_take (input, input->context->streams[i], job->options);
    has_video |= g_array_index (surveys, Survey, i).first != NULL;
  }
  if (!has_video)
    report_failure ("holds no video or image");
  return surveys;
}

/* A program stream has its tracks in the order in which they happen to start.
 */
static int
compare_streams (gconstpointer a, gconstpointer b)
{
  const AVStream *one = *(AVStream *const *) a, *other = *(AVStream *const *) b;
  const int by_type = one->codecpar->codec_type - other->codecpar->codec_type;

  return by_type ? by_type : one->id - other->id;
}

/* Returns the first video track. */
static Track *
add_tracks (Output *output, const GArray *surveys)
{
  const AVFormatContext *in = output->input->context;
  g_autoptr (GPtrArray) streams = g_ptr_array_new ();
  Track *video = NULL;

  for (guint i = 0; i < in->nb_streams; i++)
    g_ptr_array_add (streams, in->streams[i]);
  if (input_is_a (output->input, "mpeg"))
    g_ptr_array_sort (streams, compare_streams);

  for (guint i = 0; i < streams->len; i++) {
    AVStream *stream = streams->pdata[i];
    const Survey *survey = (guint) stream->index < surveys->len
        ? &g_array_index (surveys, Survey, stream->index)
        : NULL;
    g_autofree char *name = input_describe (output->input, stream);

    if (survey && survey->first) {
      Track *track = video_add (output, stream, *survey);

      video = video ? video : track;
    } else if (details_include (stream)) {
      continue;
    } else if (!holds_tracks (output->job->format)) {
      report_warning ("leaving out %s, which %s cannot hold", name,
          output->job->format->extension);
    } else if (stream_is_video (stream)) {
      report_warning ("leaving out %s, in which no picture was found", name);
    } else {
      (stream->codecpar->codec_type == AVMEDIA_TYPE_AUDIO
              ? audio_add
              : subtitles_add) (output, stream);
    }
  }
  return video;
}

static gboolean
is_excerpt_done (const Output *output, const AVPacket *packet)
{
  gboolean is_done = TRUE;

  for (guint i = 0; i < output->tracks->len; i++) {
    const Track *track = output->tracks->pdata[i];

    /* Any other track may have ended, or have nothing more for long. */
    is_done &= track->is_done ||
        (!stream_is_video (track->in) && packet->pts != AV_NOPTS_VALUE &&
            packet->pts - MAX_INTERLEAVE > output->end);
  }
  return is_done;
}

static void
feed_packet (const Output *output, AVPacket *packet, guint n_known)
{
  const AVStream *stream =
      output->input->context->streams[packet->stream_index];

  if ((guint) stream->index >= n_known && !details_include (stream)) {
    g_autofree char *name = input_describe (output->input, stream);

    report_warning ("leaving out %s, which was not there at the start", name);
  }
  for (guint i = 0; i < output->tracks->len; i++) {
    Track *track = output->tracks->pdata[i];

    if (track->in == stream)
      track->feed (track, packet);
  }
}

static void
transcode (Output *output, const Track *video)
{
  const Job *job = output->job;
  Input *input = output->input;
  const guint n_known = input->context->nb_streams;
  const int64_t length =
      MIN (input_get_duration (input), output->end) - output->origin;
  const gboolean shows_progress =
      !job->options->quiet && (job->format->muxer || job->is_numbered);
  g_autoptr (AVPacket) packet = packet_new ();
  Progress progress = progress_start ();

  /* Only these have an index that can be trusted. The rest are read through. */
  if (output->origin > VIDEO_PREROLL &&
      (input_is_a (input, "mov") || input_is_a (input, "matroska")))
    input_seek (input, output->origin - VIDEO_PREROLL);

  while (!supervisor_is_interrupted () && input_read (input, packet) &&
      !is_excerpt_done (output, packet)) {
    feed_packet (output, packet, n_known);
    if (shows_progress)
      progress_show (&progress, video->count,
          length > 0 ? (double) video->end / (double) length : 0);
  }
  for (guint i = 0; i < output->tracks->len; i++) {
    Track *track = output->tracks->pdata[i];

    track->feed (track, NULL);
  }
  if (shows_progress)
    progress_finish (&progress, video->count);
}

int
worker_run (const Job *job)
{
  Input *input = input_open (source_open (job));
  g_autoptr (GArray) surveys = survey_all (input, job);
  const Survey *first = &g_array_index (surveys, Survey, 0);
  int64_t origin, end;

  while (!first->first)
    first++;
  video_align_excerpt (first, job->options, &origin, &end);
  input_start_last_reading (input);

  Output *output = output_new (job, input, origin, end);
  const Track *video = add_tracks (output, surveys);

  details_add (output);
  output_start (output);
  details_write_covers (output);
  transcode (output, video);

  if (video->count == 0) {
    supervisor_fail_if_interrupted ();
    report_failure ("it has no frame from %.3f s on%s",
        IN_SECONDS (job->options->start),
        video->is_done ? " within the duration" : "");
  }
  output_finish (output);
  if (supervisor_is_interrupted () && (job->format->muxer || job->is_numbered))
    return STATUS_INTERRUPTED;

  const gboolean is_read = check_reading (output);

  return (!job->draft || !output->context || check_draft (output)) && is_read
      ? STATUS_DONE
      : STATUS_INCOMPLETE;
}
