/* SPDX-License-Identifier: MIT */

/* Reading and writing the histories. */

#pragma once

#include "cpu/kernels/reconstruct/table.h"
#include "cpu/vec/floats.h"

ALWAYS_INLINE Words
to_short (Floats values)
{
  return ((Words) floats_clamp (values, NIS_LEAST_SHORT, NIS_MOST_SHORT) -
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

ALWAYS_INLINE uint32_t *
kept_at (const NisKept *kept, int plane, int x, int y)
{
  return kept->origin + y * kept->stride + plane * kept->plane_length + x;
}

/* Gathering is slow, and neighbours mostly move alike. So lanes are read in
 * runs: those that one plain load serves. */
typedef struct {
  int count;
  int32_t offsets[FLOAT_LANES];
  /* Each lane has its run's offset. */
  Ints keys;
} Runs;

ALWAYS_INLINE void
find_runs (Runs *runs, const NisKept *kept, Ints x, Ints y)
{
  unsigned left = (1u << FLOAT_LANES) - 1;

  runs->keys = y * (int32_t) kept->stride + x - ints_count (0);
  for (runs->count = 0; left; runs->count++) {
    runs->offsets[runs->count] = runs->keys[__builtin_ctz (left)];
    left &= ~ints_find (runs->keys, runs->offsets[runs->count]);
  }
}

/* For each lane, @n words in a row from its pixel, moved by @x and @y, on. */
ALWAYS_INLINE void
fetch (Words words[], int n, const Runs *runs, const NisKept *kept, int plane,
    int x, int y)
{
  const uint32_t *origin = kept_at (kept, plane, x, y);

  UNROLLED
  for (int i = 0; i < n; i++)
    words[i] = words_load (origin + runs->offsets[0] + i);
  for (int run = 1; run < runs->count; run++) {
    const Words mask = (Words) (runs->keys == runs->offsets[run]);

    UNROLLED
    for (int i = 0; i < n; i++)
      words[i] = (words[i] & ~mask) |
          (words_load (origin + runs->offsets[run] + i) & mask);
  }
}

/* Where pixels were in the frame before. */
typedef struct {
  Runs runs;
  Ints is_inside;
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
  find_runs (&track->runs, kept, column - 1, row - 1);
}
