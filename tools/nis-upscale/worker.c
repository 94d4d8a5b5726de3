/* SPDX-License-Identifier: MIT */

/* Surveys the input, and then builds and runs
 *
 *   file - parser -+- decoder - upright - scaler - encoder -+- muxer - draft
 *                  +------- audio, copied or coded ---------+
 *                               subtitles, from the survey -+
 *
 * encodebin would request the muxer's pads as streams appear, and pick encoders
 * by rank. Here the survey settles the tracks and their order first.
 */

#include "worker.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

#include "branch.h"
#include "check.h"
#include "files.h"
#include "headers/headers.h"
#include "progress.h"
#include "report.h"
#include "source.h"
#include "still.h"
#include "supervisor.h"
#include "survey.h"

#define FINE_TIMESCALE 90000

typedef struct {
  const Job *job;
  Media *media;
  GstElement *pipeline;
  /* The muxer, or for a still image the sink. */
  GstElement *target;
  /* Of Branch, and of their Tracks, in the output's order. */
  GPtrArray *branches, *kept;
  Progress progress;
  gboolean is_ending;
} Work;

static void
copy_tags (GstTagSetter *muxer, const Media *media)
{
  for (const TagName *name = media_tag_names; name->gstreamer; name++) {
    g_autofree char *text = media_get_tag (media, name->gstreamer);

    if (text)
      gst_tag_setter_add_tags (
          muxer, GST_TAG_MERGE_REPLACE, name->gstreamer, text, NULL);
  }
}

static void
add_target (Work *work)
{
  const Format *format = work->job->format;
  GstElement *bin = format->muxer
      ? pipeline_add (work->pipeline,
            "%s name=target ! filesink name=draft async=false", format->muxer)
      : pipeline_add (work->pipeline, "fakesink name=target async=false");

  work->target = bin_get (bin, "target");
  if (!format->muxer)
    return;

  g_object_set (bin_get (bin, "draft"), "location", work->job->draft, NULL);
  bin_watch (bin, "draft", "sink");
  if (format->kind == KIND_MP4) {
    copy_tags (GST_TAG_SETTER (work->target), work->media);
  } else {
    g_autofree char *room = g_strnfill (matroska_count_room (work->media), ' ');

    g_object_set (work->target, "writing-app", room, NULL);
  }
}

/* The header is told of these afterwards, from the survey. */
static GstPadProbeReturn
drop_details (GstPad *pad, GstPadProbeInfo *info, gpointer unused)
{
  const GstEventType type = GST_EVENT_TYPE (info->data);

  return type == GST_EVENT_TAG || type == GST_EVENT_TOC ? GST_PAD_PROBE_DROP
                                                        : GST_PAD_PROBE_OK;
}

static GstPad *
request_pad (const Work *work, const Track *track)
{
  static const char *const names[] = { "video_%u", "audio_%u", "subtitle_%u" };
  const Format *format = work->job->format;
  GstElement *bin = GST_ELEMENT_PARENT (work->target);
  gboolean is_steady;

  if (!format->muxer)
    return bin->sinkpads->data;

  g_autoptr (GstPad) pad =
      gst_element_request_pad_simple (work->target, names[track->kind]);
  GstPad *ghost = gst_ghost_pad_new (NULL, pad);

  /* Its own choice follows the frame rate, and would move frames that do not.
   */
  track_get_interval (track, &is_steady);
  if (format->kind == KIND_MP4 && !is_steady)
    g_object_set (pad, "trak-timescale", FINE_TIMESCALE, NULL);
  gst_pad_add_probe (
      ghost, GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM, drop_details, NULL, NULL);
  gst_element_add_pad (bin, ghost);
  return ghost;
}

static void
add_branch (Work *work, Track *track)
{
  const Format *format = work->job->format;
  g_autofree char *name = track_describe (track, work->media);
  g_autoptr (GstCaps) subtitles = NULL;

  if (!format->muxer && track != media_find_kind (work->media, TRACK_VIDEO))
    return;
  if (track->kind == TRACK_OTHER) {
    report_warning ("leaving out %s, of %s", name, caps_get_name (track->caps));
    return;
  }
  if (track->kind == TRACK_SUBTITLES &&
      !(subtitles = subtitles_choose_caps (track, work->media, format)))
    return;

  const Branch branch = { work->job, work->media, track, work->pipeline,
    request_pad (work, track) };

  g_ptr_array_add (work->branches, g_memdup2 (&branch, sizeof branch));
  g_ptr_array_add (work->kept, track);
  if (subtitles)
    subtitles_connect (
        work->branches->pdata[work->branches->len - 1], subtitles);
}

static void
on_stream (GstPad *pad, const char *id, gpointer data)
{
  const Work *work = data;

  for (guint i = 0; i < work->branches->len; i++) {
    Branch *branch = work->branches->pdata[i];

    if (g_str_equal (branch->track->id, id) &&
        branch->track->kind != TRACK_SUBTITLES && !branch->is_connected) {
      branch->is_connected = TRUE;
      (branch->track->kind == TRACK_VIDEO ? video_connect : audio_connect) (
          branch, pad);
      return;
    }
  }
}

static GstPadProbeReturn
end_all_after_video (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  const Work *work = data;

  for (guint i = 0;
       GST_EVENT_TYPE (info->data) == GST_EVENT_EOS && i < work->branches->len;
       i++) {
    g_autoptr (GstPad) feeder =
        gst_pad_get_peer (((Branch *) work->branches->pdata[i])->target);

    if (feeder)
      pad_end_stream (feeder);
  }
  return GST_PAD_PROBE_OK;
}

/* An EOS sent to the source would wait behind all that has been read ahead. The
 * rest ends no sooner, as the frames still in the encoder need their sound. */
static void
end_early (Work *work, Branch *video)
{
  GstPad *frames = g_atomic_pointer_get (&video->frames);

  if (!frames)
    report_failure ("interrupted before the first frame");
  work->is_ending = TRUE;
  gst_pad_add_probe (video->target, GST_PAD_PROBE_TYPE_EVENT_DOWNSTREAM,
      end_all_after_video, work, NULL);
  pad_end_stream (frames);
}

static Branch *
find_video (const Work *work)
{
  guint index = 0;

  g_ptr_array_find (
      work->kept, media_find_kind (work->media, TRACK_VIDEO), &index);
  return work->branches->pdata[index];
}

static gboolean
shows_progress (const Job *job)
{
  return !job->options->quiet && job->format->muxer;
}

static gboolean
on_tick (gpointer data)
{
  Work *work = data;
  Branch *video = find_video (work);

  if (supervisor_is_interrupted () && !work->is_ending)
    end_early (work, video);
  if (shows_progress (work->job))
    progress_show (&work->progress, g_atomic_int_get (&video->track->n_decoded),
        video->track->n_packets);
  return TRUE;
}

static GstPadProbeReturn
keep_picture (GstPad *pad, GstPadProbeInfo *info, gpointer picture)
{
  g_autoptr (GstCaps) caps = gst_pad_get_current_caps (pad);

  *(GstSample **) picture = gst_sample_new (info->data, caps, NULL, NULL);
  return GST_PAD_PROBE_REMOVE;
}

static void
amend_header (const Work *work)
{
  const FormatKind kind = work->job->format->kind;
  const int fd = open (work->job->draft, O_RDWR | O_CLOEXEC);

  if (fd < 0)
    report_failure ("the result cannot be written: %s", g_strerror (errno));
  if (kind == KIND_MP4)
    mp4_amend (fd, work->media, work->kept);
  else
    matroska_amend (fd, work->media, work->kept, kind == KIND_WEBM);
  close (fd);
}

static void
warn_of_limits (const Job *job, const Media *media)
{
  const Track *video = media_find_kind (media, TRACK_VIDEO);
  /* What follows a photograph in its file is a preview or a map of its depth.
   */
  const gboolean is_photograph =
      !*video->id && g_str_equal (caps_get_name (video->caps), "image/jpeg");

  if (!job->format->muxer &&
      (media->is_animated || media->tracks->len > 1 ||
          (video->n_packets > 1 && !is_photograph)))
    report_warning ("%s holds only the first frame", job->format->extension);
  if (job->format->muxer && media->profile)
    report_warning ("%s holds no colour profile, so colours may change",
        job->format->extension);
}

int
worker_run (const Job *job)
{
  source_init ();

  g_autofree char *input = files_open_input (job);
  g_autoptr (Media) media =
      survey (input, job->format->muxer ? SURVEY_INPUT : SURVEY_START);
  g_autoptr (GPtrArray) branches = g_ptr_array_new_with_free_func (g_free);
  g_autoptr (GPtrArray) kept = g_ptr_array_new ();
  g_autoptr (GstElement) pipeline = pipeline_new ();
  g_autoptr (GstSample) picture = NULL;
  Work work = { job, media, pipeline, NULL, branches, kept, progress_start () };
  const Track *video = media_find_kind (media, TRACK_VIDEO);
  const Track *other = media_find_kind (media, TRACK_OTHER);

  if (!video && other && !*other->id)
    report_failure (
        "no installed GStreamer plugin reads %s", caps_get_name (other->caps));
  if (!video)
    report_failure ("holds no video or image");
  if (media->is_animated &&
      (job->format->muxer ||
          g_str_equal (caps_get_name (video->caps), "image/webp")))
    report_failure (
        "it is animated, and GStreamer decodes no animated PNG or WebP");
  warn_of_limits (job, media);

  add_target (&work);
  for (guint i = 0; i < media->tracks->len; i++)
    add_branch (&work, media->tracks->pdata[i]);
  if (!job->format->muxer)
    gst_pad_add_probe (find_video (&work)->target, GST_PAD_PROBE_TYPE_BUFFER,
        keep_picture, (gpointer) &picture, NULL);
  source_add (pipeline, input, media, on_stream, &work);
  pipeline_run (pipeline, on_tick, &work);

  if (shows_progress (job))
    progress_show (&work.progress, video->n_decoded, 0);
  if (job->format->muxer ? video->n_decoded == 0 : !picture)
    report_failure (work.is_ending ? "interrupted before the first frame"
                                   : "no frame was decoded");
  if (picture)
    still_write (job, media, picture);
  else
    amend_header (&work);

  if (supervisor_is_interrupted () && !picture)
    return STATUS_INTERRUPTED;
  return check_draft (job, media, kept) ? STATUS_DONE : STATUS_INCOMPLETE;
}
