/* SPDX-License-Identifier: MIT */

/* Detail: the limited, damped high-pass that the scaler and the sharpener add
 * across an edge. */

#pragma once

#include "cpu/fixed.h"
#include "cpu/vec.h"

ALWAYS_INLINE Vec
contrast (Vec a, Vec b, Vec c)
{
  return vec_sub (vec_max (vec_max (a, b), c), vec_min (vec_min (a, b), c));
}

/* Falls to 0 where one side of the centre is far flatter than the other, which
 * is where sharpening would ring. In Q14. */
ALWAYS_INLINE Vec
damping (const Vec across[5], const NisFixedTuning *tuning)
{
  const Vec before = contrast (across[0], across[1], across[2]);
  const Vec after = contrast (across[2], across[3], across[4]);
  const Vec flatter = vec_add_saturate (
      vec_min (before, after), vec_splat (tuning->contrast_floor));
  const Vec ratio =
      vec_ratio (vec_max (before, after), flatter, tuning->damp_slope);

  return vec_clamp (vec_sub (vec_splat (tuning->damp_start), ratio),
      vec_splat (0), vec_splat (1 << NIS_DAMP_BITS));
}

/* @high_pass, @level and the result are output samples; @across are input
 * samples. */
ALWAYS_INLINE Vec
detail (
    Vec high_pass, Vec level, const Vec across[5], const NisFixedTuning *tuning)
{
  const Vec zero = vec_splat (0);
  const Vec on_ramp =
      vec_clamp (vec_sub (level, vec_splat (tuning->ramp_start)), zero,
          vec_splat (tuning->ramp_length));
  const Vec light = vec_mul (on_ramp, vec_splat (tuning->ramp_stretch));
  const Vec gain = vec_add (vec_splat (tuning->gain_dark),
      vec_mul_q15 (light, vec_splat (tuning->gain_slope)));
  const Vec limit_share = vec_add (vec_splat (tuning->limit_dark),
      vec_mul_q15 (light, vec_splat (tuning->limit_slope)));

  const Vec above_black =
      vec_max (vec_sub (level, vec_splat (tuning->black)), zero);
  const Vec limit = vec_mul_q15 (above_black, limit_share);
  const Vec limited =
      vec_clamp (vec_mul_q15 (high_pass, gain), vec_negate (limit), limit);

  /* Once limited, there is room for the bits that the two products lose. */
  return vec_mul_q15 (
      vec_shift_left (limited, (15 - NIS_GAIN_BITS) + (15 - NIS_DAMP_BITS)),
      damping (across, tuning));
}
