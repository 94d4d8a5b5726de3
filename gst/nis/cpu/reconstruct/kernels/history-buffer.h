/* SPDX-License-Identifier: MIT */

/* Reading and writing the histories. */

#pragma once

#include "cpu/reconstruct/kernels/planes.h"

ALWAYS_INLINE Words
to_short (Floats values)
{
  return ((Words) floats_clamp (values, NIS_MIN_SHORT, NIS_MAX_SHORT) -
             (NIS_SHORT_BIAS - 0x800)) >>
      12;
}

ALWAYS_INLINE Words
pack_shorts (Floats first, Floats second)
{
  return to_short (first) | to_short (second) << 16;
}

ALWAYS_INLINE Floats
first_short (Words words)
{
  return (Floats) ((words << 12 & NIS_SHORT_MASK) | NIS_SHORT_BIAS);
}

ALWAYS_INLINE Floats
second_short (Words words)
{
  return (Floats) ((words >> 4 & NIS_SHORT_MASK) | NIS_SHORT_BIAS);
}

/* These three go in the upper half of a word. Nearness has a float's exponent.
 */
ALWAYS_INLINE Words
pack_nearness (Floats nearness)
{
  return ((Words) nearness + 0x4000) << 1 & 0xffff0000;
}

ALWAYS_INLINE Floats
unpack_nearness (Words words)
{
  return (Floats) (words >> 16 << 15);
}

ALWAYS_INLINE Words
pack_normal (Triple normal)
{
  Words words = { 0 };

  EACH_CHANNEL (c)
    words |= (Words) ints_from_floats (normal.of[c] * 15 + 15.5f)
        << (16 + 5 * c);
  return words;
}

ALWAYS_INLINE Triple
unpack_normal (Words words)
{
  Triple normal;

  EACH_CHANNEL (c)
    normal.of[c] =
        floats_from_ints ((Ints) (words >> (16 + 5 * c) & 31)) * (1.0f / 15) -
        1;
  return normal;
}

ALWAYS_INLINE Words
pack_motion (Floats motion)
{
  return (Words) ints_from_floats (
             floats_clamp (motion * NIS_STORED_MOTION_ONE, -32767, 32767))
      << 16;
}

ALWAYS_INLINE Floats
unpack_motion (Words words)
{
  return floats_from_ints ((Ints) words >> 16) / NIS_STORED_MOTION_ONE;
}

ALWAYS_INLINE uint32_t *
kept_at (const NisKept *kept, int plane, int x, int y)
{
  return kept->origin + y * kept->stride + plane * kept->plane_length + x;
}

/* A row of a plane is too short for the processor to see the next one coming.
 */
ALWAYS_INLINE void
prefetch_planes (const NisKept *kept, const uint32_t *first, int n_planes)
{
  UNROLLED
  for (int i = 0; i < n_planes; i++)
    __builtin_prefetch (first + i * kept->plane_length, 0, 2);
}

/* Gathering is slow, and neighbours mostly move alike. So lanes are read in
 * runs: those with the same key, which one plain load serves. */
typedef struct {
  Ints keys;
  int count;
  int32_t offsets[FLOAT_LANES];
} Runs;

ALWAYS_INLINE void
find_runs (Runs *runs, Ints keys)
{
  unsigned left = (1u << FLOAT_LANES) - 1;

  runs->keys = keys;
  for (runs->count = 0; left; runs->count++) {
    runs->offsets[runs->count] = keys[__builtin_ctz (left)];
    left &= ~ints_find (keys, runs->offsets[runs->count]);
  }
}

/* For each lane, @n words in a row of each of @n_planes planes, counting from
 * where its pixel would be if @origin were the first. */
ALWAYS_INLINE void
fetch (Words words[], int n_planes, int n, const Runs *runs,
    const NisKept *kept, const uint32_t *origin)
{
  UNROLLED
  for (int i = 0; i < n_planes * n; i++)
    words[i] = words_load (
        origin + runs->offsets[0] + i / n * kept->plane_length + i % n);
  for (int run = 1; run < runs->count; run++) {
    const int32_t key = runs->offsets[run];

    UNROLLED
    for (int i = 0; i < n_planes * n; i++)
      words[i] = words_load_where (words[i],
          origin + key + i / n * kept->plane_length + i % n, runs->keys, key);
  }
}

/* Where pixels were in the frame before. */
typedef struct {
  Ints keys, is_inside;
  Floats across, down;
} Track;

/* The pixels from @x, @y on, moved by @dx, @dy. Those that leave the picture
 * by more than @slack stay, so that they can be read all the same. */
ALWAYS_INLINE void
find_track (Track *track, const NisKept *kept, int x, int y, Floats dx,
    Floats dy, float slack)
{
  const Ints columns = ints_count (x);
  const Floats from_x = floats_from_ints (columns) + dx,
               from_y = (float) y + dy;

  track->is_inside = (from_x > -slack) & (from_y > -slack) &
      (from_x < (float) (kept->width - 1) + slack) &
      (from_y < (float) (kept->height - 1) + slack) & (columns < kept->width);

  /* Above 0, so that cutting off the fraction rounds down. */
  const Floats right =
      floats_select (track->is_inside, from_x, floats_from_ints (columns)) + 1;
  const Floats below =
      floats_select (track->is_inside, from_y, floats_splat ((float) y)) + 1;
  const Ints column = ints_from_floats (right), row = ints_from_floats (below);

  track->across = right - floats_from_ints (column);
  track->down = below - floats_from_ints (row);
  track->keys = (row - 1) * (int32_t) kept->stride + column - ints_count (1);
}

ALWAYS_INLINE Floats *
track_at (const NisSweep *sweep, ptrdiff_t x)
{
  return (Floats *) (sweep->tracks + NIS_TRACK_PLANES * x);
}

/* Tracks are found in one loop and followed in the next. In one, each vector
 * would be a chain of steps too long for the processor to overlap. */
ALWAYS_INLINE void
put_track (const NisSweep *sweep, int x, const Track *track)
{
  Floats *kept = track_at (sweep, x);

  kept[NIS_TRACK_KEY] = (Floats) track->keys;
  kept[NIS_TRACK_INSIDE] = (Floats) track->is_inside;
  kept[NIS_TRACK_ACROSS] = track->across;
  kept[NIS_TRACK_DOWN] = track->down;
}

ALWAYS_INLINE void
get_track (const NisSweep *sweep, int x, Track *track, Runs *runs)
{
  const Floats *kept = track_at (sweep, x);

  *track = (Track){ (Ints) kept[NIS_TRACK_KEY], (Ints) kept[NIS_TRACK_INSIDE],
    kept[NIS_TRACK_ACROSS], kept[NIS_TRACK_DOWN] };
  find_runs (runs, track->keys);
}
