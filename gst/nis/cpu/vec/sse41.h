/* SPDX-License-Identifier: MIT */

/* The vector layer for SSE4.1. c.h says what each operation means. */

#pragma once

#include <smmintrin.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define LANES 8

typedef __m128i Vec;
typedef __m128i Mask;

typedef struct {
  __m128i shuffle;
  int first;
} Picker;

#define vec_splat _mm_set1_epi16

static inline Vec
vec_splat_pair (const int16_t pair[2])
{
  return _mm_shuffle_epi32 (_mm_loadu_si32 (pair), 0);
}

static inline Vec
vec_load (const void *from)
{
  return _mm_loadu_si128 ((const __m128i *) from);
}

static inline void
vec_store (void *to, Vec a)
{
  _mm_storeu_si128 ((__m128i *) to, a);
}

#define vec_add _mm_add_epi16
#define vec_sub _mm_sub_epi16
#define vec_mul _mm_mullo_epi16
#define vec_shift_left _mm_slli_epi16
#define vec_abs _mm_abs_epi16
#define vec_add_saturate _mm_adds_epi16
#define vec_excess _mm_subs_epu16
#define vec_shift_right _mm_srai_epi16
#define vec_min _mm_min_epi16
#define vec_max _mm_max_epi16
#define vec_and _mm_and_si128
#define vec_or _mm_or_si128
#define vec_xor _mm_xor_si128
#define vec_mul_bytes _mm_maddubs_epi16
#define vec_mul_q15 _mm_mulhrs_epi16
#define vec_mul_high _mm_mulhi_epu16
#define vec_average _mm_avg_epu16

static inline Vec
vec_load_bytes (const uint8_t *from)
{
  return _mm_cvtepu8_epi16 (_mm_loadl_epi64 ((const __m128i *) from));
}

static inline void
vec_store_bytes (uint8_t *to, Vec a)
{
  _mm_storel_epi64 ((__m128i *) to, _mm_packus_epi16 (a, a));
}

static inline void
vec_store_bytes_x2 (uint8_t *to, Vec a, Vec b)
{
  vec_store (to, _mm_packus_epi16 (a, b));
}

static inline Vec
vec_join_bytes (Vec low, Vec high)
{
  return _mm_shuffle_epi8 (_mm_packus_epi16 (low, high),
      _mm_setr_epi8 (0, 8, 1, 9, 2, 10, 3, 11, 4, 12, 5, 13, 6, 14, 7, 15));
}

static inline Vec
vec_gather_bytes (const uint8_t *row, const int32_t starts[1], Vec indices)
{
  return _mm_shuffle_epi8 (vec_load (row + starts[0]), indices);
}

static inline void
vec_load_pairs (const uint8_t *from, Vec *a, Vec *b)
{
  const Vec order =
      _mm_setr_epi8 (0, 1, 4, 5, 8, 9, 12, 13, 2, 3, 6, 7, 10, 11, 14, 15);
  const Vec first = _mm_shuffle_epi8 (vec_load (from), order);
  const Vec second = _mm_shuffle_epi8 (vec_load (from + sizeof (Vec)), order);

  *a = _mm_unpacklo_epi64 (first, second);
  *b = _mm_unpackhi_epi64 (first, second);
}

static inline void
vec_store_pairs (uint8_t *to, Vec a, Vec b)
{
  vec_store (to, _mm_unpacklo_epi16 (a, b));
  vec_store (to + sizeof (Vec), _mm_unpackhi_epi16 (a, b));
}

static inline __m128i
reciprocal_32 (__m128i raised, float bias, float scale)
{
  const __m128 divisor =
      _mm_sub_ps (_mm_castsi128_ps (raised), _mm_set1_ps (0x1p23f - bias));

  return _mm_cvttps_epi32 (_mm_div_ps (_mm_set1_ps (scale), divisor));
}

static inline Vec
vec_reciprocal (Vec a, float bias, float scale)
{
  /* Above a lane, this makes the float 2^23 + a. */
  const Vec exponent = vec_splat (0x4b00);

  return _mm_packus_epi32 (
      reciprocal_32 (_mm_unpacklo_epi16 (a, exponent), bias, scale),
      reciprocal_32 (_mm_unpackhi_epi16 (a, exponent), bias, scale));
}

static inline __m128i
share_32 (__m128i pairs)
{
  const __m128i sums = _mm_madd_epi16 (pairs, vec_splat (2));

  return _mm_cvttps_epi32 (
      _mm_div_ps (_mm_cvtepi32_ps (pairs), _mm_cvtepi32_ps (sums)));
}

static inline Vec
vec_share (Vec a, Vec b)
{
  return _mm_packs_epi32 (share_32 (_mm_unpacklo_epi16 (b, a)),
      share_32 (_mm_unpackhi_epi16 (b, a)));
}

typedef __m128i Sums;

#define sums_splat _mm_set1_epi32

static inline Sums
sums_add_products (Sums sums, Vec a, Vec b)
{
  return _mm_add_epi32 (sums, _mm_madd_epi16 (a, b));
}

static inline Vec
vec_narrow (Sums low, Sums high, int bits)
{
  return _mm_packs_epi32 (
      _mm_srai_epi32 (low, bits), _mm_srai_epi32 (high, bits));
}

static inline void
vec_zip (Vec zipped[2], Vec a, Vec b, int width)
{
  zipped[0] =
      width == 1 ? _mm_unpacklo_epi16 (a, b) : _mm_unpacklo_epi32 (a, b);
  zipped[1] =
      width == 1 ? _mm_unpackhi_epi16 (a, b) : _mm_unpackhi_epi32 (a, b);
}

#define vec_greater _mm_cmpgt_epi16
#define vec_where _mm_and_si128
#define mask_and _mm_and_si128

static inline Vec
vec_select (Mask mask, Vec a, Vec b)
{
  return _mm_blendv_epi8 (b, a, mask);
}

static inline bool
vec_any (Vec a)
{
  return !_mm_testz_si128 (a, a);
}

/* Turns the index of a word into the indices of its two bytes. */
static inline __m128i
byte_indices (Vec words)
{
  return vec_add (vec_mul (words, vec_splat (0x0202)), vec_splat (0x0100));
}

static inline Picker
picker_make (const int16_t *columns)
{
  return (Picker){ byte_indices (
                       vec_sub (vec_load (columns), vec_splat (columns[0]))),
    columns[0] };
}

static inline Vec
vec_pick (const int16_t *row, Picker picker)
{
  return _mm_shuffle_epi8 (vec_load (row + picker.first), picker.shuffle);
}

static inline uint64_t
vec_signs (Vec a)
{
  return (uint32_t) _mm_movemask_epi8 (
      _mm_packs_epi16 (vec_greater (a, vec_splat (0)), a));
}

#define vec_load_runs(from, offsets) vec_load ((from) + (offsets)[0])
#define vec_store_runs(to, offsets, a) vec_store ((to) + (offsets)[0], a)

static inline Vec
vec_keep (Vec a)
{
  __asm__("" : "+x"(a));
  return a;
}

#define DOT_OFFSET 0
typedef Vec Dots;

#define dots_begin(sums) vec_splat (0)
#define dots_end(sums, dots) sums_add_products (sums, dots, vec_splat (1))

static inline Dots
dots_add (Dots dots, Vec bytes, const int8_t weights[4])
{
  /* Or the compiler would make all the products first, and spill them. */
  return vec_keep (vec_add (dots,
      _mm_maddubs_epi16 (bytes, vec_splat_pair ((const int16_t *) weights))));
}
