/* SPDX-License-Identifier: MIT */

/* One track's way from its packets to the output. */

#pragma once

#include "job.h"
#include "pipeline.h"
#include "timing.h"

typedef struct {
  const Job *job;
  const Media *media;
  Track *track;
  GstElement *pipeline;
  /* The muxer's, or for a still image a sink's. */
  GstPad *target;

  gboolean is_connected;

  /* Of a video. */
  Timing *timing;
  /* Atomic. The pad that feeds its scaler, once there is one. */
  GstPad *frames;
} Branch;

void video_connect (Branch *branch, GstPad *packets);
void audio_connect (Branch *branch, GstPad *packets);

/* The caps in which the output can hold @track, or NULL. It warns of a loss. */
GstCaps *subtitles_choose_caps (
    const Track *track, const Media *media, const Format *format);
/* Feeds the track's cues from memory, so that the muxer never waits for one. */
void subtitles_connect (Branch *branch, GstCaps *caps);

/* Links @bin to the target, starts it, and feeds it from @source. */
static inline void
branch_finish (const Branch *branch, GstElement *bin, GstPad *source)
{
  g_autoptr (GstPad) end = gst_element_get_static_pad (bin, "src");

  gst_pad_link_full (end, branch->target, GST_PAD_LINK_CHECK_NOTHING);
  pipeline_attach (bin, source);
}
