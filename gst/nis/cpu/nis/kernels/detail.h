/* SPDX-License-Identifier: MIT */

/* Detail: the limited, damped high-pass that the scaler and the sharpener add
 * across an edge. */

#pragma once

#include "cpu/kernels/taps.h"

ALWAYS_INLINE Vec
contrast (Vec a, Vec b, Vec c)
{
  return vec_sub (vec_max (vec_max (a, b), c), vec_min (vec_min (a, b), c));
}

/* Of the two sides of the centre of five input samples. */
typedef struct {
  Vec before, after;
} Contrasts;

ALWAYS_INLINE Contrasts
contrasts_of (const Vec across[5])
{
  return (Contrasts){ contrast (across[0], across[1], across[2]),
    contrast (across[2], across[3], across[4]) };
}

/* The ratio of the contrasts, as two factors. The division is slow, so there
 * should be other work between this and damping_by(). */
typedef struct {
  Vec steeper, over_flatter;
} Imbalance;

ALWAYS_INLINE Imbalance
imbalance_of (Contrasts sides, const NisFixedTuning *tuning)
{
  return (Imbalance){ vec_max (sides.before, sides.after),
    vec_reciprocal (vec_min (sides.before, sides.after), tuning->contrast_floor,
        tuning->ratio_scale) };
}

/* Falls to 0 where one side is far flatter than the other, which is where
 * sharpening would ring. In Q14. */
ALWAYS_INLINE Vec
damping_by (Imbalance imbalance, const NisFixedTuning *tuning)
{
  const Vec ratio = vec_mul_high (imbalance.steeper, imbalance.over_flatter);
  const Vec below_end = vec_excess (vec_splat (tuning->ratio_end), ratio);

  return vec_min (vec_mul (below_end, vec_splat (tuning->damp_slope)),
      vec_splat (1 << NIS_DAMP_BITS));
}

/* In output samples. */
ALWAYS_INLINE Vec
detail (Filtered line, Vec damped_by, const NisFixedTuning *tuning)
{
  const Vec above_black =
      vec_max (vec_sub (line.level, vec_splat (tuning->black)), vec_splat (0));
  const Vec on_ramp =
      vec_min (vec_excess (above_black, vec_splat (tuning->ramp_start)),
          vec_splat (tuning->ramp_length));
  const Vec light = vec_mul (on_ramp, vec_splat (tuning->ramp_stretch));
  const Vec gain = vec_add (vec_splat (tuning->gain_dark),
      vec_mul_q15 (light, vec_splat (tuning->gain_slope)));
  const Vec limit_share = vec_add (vec_splat (tuning->limit_dark),
      vec_mul_q15 (light, vec_splat (tuning->limit_slope)));

  const Vec limit = vec_mul_q15 (above_black, limit_share);
  const Vec limited =
      vec_clamp (vec_mul_q15 (line.high_pass, gain), vec_negate (limit), limit);

  /* Once limited, there is room for the bits that the two products lose. */
  return vec_mul_q15 (
      vec_shift_left (limited, (15 - NIS_GAIN_BITS) + (15 - NIS_DAMP_BITS)),
      damped_by);
}
