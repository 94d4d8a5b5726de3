/* SPDX-License-Identifier: MIT */

/* Finds the rows where a direction has weight, many rows at a time. */

#pragma once

#include "cpu/nis/kernels/table.h"
#include "cpu/vec/vec.h"

/* A bit for each row. */
typedef uint64_t RowSet;
_Static_assert(NIS_TILE_HEIGHT <= 64, "A tile's rows must fit a RowSet");

ALWAYS_INLINE RowSet
first_rows (int count)
{
  return count > 0 ? ((RowSet) 1 << count) - 1 : 0;
}

/* A lane for each row from @y on. Its low byte is not 0 if the first direction
 * of @pair has weight in the columns @first to @last, and its high byte is the
 * same for the second. */
ALWAYS_INLINE Vec
signs_between (const NisEdgePair *pair, unsigned first, unsigned last, int y)
{
  Vec signs = vec_splat (0);

  for (unsigned run = first / RUN_LANES; run <= last / RUN_LANES; run++) {
    unsigned wanted = UINT8_MAX;

    if (run == first / RUN_LANES)
      wanted &= UINT8_MAX << first % RUN_LANES;
    if (run == last / RUN_LANES)
      wanted &= UINT8_MAX >> (RUN_LANES - 1 - last % RUN_LANES);
    signs = vec_or (signs,
        vec_and (vec_load (&pair->signs[run][y]),
            vec_splat ((int16_t) (wanted * 0x0101))));
  }
  return signs;
}

/* Adds the rows of @signs, which start at @y, for each of the two directions.
 */
ALWAYS_INLINE void
add_rows (RowSet sets[2], Vec signs, int y)
{
  const uint64_t first = vec_signs (vec_and (signs, vec_splat (UINT8_MAX)));
  const uint64_t second = vec_signs (vec_mul_high (signs, vec_splat (1 << 8)));

  for (int run = 0; run < RUNS; run++) {
    sets[0] |= (first >> 16 * run & UINT8_MAX) << run * RUN_LANES << y;
    sets[1] |= (second >> 16 * run & UINT8_MAX) << run * RUN_LANES << y;
  }
}
