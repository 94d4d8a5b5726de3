/* SPDX-License-Identifier: MIT */

/* Reading and writing the history buffers. */

#pragma once

#include "cpu/reconstruct/kernels/planes.h"

ALWAYS_INLINE Words
to_uf16 (Floats values)
{
  return ((Words) floats_clamp (values, NIS_UF16_MIN, NIS_UF16_MAX) -
             (NIS_UF16_BIAS - 0x800)) >>
      12;
}

ALWAYS_INLINE Words
pack_uf16 (Floats first, Floats second)
{
  return to_uf16 (first) | to_uf16 (second) << 16;
}

ALWAYS_INLINE Floats
first_uf16 (Words words)
{
  return (Floats) ((words << 12 & NIS_UF16_MASK) | NIS_UF16_BIAS);
}

ALWAYS_INLINE Floats
second_uf16 (Words words)
{
  return (Floats) ((words >> 4 & NIS_UF16_MASK) | NIS_UF16_BIAS);
}

/* These three go in the upper half of a word. Inverse depth keeps a float's
 * whole exponent. */
ALWAYS_INLINE Words
pack_depth (Floats inverse_depth)
{
  return ((Words) inverse_depth + 0x4000) << 1 & 0xffff0000;
}

ALWAYS_INLINE Floats
unpack_depth (Words words)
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
history_at (const NisHistoryBuffer *buffer, int plane, int x, int y)
{
  return buffer->origin + y * buffer->stride + plane * buffer->plane_length + x;
}

/* A row of a plane is too short for the hardware prefetcher to find the
 * next. */
ALWAYS_INLINE void
prefetch_planes (
    const NisHistoryBuffer *buffer, const uint32_t *first, int n_planes)
{
  UNROLLED
  for (int i = 0; i < n_planes; i++)
    __builtin_prefetch (first + i * buffer->plane_length, 0, 2);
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
    const NisHistoryBuffer *buffer, const uint32_t *origin)
{
  UNROLLED
  for (int i = 0; i < n_planes * n; i++)
    words[i] = words_load (
        origin + runs->offsets[0] + i / n * buffer->plane_length + i % n);
  for (int run = 1; run < runs->count; run++) {
    const int32_t key = runs->offsets[run];

    UNROLLED
    for (int i = 0; i < n_planes * n; i++)
      words[i] = words_load_where (words[i],
          origin + key + i / n * buffer->plane_length + i % n, runs->keys, key);
  }
}

/* The bilinear footprint of each pixel in the previous frame. */
typedef struct {
  Ints keys, is_inside;
  Floats across, down;
} Footprint;

/* Reprojects the pixels from @x, @y on by @dx, @dy. Those that leave the
 * picture by more than @tolerance stay in place, so that they can be read all
 * the same. */
ALWAYS_INLINE void
find_footprint (Footprint *footprint, const NisHistoryBuffer *buffer, int x,
    int y, Floats dx, Floats dy, float tolerance)
{
  const Ints columns = ints_count (x);
  const Floats from_x = floats_from_ints (columns) + dx,
               from_y = (float) y + dy;

  footprint->is_inside = (from_x > -tolerance) & (from_y > -tolerance) &
      (from_x < (float) (buffer->width - 1) + tolerance) &
      (from_y < (float) (buffer->height - 1) + tolerance) &
      (columns < buffer->width);

  /* Above 0, so that cutting off the fraction rounds down. */
  const Floats right =
      floats_select (footprint->is_inside, from_x, floats_from_ints (columns)) +
      1;
  const Floats below =
      floats_select (footprint->is_inside, from_y, floats_splat ((float) y)) +
      1;
  const Ints column = ints_from_floats (right), row = ints_from_floats (below);

  footprint->across = right - floats_from_ints (column);
  footprint->down = below - floats_from_ints (row);
  footprint->keys =
      (row - 1) * (int32_t) buffer->stride + column - ints_count (1);
}

ALWAYS_INLINE Floats *
footprint_at (const NisSweep *sweep, ptrdiff_t x)
{
  return (Floats *) (sweep->footprints + NIS_FOOTPRINT_PLANES * x);
}

/* Footprints are found in one loop and fetched in the next. In a single loop,
 * each vector would be a dependency chain too long for the processor to
 * overlap. */
ALWAYS_INLINE void
put_footprint (const NisSweep *sweep, int x, const Footprint *footprint)
{
  Floats *slots = footprint_at (sweep, x);

  slots[NIS_FOOTPRINT_KEY] = (Floats) footprint->keys;
  slots[NIS_FOOTPRINT_INSIDE] = (Floats) footprint->is_inside;
  slots[NIS_FOOTPRINT_ACROSS] = footprint->across;
  slots[NIS_FOOTPRINT_DOWN] = footprint->down;
}

ALWAYS_INLINE void
get_footprint (const NisSweep *sweep, int x, Footprint *footprint, Runs *runs)
{
  const Floats *slots = footprint_at (sweep, x);

  *footprint = (Footprint){ (Ints) slots[NIS_FOOTPRINT_KEY],
    (Ints) slots[NIS_FOOTPRINT_INSIDE], slots[NIS_FOOTPRINT_ACROSS],
    slots[NIS_FOOTPRINT_DOWN] };
  find_runs (runs, footprint->keys);
}
