/* SPDX-License-Identifier: MIT */

/* How the kernels that pack and unpack see a row: as texels of up to four
 * bytes, in parts of 8 or 16 bits. Pixels that are no such texel, and rows
 * shorter than a vector, go through a buffer. */

#pragma once

#include <string.h>

#include "cpu/kernels/tile.h"
#include "cpu/vec/vec.h"

#define MAX_TEXEL_SIZE 4
/* For a part that belongs to another group, as in YUY2. */
#define FOREIGN (-1)

/* Both are constants wherever a loop sees them. */
typedef struct {
  int size, n_parts;
} Texel;

/* Calls @function with the texel of @group as its last argument. */
#define WITH_TEXEL(group, function, ...)                \
  do {                                                  \
    if ((group)->step == 1)                             \
      function (__VA_ARGS__, (Texel){ 1, 1 });          \
    else if ((group)->step == 2 && (group)->depth == 8) \
      function (__VA_ARGS__, (Texel){ 2, 2 });          \
    else if ((group)->step == 2)                        \
      function (__VA_ARGS__, (Texel){ 2, 1 });          \
    else if ((group)->depth == 8)                       \
      function (__VA_ARGS__, (Texel){ 4, 4 });          \
    else                                                \
      function (__VA_ARGS__, (Texel){ 4, 2 });          \
  } while (0)

/* A group by the order of the texel's parts. */
typedef struct {
  int channel[NIS_MAX_CHANNELS];
  int depth, shift;
} Parts;

/* This runs for every row, so it asks nothing of core/. */
ALWAYS_INLINE Parts
parts_of (const NisGroup *group, Texel texel)
{
  const int part_bits = 8 * texel.size / texel.n_parts;
  Parts parts = { { FOREIGN, FOREIGN, FOREIGN, FOREIGN },
    part_bits == 8 ? 8 : group->depth, group->bit[0] % part_bits };

  for (int i = 0; i < group->channels; i++)
    parts.channel[group->step > texel.size ? i : group->bit[i] / part_bits] = i;
  return parts;
}

ALWAYS_INLINE bool
needs_buffer (const NisGroup *group, int count, Texel texel)
{
  return group->step != texel.size || count < LANES;
}

/* Of vector @x of a row. The last overlaps the one before. */
ALWAYS_INLINE ptrdiff_t
vector_start (ptrdiff_t x, int count)
{
  return x < count - LANES ? x : count - LANES;
}

/* Of @size bytes each. */
ALWAYS_INLINE void
move_pieces (uint8_t *to, ptrdiff_t to_step, const uint8_t *from,
    ptrdiff_t from_step, int count, int size)
{
  for (ptrdiff_t i = 0; i < count; i++)
    memcpy (to + i * to_step, from + i * from_step, size);
}

/* Pixels of three bytes move as four, but for the last. */
ALWAYS_INLINE void
move_triples (uint8_t *to, ptrdiff_t to_step, const uint8_t *from,
    ptrdiff_t from_step, int count)
{
  move_pieces (to, to_step, from, from_step, count - 1, 4);
  memcpy (to + (count - 1) * to_step, from + (count - 1) * from_step, 3);
}

/* Zeroes a vector more. */
static inline void
gather (uint8_t *buffer, const uint8_t *pixels, int count,
    const NisGroup *group, int size)
{
  memset (buffer, 0, (size_t) (count + LANES) * size);
  if (group->step == size) {
    memcpy (buffer, pixels, (size_t) count * size);
  } else if (group->step == 3) {
    move_triples (buffer, 4, pixels, 3, count);
  } else {
    for (ptrdiff_t c = 0; c < group->channels; c++)
      move_pieces (buffer + 2 * c, 4,
          pixels + (ptrdiff_t) (group->bit[c] / 16) * 2, group->step, count, 2);
  }
}

static inline void
scatter (uint8_t *pixels, const uint8_t *buffer, int count,
    const NisGroup *group, int size)
{
  if (group->step == size) {
    memcpy (pixels, buffer, (size_t) count * size);
  } else if (group->step == 3) {
    move_triples (pixels, 3, buffer, 4, count);
  } else {
    for (ptrdiff_t c = 0; c < group->channels; c++)
      move_pieces (pixels + (ptrdiff_t) (group->bit[c] / 16) * 2, group->step,
          buffer + 2 * c, 4, count, 2);
  }
}

/* Of the first, and the second if there is one. */
ALWAYS_INLINE void
load_words (Vec words[2], const uint8_t *texels, Texel texel)
{
  if (texel.size == 4)
    vec_load_pairs (texels, &words[0], &words[1]);
  else
    words[0] = texel.size == 2 ? vec_load (texels) : vec_load_bytes (texels);
}
