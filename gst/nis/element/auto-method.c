/* SPDX-License-Identifier: MIT */

#include "element/auto-method.h"

#include <math.h>
#include <string.h>

static const NisMethod methods[GST_NIS_AUTO_LEVELS] = { NIS_METHOD_NEURAL_FAST,
  NIS_METHOD_NEURAL, NIS_METHOD_NEURAL_LARGE };

#define FIRST_LEVEL 1

/* Shares of a frame's duration. Above the first, too little is left for the
 * rest of the pipeline. A level is tried only if it should stay below the
 * second, and the gap between the two keeps the choice steady. */
#define HIGHEST_LOAD 0.85
#define HIGHEST_EXPECTED_LOAD 0.6
#define HOPELESS_LOAD 2
/* The mean load is over about this many frames. */
#define MEAN_FRAMES 32

/* A frame in time takes 1 off the penalty. So three misses close together step
 * down, and so does a steady rate of more than one in 17. */
#define MISS_PENALTY 16
#define HIGHEST_PENALTY 40

/* Each network has six to eight times the multiplications of the one before.
 * Work that they all share brings their times closer, and a step down shows by
 * how much. */
#define USUAL_COST 6
#define LEAST_COST 1.2
/* The fastest network has no history, so the step up from it costs this much
 * more with temporal=true. */
#define HISTORY_COST 1.5

/* A level that fails within the length of a trial waits several times as long
 * for the next one. */
#define LEAST_PATIENCE (5 * GST_SECOND)
#define MOST_PATIENCE (3600 * GST_SECOND)
#define PATIENCE_GROWTH 4
#define TRIAL_LENGTH (60 * GST_SECOND)
/* The wait grows by this for each frame that the next level would have missed.
 */
#define SETBACK (2 * GST_SECOND)

/* Lateness that shrinks by less than this is only jitter. */
#define LEAST_RECOVERY ((GstClockTimeDiff) GST_MSECOND)
/* Sinks report proportions a little above 1 for streams that keep up. */
#define HIGHEST_PROPORTION 1.1

void
gst_nis_auto_method_init (GstNisAutoMethod *self)
{
  *self = (GstNisAutoMethod){ .level = FIRST_LEVEL };
  gst_nis_auto_method_note_caps (self);
}

NisMethod
gst_nis_auto_method_get (const GstNisAutoMethod *self)
{
  return methods[self->level];
}

NisMethod
gst_nis_auto_method_get_lower (const GstNisAutoMethod *self)
{
  return methods[MAX (self->level - 1, 0)];
}

static double
usual_cost (const GstNisAutoMethod *self, int level)
{
  return USUAL_COST * (self->is_temporal && level == 1 ? HISTORY_COST : 1);
}

void
gst_nis_auto_method_note_caps (GstNisAutoMethod *self)
{
  for (int i = 0; i < GST_NIS_AUTO_LEVELS; i++)
    self->levels[i] = (GstNisAutoLevel){ usual_cost (self, i), LEAST_PATIENCE };
  self->current.time_with_room = 0;
  self->current.load_above = 0;
}

void
gst_nis_auto_method_note_temporal (GstNisAutoMethod *self, gboolean is_temporal)
{
  if (is_temporal != self->is_temporal) {
    self->is_temporal = is_temporal;
    gst_nis_auto_method_note_caps (self);
  }
}

/* After a stall or a step down, frames stay late for a while. That is no reason
 * to step down as long as it is getting better. */
void
gst_nis_auto_method_note_qos (GstNisAutoMethod *self, GstEvent *event)
{
  GstQOSType type;
  double proportion;
  GstClockTimeDiff lateness;

  gst_event_parse_qos (event, &type, &proportion, &lateness, NULL);
  /* That asks for fewer frames, and not for earlier ones. */
  if (type == GST_QOS_TYPE_THROTTLE)
    return;

  self->is_falling_behind |=
      (lateness > 0 && lateness > self->lateness - LEAST_RECOVERY) ||
      (proportion > HIGHEST_PROPORTION && proportion >= self->proportion);
  /* A sink that does not wait for the clock says that all is exactly on time.
   */
  self->has_qos |= lateness != 0;
  self->proportion = proportion;
  self->lateness = lateness;
}

static void
move_to (GstNisAutoMethod *self, int level)
{
  const gboolean is_up = level > self->level;

  memset (&self->current, 0, sizeof self->current);
  self->current.is_trial = is_up;
  self->level = level;
}

static void
step_down (GstNisAutoMethod *self, double load)
{
  /* If other work has just begun, the mean is from before that and too low. The
   * frame that it hit is too high, as it slows long frames the most. */
  const double typical_load = sqrt (self->current.load * load);
  GstClockTime *patience = &self->levels[self->level].patience;

  *patience = self->current.is_trial && self->current.age < TRIAL_LENGTH
      ? MIN (*patience * PATIENCE_GROWTH, MOST_PATIENCE)
      : LEAST_PATIENCE;
  move_to (self, self->level - 1);
  self->current.load_above = typical_load;
}

/* The frames on both sides of a step down have much the same pictures. */
static void
learn_cost (GstNisAutoMethod *self)
{
  const double cost = self->current.load_above / self->current.load;

  self->levels[self->level + 1].cost =
      CLAMP (cost, LEAST_COST, usual_cost (self, self->level + 1));
  self->current.load_above = 0;
}

/* Competition for the processor hardly moves the mean of short frames, but it
 * shows in a slow one now and then. */
static void
consider_stepping_up (
    GstNisAutoMethod *self, double load, GstClockTime duration)
{
  const GstNisAutoLevel *above = &self->levels[self->level + 1];
  GstClockTime *room = &self->current.time_with_room;

  if (self->current.penalty > 0 || self->lateness > 0 ||
      self->current.load * above->cost > HIGHEST_EXPECTED_LOAD)
    *room = 0;
  else if (load * above->cost > HIGHEST_LOAD)
    *room -= MIN (*room, SETBACK);
  else
    *room += duration;
  if (*room >= above->patience)
    move_to (self, self->level + 1);
}

/* Lateness that follows a slow frame has been counted with that frame. */
static int
count_misses (GstNisAutoMethod *self, double load)
{
  const gboolean is_late = self->is_falling_behind && !self->was_slow;

  self->is_falling_behind = FALSE;
  self->was_slow = load > HIGHEST_LOAD;
  return load > HOPELESS_LOAD ? 2 : self->was_slow || is_late;
}

void
gst_nis_auto_method_note_frame (GstNisAutoMethod *self, GstClockTime time,
    GstClockTime duration, gboolean is_synchronised)
{
  const double load = (double) MAX (time, 1) / (double) MAX (duration, 1);
  const int misses = count_misses (self, load);

  /* A level's first frame is slow, and QoS still speaks of the one before. */
  if (!(is_synchronised || self->has_qos) || self->current.n_frames++ == 0)
    return;

  self->current.age += duration;
  self->current.load += (load - self->current.load) /
      (double) MIN (self->current.n_frames - 1, MEAN_FRAMES);
  self->current.penalty =
      CLAMP (self->current.penalty + (misses ? misses * MISS_PENALTY : -1), 0,
          HIGHEST_PENALTY);
  if (self->current.load_above > 0 && self->current.n_frames > MEAN_FRAMES)
    learn_cost (self);

  if (self->current.penalty == HIGHEST_PENALTY && self->level > 0)
    step_down (self, load);
  else if (self->level < GST_NIS_AUTO_LEVELS - 1)
    consider_stepping_up (self, load, duration);
}
