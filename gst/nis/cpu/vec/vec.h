/* SPDX-License-Identifier: MIT */

/* The kernels are written once, over vectors of 16-bit lanes, and built once
 * for each tier. The build says which by defining NIS_TIER_<NAME>. */

#pragma once

#if defined(NIS_TIER_AVX512)
#include "cpu/vec/avx512.h"
#define TIERED(name) name##_avx512
#elif defined(NIS_TIER_AVX2)
#include "cpu/vec/avx2.h"
#define TIERED(name) name##_avx2
#elif defined(NIS_TIER_SSE41)
#include "cpu/vec/sse41.h"
#define TIERED(name) name##_sse41
#elif defined(NIS_TIER_NEON)
#include "cpu/vec/neon.h"
#define TIERED(name) name##_neon
#else
#include "cpu/vec/c.h"
#define TIERED(name) name##_c
#endif

/* A run is the lanes of 128 bits, which every tier can load by themselves. */
#define RUN_LANES 8
#define RUNS (LANES / RUN_LANES)

/* For the pieces of an inner loop: a call would pass every vector through
 * memory. */
#define ALWAYS_INLINE static inline __attribute__ ((always_inline))

/* For a loop whose index should be a constant in its body. A sanitizer would
 * take minutes over the result. */
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
#define UNROLLED _Pragma ("GCC unroll 1")
#elif defined(__clang__)
#define UNROLLED _Pragma ("clang loop unroll(full)")
#else
#define UNROLLED _Pragma ("GCC unroll 9")
#endif

#if RUNS == 1
/* vec_pick() at each of @n samples from @row on. */
ALWAYS_INLINE void
vec_pick_line (Vec line[], int n, const int16_t *row, Picker picker)
{
  for (int i = 0; i < n; i++)
    line[i] = vec_pick (row + i, picker);
}
#endif

/* Number the units of @width lanes through one run of @n vectors. Each round
 * rotates the bits of that number to the left, so enough of them transpose. */
ALWAYS_INLINE void
vec_shuffle (Vec v[], int n, int width, int rounds)
{
  UNROLLED
  for (int round = 0; round < rounds; round++) {
    Vec zipped[RUN_LANES];

    for (ptrdiff_t i = 0; i < n / 2; i++)
      vec_zip (&zipped[2 * i], v[i], v[n / 2 + i], width);
    for (int i = 0; i < n; i++)
      v[i] = zipped[i];
  }
}

/* A constant in Q15. */
#define Q15(value) vec_splat ((int16_t) ((value) * (1 << 15) + 0.5))

/* @t is in Q15. */
ALWAYS_INLINE Vec
vec_mix (Vec a, Vec b, Vec t)
{
  return vec_add (a, vec_mul_q15 (vec_sub (b, a), t));
}

ALWAYS_INLINE Vec
vec_clamp (Vec a, Vec low, Vec high)
{
  return vec_min (vec_max (a, low), high);
}

ALWAYS_INLINE Vec
vec_negate (Vec a)
{
  return vec_sub (vec_splat (0), a);
}

/* What firm shrinkage removes: all of @a up to half the threshold, and none of
 * it from the threshold on. */
ALWAYS_INLINE Vec
vec_small_part (Vec a, Vec threshold)
{
  const Vec room = vec_excess (threshold, vec_abs (a));

  return vec_clamp (a, vec_negate (room), room);
}
