/* SPDX-License-Identifier: MIT */

/* Vectors of 32-bit lanes, with C's own operators. A comparison gives a mask of
 * Words. Lanes never mix, so every tier gives the same bits, as long as none is
 * NaN. */

#pragma once

#include <math.h>
#include <string.h>

#include "cpu/vec/vec.h"

#if defined(NIS_TIER_AVX512)
#define FLOAT_LANES 16
#define X86_FLOATS(name) _mm512_##name##_ps
#elif defined(NIS_TIER_AVX2)
#define FLOAT_LANES 8
#define X86_FLOATS(name) _mm256_##name##_ps
#elif defined(NIS_TIER_SSE41)
#define FLOAT_LANES 4
#define X86_FLOATS(name) _mm_##name##_ps
#else
#define FLOAT_LANES 4
#endif

typedef float Floats __attribute__ ((vector_size (4 * FLOAT_LANES)));
typedef int32_t Ints __attribute__ ((vector_size (4 * FLOAT_LANES)));
typedef uint32_t Words __attribute__ ((vector_size (4 * FLOAT_LANES)));

ALWAYS_INLINE Floats
floats_splat (float value)
{
  return value - (Floats){ 0 };
}

ALWAYS_INLINE Words
words_load (const void *from)
{
  Words words;

  memcpy (&words, from, sizeof words);
  return words;
}

ALWAYS_INLINE Floats
floats_load (const float *from)
{
  return (Floats) words_load (from);
}

/* By a type that cannot alias the pointers that a kernel holds. */
ALWAYS_INLINE void
floats_store (float *to, Floats values)
{
  typedef Floats Unaligned __attribute__ ((aligned (4)));

  *(Unaligned *) to = values;
}

ALWAYS_INLINE void
words_store (uint32_t *to, Words words)
{
  typedef Words Unaligned __attribute__ ((aligned (4)));

  *(Unaligned *) to = words;
}

/* @first, and on from there. */
ALWAYS_INLINE Ints
ints_count (int first)
{
  static const int32_t lanes[] = { 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13,
    14, 15 };

  return (Ints) words_load (lanes) + first;
}

ALWAYS_INLINE Floats
floats_from_ints (Ints ints)
{
  return __builtin_convertvector(ints, Floats);
}

/* Towards zero. */
ALWAYS_INLINE Ints
ints_from_floats (Floats values)
{
  return __builtin_convertvector(values, Ints);
}

ALWAYS_INLINE Floats
floats_select (Ints mask, Floats yes, Floats no)
{
#if defined(NIS_TIER_AVX2) || defined(NIS_TIER_SSE41)
  return X86_FLOATS (blendv) (no, yes, (Floats) mask);
#else
  return (Floats) ((mask & (Ints) yes) | (~mask & (Ints) no));
#endif
}

/* Zero elsewhere. */
ALWAYS_INLINE Floats
floats_where (Ints mask, Floats values)
{
  return (Floats) (mask & (Ints) values);
}

ALWAYS_INLINE Floats
floats_abs (Floats values)
{
  return (Floats) ((Ints) values & INT32_MAX);
}

ALWAYS_INLINE Floats
floats_min (Floats a, Floats b)
{
#ifdef X86_FLOATS
  return X86_FLOATS (min) (a, b);
#else
  return floats_select (a < b, a, b);
#endif
}

ALWAYS_INLINE Floats
floats_max (Floats a, Floats b)
{
#ifdef X86_FLOATS
  return X86_FLOATS (max) (a, b);
#else
  return floats_select (a > b, a, b);
#endif
}

ALWAYS_INLINE Floats
floats_sqrt (Floats values)
{
#ifdef X86_FLOATS
  return X86_FLOATS (sqrt) (values);
#else
  for (int i = 0; i < FLOAT_LANES; i++)
    values[i] = sqrtf (values[i]);
  return values;
#endif
}

ALWAYS_INLINE Floats
floats_at_least (Floats values, float low)
{
  return floats_max (values, floats_splat (low));
}

ALWAYS_INLINE Floats
floats_at_most (Floats values, float high)
{
  return floats_min (values, floats_splat (high));
}

ALWAYS_INLINE Floats
floats_clamp (Floats values, float low, float high)
{
  return floats_at_most (floats_at_least (values, low), high);
}

ALWAYS_INLINE Floats
floats_mix (Floats a, Floats b, Floats t)
{
  return a + (b - a) * t;
}

/* Each lane gets the one of @values that @lanes names. */
ALWAYS_INLINE Floats
floats_pick (Floats values, Ints lanes)
{
#if defined(NIS_TIER_AVX512)
  return _mm512_permutexvar_ps ((__m512i) lanes, values);
#elif defined(NIS_TIER_AVX2)
  return _mm256_permutevar8x32_ps (values, (__m256i) lanes);
#elif !defined(__clang__)
  return __builtin_shuffle (values, lanes);
#else
  lanes &= 3;
  return (Floats){ values[lanes[0]], values[lanes[1]], values[lanes[2]],
    values[lanes[3]] };
#endif
}

/* A bit for each lane that has @value. */
ALWAYS_INLINE unsigned
ints_find (Ints ints, int32_t value)
{
#if defined(NIS_TIER_AVX512)
  return _mm512_cmpeq_epi32_mask ((__m512i) ints, _mm512_set1_epi32 (value));
#elif defined(X86_FLOATS)
  return X86_FLOATS (movemask) ((Floats) (ints == value));
#else
  const Ints bits = (ints == value) & (Ints){ 1, 2, 4, 8 };

  return bits[0] | bits[1] | bits[2] | bits[3];
#endif
}

/* Loads the lanes in which @ints has @value, and keeps the others of @words.
 * All must be readable. */
ALWAYS_INLINE Words
words_load_where (Words words, const uint32_t *from, Ints ints, int32_t value)
{
#if defined(NIS_TIER_AVX512)
  return (Words) _mm512_mask_loadu_epi32 (
      (__m512i) words, ints_find (ints, value), from);
#else
  return (Words) floats_select (
      ints == value, (Floats) words_load (from), (Floats) words);
#endif
}
