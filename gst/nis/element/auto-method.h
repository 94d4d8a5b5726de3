/* SPDX-License-Identifier: MIT */

/* Chooses the network for method=auto: the best one that keeps up. It reads no
 * clock itself, and its owner does the locking. */

#pragma once

#include <gst/gst.h>

#include "core/plan/plan.h"

#define GST_NIS_AUTO_LEVELS 3

typedef struct {
  /* How many times as long it takes as the level below. */
  double cost;
  /* How long the level below must have had room for it before it is tried. */
  GstClockTime patience;
} GstNisAutoLevel;

typedef struct {
  GstNisAutoLevel levels[GST_NIS_AUTO_LEVELS];
  int level;
  gboolean is_temporal;

  /* Of the current level. Times are sums of the frames' durations. */
  struct {
    /* It was reached from below. */
    gboolean is_trial;
    guint64 n_frames;
    GstClockTime age, time_with_room;
    /* The recent mean of a frame's time over its duration, and what that was at
     * the level above, if the stream has just come from there. */
    double load, load_above;
    /* Rises with each frame that misses its deadline, and slowly falls. */
    int penalty;
  } current;

  /* Whether any QoS event has come from a sink with a clock, and what the
   * latest said. */
  gboolean has_qos;
  double proportion;
  GstClockTimeDiff lateness;
  /* One since the latest frame said that the stream is not catching up. */
  gboolean is_falling_behind;
  /* The latest frame took too long. */
  gboolean was_slow;
} GstNisAutoMethod;

void gst_nis_auto_method_init (GstNisAutoMethod *self);

NisMethod gst_nis_auto_method_get (const GstNisAutoMethod *self);
/* The one that it would step down to, or the same if there is none. */
NisMethod gst_nis_auto_method_get_lower (const GstNisAutoMethod *self);

void gst_nis_auto_method_note_qos (GstNisAutoMethod *self, GstEvent *event);
/* A frame took @time, and is shown for @duration. @is_synchronised says that
 * the stream runs against a clock, whether or not QoS events say so too. */
void gst_nis_auto_method_note_frame (GstNisAutoMethod *self, GstClockTime time,
    GstClockTime duration, gboolean is_synchronised);
/* The size or the format has changed, so earlier failures mean nothing. */
void gst_nis_auto_method_note_caps (GstNisAutoMethod *self);
/* The value of that property, which makes all but the fastest network slower.
 */
void gst_nis_auto_method_note_temporal (
    GstNisAutoMethod *self, gboolean is_temporal);
