/* SPDX-License-Identifier: MIT */

/* Finds each pixel's light in the history, and how far that can be trusted. */

#include "cpu/reconstruct/kernels/history-buffer.h"
#include "cpu/reconstruct/kernels/planes.h"

/* A row, and the two beside it. */
typedef struct {
  Place surfaces[3], samples[3], recalled;
} Rows;

typedef struct {
  Triple light;
  Floats count, luma, shade;
} Memory;

/* The gentler side, as the other may be an edge. */
ALWAYS_INLINE void
find_slope (const Rows *rows, int x)
{
  const Place surface = along (rows->surfaces[1], x);
  const Floats own = get (surface, NIS_NEARNESS);
  const Floats across =
      floats_min (floats_abs (get (along (surface, -1), NIS_NEARNESS) - own),
          floats_abs (get (along (surface, 1), NIS_NEARNESS) - own));
  const Floats down = floats_min (
      floats_abs (get (along (rows->surfaces[0], x), NIS_NEARNESS) - own),
      floats_abs (get (along (rows->surfaces[2], x), NIS_NEARNESS) - own));

  put (surface, NIS_SLOPE,
      floats_min (across + down, NIS_STEEPEST * floats_abs (own)));
}

/* Each bilinear step blurs a little, so only a share of the jitter is followed:
 * enough to find the right side of an edge. */
ALWAYS_INLINE void
track_light (const NisSweep *sweep, Place sample, int x, int y)
{
  const NisShot *shot = sweep->shot;
  Track track;

  find_track (&track, &sweep->past_light, x, y,
      get (sample, NIS_MOTION) +
          NIS_JITTER_SHARE * (shot->jitter[0] - shot->earlier_jitter[0]),
      get (sample, NIS_MOTION + 1) +
          NIS_JITTER_SHARE * (shot->jitter[1] - shot->earlier_jitter[1]),
      1);
  put_track (sweep, x, &track);
}

/* Bilinear, among the pixels that showed the same surface. */
ALWAYS_INLINE Memory
remember (const NisSweep *sweep, Place own, int x)
{
  const NisShot *shot = sweep->shot;
  const NisKept *past = &sweep->past_light;
  const Surface surface = get_surface (own, NIS_RECALL_DEPTH_SLACK, 1);
  const Triple normal = get_triple (own, NIS_NORMAL);
  Floats total = { 0 };
  Memory memory = { 0 };
  Track track;
  Runs runs;

  get_track (sweep, x, &track, &runs);
  prefetch_planes (
      past, kept_at (past, 0, runs.offsets[0], 2), NIS_KEPT_LIGHT_PLANES);
  for (int row = 0; row < 2; row++) {
    Words words[2 * NIS_KEPT_MOTION];

    fetch (words, NIS_KEPT_MOTION, 2, &runs, past, kept_at (past, 0, 0, row));
    UNROLLED
    for (int i = 0; i < 2; i++) {
      const Floats weight = floats_where (track.is_inside,
          (i ? track.across : 1 - track.across) *
              (row ? track.down : 1 - track.down) *
              floats_at_least (
                  likeness (surface,
                      unpack_nearness (
                          words[2 * NIS_KEPT_SHADE_AND_NEARNESS + i])) -
                      NIS_RECALL_NORMAL *
                          distance_squared (normal,
                              unpack_normal (
                                  words[2 * NIS_KEPT_LUMA_AND_NORMAL + i])),
                  0));

      total += weight;
      memory.light.of[0] +=
          weight * first_short (words[2 * NIS_KEPT_RED_GREEN + i]);
      memory.light.of[1] +=
          weight * second_short (words[2 * NIS_KEPT_RED_GREEN + i]);
      memory.light.of[2] += weight * first_short (words[2 * NIS_KEPT_BLUE + i]);
      memory.count += weight * second_short (words[2 * NIS_KEPT_BLUE + i]);
      memory.luma +=
          weight * first_short (words[2 * NIS_KEPT_LUMA_AND_NORMAL + i]);
      memory.shade +=
          weight * first_short (words[2 * NIS_KEPT_SHADE_AND_NEARNESS + i]);
    }
  }

  const Floats share = 1 / (total + NIS_TINY);
  const Floats to_light = share * (NIS_SHORT_RANGE * shot->exposure_change);

  EACH_CHANNEL (c)
    memory.light.of[c] *= to_light;
  memory.luma *= to_light;
  memory.shade *= share * NIS_SHORT_RANGE;
  memory.count *= floats_at_most (share, NIS_RECALL_SHARE) * NIS_SHORT_RANGE;
  return memory;
}

/* An edge goes with what is in front. */
ALWAYS_INLINE void
follow_nearest (const NisSweep *sweep, const Rows *rows, int x, int y)
{
  const Place surface = along (rows->surfaces[1], x);
  Floats nearest = get (surface, NIS_NEARNESS) * NIS_NEARER;
  Floats dx = get (along (rows->samples[1], x), NIS_MOTION),
         dy = get (along (rows->samples[1], x), NIS_MOTION + 1);
  Track track;

  UNROLLED
  for (int i = 0; i < 9; i++) {
    const Floats other =
        get (along (rows->surfaces[i / 3], x + i % 3 - 1), NIS_NEARNESS);
    const Place sample = along (rows->samples[i / 3], x + i % 3 - 1);

    if (i == 4)
      continue;
    dx = floats_select (other > nearest, get (sample, NIS_MOTION), dx);
    dy = floats_select (other > nearest, get (sample, NIS_MOTION + 1), dy);
    nearest = floats_max (other, nearest);
  }
  put (surface, NIS_FOLLOWED, dx);
  put (surface, NIS_FOLLOWED + 1, dy);
  find_track (&track, &sweep->past_light, x, y, dx, dy, 1);
  put_track (sweep, x, &track);
}

/* How much the motion that is followed differs from the one that was followed
 * there before. Where it does, something else was in front. */
ALWAYS_INLINE Floats
find_swerve (const NisSweep *sweep, Place surface, int x)
{
  const Floats dx = get (surface, NIS_FOLLOWED),
               dy = get (surface, NIS_FOLLOWED + 1);
  const Floats slack =
      NIS_SWERVE_SLACK + NIS_SWERVE_SHARE * (floats_abs (dx) + floats_abs (dy));
  Floats change = { 0 };
  Track track;
  Runs runs;

  get_track (sweep, x, &track, &runs);
  for (int row = 0; row < 2; row++) {
    Words earlier[2];
    Floats misses[2];

    fetch (earlier, 1, 2, &runs, &sweep->past_light,
        kept_at (&sweep->past_light, NIS_KEPT_MOTION, 0, row));
    for (int i = 0; i < 2; i++) {
      misses[i] = floats_abs (dx - unpack_motion (earlier[i] << 16)) +
          floats_abs (dy - unpack_motion (earlier[i]));
    }
    change += (row ? track.down : 1 - track.down) *
        floats_mix (misses[0], misses[1], track.across);
  }
  return floats_where (track.is_inside, floats_at_least (change - slack, 0));
}

/* Dims a firefly, and says how the sample differs from what was expected. */
ALWAYS_INLINE void
tame (const Rows *rows, int x, const Memory *memory)
{
  const Place sample = along (rows->samples[1], x),
              recalled = along (rows->recalled, x);
  Floats brightest = memory->luma, sum = { 0 };

  UNROLLED
  for (int i = 0; i < 9; i++) {
    const Floats other =
        get (along (rows->samples[i / 3], x + i % 3 - 1), NIS_SAMPLE_LUMA);

    if (i == 4)
      continue;
    brightest = floats_max (brightest, other);
    sum += other;
  }

  const Floats luma = get (sample, NIS_SAMPLE_LUMA);
  const Floats tamed =
      floats_min (luma, NIS_FIREFLY_RATIO * brightest + NIS_FIREFLY_FLOOR);
  const Floats share = tamed / (luma + NIS_TINY);
  const Floats expected = floats_mix (
      sum / 8, luma_of (memory->light), floats_at_most (memory->count, 1));

  EACH_CHANNEL (c)
    put (recalled, NIS_TAMED + c, share * get (sample, NIS_SAMPLE + c));
  put (recalled, NIS_TAMED_LUMA, tamed);
  put (recalled, NIS_SURPRISE, (tamed - expected) * get (sample, NIS_IS_VALID));
  put (recalled, NIS_WORTH, get (sample, NIS_IS_VALID));
}

static void
recall_light (const NisSweep *sweep, const Rows *rows, int y)
{
  for (int x = 0; x < sweep->width; x += FLOAT_LANES) {
    find_slope (rows, x);
    track_light (sweep, along (rows->samples[1], x), x, y);
  }
  for (int x = 0; x < sweep->width; x += FLOAT_LANES) {
    const Place surface = along (rows->surfaces[1], x),
                recalled = along (rows->recalled, x);
    const Memory memory =
        sweep->shot->has_past ? remember (sweep, surface, x) : (Memory){ 0 };

    tame (rows, x, &memory);
    put_triple (recalled, NIS_REMEMBERED, memory.light);
    put (recalled, NIS_COUNT, memory.count);
    put (recalled, NIS_REPAINTING,
        floats_where (
            memory.count > 0.5f, get (surface, NIS_SHADE) - memory.shade));
    put (surface, NIS_EARLIER_LUMA,
        floats_where (memory.count > 0.5f, memory.luma));
  }
}

static void
judge_motion (const NisSweep *sweep, const Rows *rows, int y)
{
  for (int x = 0; x < sweep->width; x += FLOAT_LANES)
    follow_nearest (sweep, rows, x, y);
  for (int x = 0; x < sweep->width; x += FLOAT_LANES) {
    const Place surface = along (rows->surfaces[1], x),
                sample = along (rows->samples[1], x);
    const Floats swerve =
        sweep->shot->has_past ? find_swerve (sweep, surface, x) : (Floats){ 0 };
    const Floats haste = haste_of (sample, NIS_MOTION);
    /* A reflection does not move as its mirror does. */
    const Floats slip = get (sample, NIS_GLOSS) * haste;
    const Floats reactive = get (sample, NIS_REACTIVE);
    const Floats unguided = reactive / (NIS_PAST_REACTIVE - reactive);

    put (along (rows->recalled, x), NIS_DRIFTING,
        NIS_DRIFT + NIS_DRIFT_BY_SPEED * haste +
            NIS_DRIFT_BY_REFLECTION * slip + unguided);
    put (surface, NIS_DISTRUST,
        NIS_DISTRUST_SWERVE * swerve + NIS_DISTRUST_SPEED * haste +
            NIS_DISTRUST_REFLECTION * slip + NIS_DISTRUST_REACTIVE * unguided);
  }
}

static void
recall (const NisSweep *sweep, int y)
{
  Rows rows = { .recalled = place_row (sweep, &sweep->recalled, y) };

  for (int i = 0; i < 3; i++) {
    rows.surfaces[i] = place_row (sweep, &sweep->surface, y + i - 1);
    rows.samples[i] = place_row (sweep, &sweep->read, y + i - 1);
  }
  recall_light (sweep, &rows, y);
  judge_motion (sweep, &rows, y);
}

void
TIERED (nis_recall_init) (NisReconstructKernels *kernels)
{
  kernels->recall = recall;
}
