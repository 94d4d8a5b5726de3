/* SPDX-License-Identifier: MIT */

/* What the layers share. Each works only on the runs of pieces that are not
 * skipped. */

#pragma once

#include "common/minmax.h"
#include "cpu/neural/kernels/table.h"
#include "cpu/vec/vec.h"

#define GROUP NIS_FEATURE_GROUP

/* Or GCC would load the weights of all the taps first, and spill them. */
#define KEEP_LOADS_HERE() __asm__ volatile("" ::: "memory")

/* One layer's work on one row. Each layer's rows start a pixel further right
 * than those of the one before. */
typedef struct {
  NisPieceMask mask;
  int width;
  /* How many more pixels than a run of pieces the later layers need. */
  int excess;
  /* The three rows that it reads. */
  union {
    const int16_t *samples[3];
    const uint32_t *features[3];
  };
  const uint32_t *residuals[3], *hints;
} Row;

/* @index is 0 for the samples, and then counts the layers. */
ALWAYS_INLINE Row
row_make (const NisLayersJob *job, int index, int n_layers)
{
  return (Row){ job->masks[index], job->width, 2 * (n_layers - index) };
}

/* The pixels from @x up to @end. */
typedef struct {
  NisPieceMask rest;
  ptrdiff_t x, end;
} Run;

/* Moves to the next run of set bits. */
ALWAYS_INLINE bool
run_next (Run *run, const Row *row)
{
  if (!run->rest)
    return false;

  const NisPieceMask carried = run->rest + (run->rest & -run->rest);

  run->x = (ptrdiff_t) NIS_PIECE_WIDTH * __builtin_ctz (run->rest);
  run->end = row->excess +
      nis_min (NIS_PIECE_WIDTH * __builtin_ctz (carried), row->width);
  run->rest &= carried;
  return true;
}

#define EACH_RUN(run, row) \
  for (Run run = { (row)->mask }; run_next (&run, row);)

ALWAYS_INLINE void
splat_each (Vec vectors[GROUP], const int16_t *given)
{
  for (int c = 0; c < GROUP; c++)
    vectors[c] = vec_splat (given[c]);
}

/* Of two outputs. */
ALWAYS_INLINE Vec
join_features (const Vec outputs[2])
{
  return vec_xor (vec_join_bytes (outputs[0], outputs[1]),
      vec_splat ((int16_t) (DOT_OFFSET * 0x0101)));
}
