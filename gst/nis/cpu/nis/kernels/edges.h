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

/* Across a pixel, and the edge threshold, all on one scale. */
typedef struct {
  Vec falling, rising, down, across, threshold;
} Differences;

/* Sums of three differences must fit a lane. Where the samples are not whole
 * gradients, rounding would flip edge tests, so only the lanes that must give
 * up their lowest bits do. */
ALWAYS_INLINE Differences
differences_at (const int16_t *luma, const NisFixedTuning *tuning)
{
  const int16_t *above = luma - NIS_TILE_STRIDE;
  const int16_t *below = luma + NIS_TILE_STRIDE;
  const int spare_bits = NIS_INPUT_BITS - NIS_GRADIENT_BITS;
  const Vec falling = vec_sub (vec_load (above - 1), vec_load (below + 1));
  const Vec rising = vec_sub (vec_load (above + 1), vec_load (below - 1));
  const Vec down = vec_sub (vec_load (above), vec_load (below));
  const Vec across = vec_sub (vec_load (luma - 1), vec_load (luma + 1));
  Vec scale = vec_splat ((int16_t) (1 << (15 - spare_bits)));
  Vec threshold = vec_splat ((int16_t) (tuning->edge_threshold >> spare_bits));

  if (tuning->has_fine_samples) {
    const Mask is_steep =
        vec_greater (vec_max (vec_max (vec_abs (falling), vec_abs (rising)),
                         vec_max (vec_abs (down), vec_abs (across))),
            vec_splat (INT16_MAX / 3));

    scale = vec_select (is_steep, scale, vec_splat (INT16_MAX));
    threshold =
        vec_select (is_steep, threshold, vec_splat (tuning->edge_threshold));
  }
  return (Differences){ vec_mul_q15 (falling, scale),
    vec_mul_q15 (rising, scale), vec_mul_q15 (down, scale),
    vec_mul_q15 (across, scale), threshold };
}

/* @rival is the weaker gradient of the other kind. */
ALWAYS_INLINE Mask
is_edge (Vec strong, Vec weak, Vec rival, Vec threshold)
{
  /* The ratio is 2 and a fraction that Q16 holds exactly. */
  const Vec fraction = vec_splat ((int16_t) ((NIS_EDGE_RATIO - 2) * 65536));
  const Vec raised = vec_add_saturate (
      weak, vec_add_saturate (weak, vec_mul_high (weak, fraction)));

  return vec_greater (strong, vec_max (raised, vec_max (rival, threshold)));
}

/* For LANES pixels of a luma tile, starting at @luma. */
ALWAYS_INLINE Edges
edges_at (const int16_t *luma, const NisFixedTuning *tuning)
{
  const Differences d = differences_at (luma, tuning);
  const Vec g0 = vec_abs (vec_add (vec_add (d.falling, d.rising), d.down));
  const Vec g90 = vec_abs (vec_add (vec_sub (d.falling, d.rising), d.across));
  const Vec g45 = vec_abs (vec_add (vec_add (d.falling, d.down), d.across));
  const Vec g135 = vec_abs (vec_sub (vec_add (d.rising, d.down), d.across));

  const Vec axial_max = vec_max (g0, g90), axial_min = vec_min (g0, g90);
  const Vec diagonal_max = vec_max (g45, g135);
  const Vec diagonal_min = vec_min (g45, g135);
  const Mask is_axial =
      is_edge (axial_max, axial_min, diagonal_min, d.threshold);
  const Mask is_diagonal =
      is_edge (diagonal_max, diagonal_min, axial_min, d.threshold);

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
