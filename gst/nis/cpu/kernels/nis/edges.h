/* SPDX-License-Identifier: MIT */

/* Edge weights: the part that the scaler and the sharpener share. */

#pragma once

#include "cpu/kernels/tile.h"
#include "cpu/vec/vec.h"

typedef struct {
  /* Q15. */
  Vec axial, diagonal;
  /* Otherwise the weight belongs to 0 and to 45 degrees. */
  Mask is_90, is_135;
} Edges;

/* Rounded to nearest: a shift would bias every sum, and flip edge tests in RGB.
 */
ALWAYS_INLINE Vec
gradient_between (const int16_t *a, const int16_t *b)
{
  return vec_mul_q15 (vec_sub (vec_load (a), vec_load (b)),
      vec_splat (1 << (15 - (NIS_INPUT_BITS - NIS_GRADIENT_BITS))));
}

/* @rival is the weaker gradient of the other kind. */
ALWAYS_INLINE Mask
is_edge (Vec strong, Vec weak, Vec rival, const NisFixedTuning *tuning)
{
  /* The ratio is 2 and a fraction that Q16 holds exactly. */
  const Vec fraction = vec_splat ((int16_t) ((NIS_EDGE_RATIO - 2) * 65536));
  const Vec raised =
      vec_add_saturate (weak, vec_add (weak, vec_mul_high (weak, fraction)));

  return vec_greater (strong,
      vec_max (raised, vec_max (rival, vec_splat (tuning->edge_threshold))));
}

/* For LANES pixels of a luma tile, starting at @luma. */
ALWAYS_INLINE Edges
edges_at (const int16_t *luma, const NisFixedTuning *tuning)
{
  const int16_t *above = luma - NIS_TILE_STRIDE;
  const int16_t *below = luma + NIS_TILE_STRIDE;
  const Vec falling = gradient_between (above - 1, below + 1);
  const Vec rising = gradient_between (above + 1, below - 1);
  const Vec down = gradient_between (above, below);
  const Vec across = gradient_between (luma - 1, luma + 1);

  const Vec g0 = vec_abs (vec_add (vec_add (falling, rising), down));
  const Vec g90 = vec_abs (vec_add (vec_sub (falling, rising), across));
  const Vec g45 = vec_abs (vec_add (vec_add (falling, down), across));
  const Vec g135 = vec_abs (vec_sub (vec_add (rising, down), across));

  const Vec axial_max = vec_max (g0, g90), axial_min = vec_min (g0, g90);
  const Vec diagonal_max = vec_max (g45, g135);
  const Vec diagonal_min = vec_min (g45, g135);
  const Mask is_axial = is_edge (axial_max, axial_min, diagonal_min, tuning);
  const Mask is_diagonal =
      is_edge (diagonal_max, diagonal_min, axial_min, tuning);

  const Vec full = vec_splat (NIS_FULL_WEIGHT);
  const Vec axial = vec_where (is_axial,
      vec_select (is_diagonal, vec_share (axial_max, diagonal_max), full));

  return (Edges){
    .axial = axial,
    .diagonal = vec_where (is_diagonal, vec_sub (full, axial)),
    .is_90 = vec_greater (g90, g0),
    .is_135 = vec_greater (g135, g45),
  };
}
