/* SPDX-License-Identifier: MIT */

/* The vector layer for AVX-512 F and BW. c.h says what each operation
 * means. */

#pragma once

#include <immintrin.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define LANES 32
#define MAX_LINE 6

typedef __m512i Vec;
typedef __mmask32 Mask;

typedef struct {
  /* For each sample of a line. */
  __m512i offsets[MAX_LINE];
  int first, span;
} Picker;

static inline Vec
vec_splat (int16_t value)
{
  return _mm512_set1_epi16 (value);
}

static inline Vec
vec_splat_pair (const int16_t pair[2])
{
  return _mm512_broadcastd_epi32 (_mm_loadu_si32 (pair));
}

static inline Vec
vec_load (const void *from)
{
  return _mm512_loadu_si512 (from);
}

static inline void
vec_store (void *to, Vec a)
{
  _mm512_storeu_si512 (to, a);
}

static inline Vec
vec_keep (Vec a)
{
  __asm__("" : "+v"(a));
  return a;
}

#define vec_add _mm512_add_epi16
#define vec_sub _mm512_sub_epi16
#define vec_mul _mm512_mullo_epi16
#define vec_shift_left _mm512_slli_epi16
#define vec_abs _mm512_abs_epi16
#define vec_add_saturate _mm512_adds_epi16
#define vec_excess _mm512_subs_epu16
#define vec_shift_right _mm512_srai_epi16
#define vec_min _mm512_min_epi16
#define vec_max _mm512_max_epi16
#define vec_and _mm512_and_si512
#define vec_or _mm512_or_si512
#define vec_xor _mm512_xor_si512
#define vec_mul_bytes _mm512_maddubs_epi16
#define vec_mul_q15 _mm512_mulhrs_epi16
#define vec_mul_high _mm512_mulhi_epu16
#define vec_average _mm512_avg_epu16

static inline Vec
vec_load_bytes (const uint8_t *from)
{
  return _mm512_cvtepu8_epi16 (_mm256_loadu_si256 ((const __m256i *) from));
}

static inline void
vec_store_bytes (uint8_t *to, Vec a)
{
  _mm256_storeu_si256 (
      (__m256i *) to, _mm512_cvtusepi16_epi8 (vec_max (a, vec_splat (0))));
}

/* Packs and unpacks stay inside each quarter of a register. The permutes make
 * up for that. */
static inline void
vec_load_pairs (const uint8_t *from, Vec *a, Vec *b)
{
  const Vec first = vec_load (from), second = vec_load (from + sizeof (Vec));
  const Vec low = _mm512_set1_epi32 (UINT16_MAX);
  const Vec order = _mm512_setr_epi64 (0, 2, 4, 6, 1, 3, 5, 7);

  *a = _mm512_permutexvar_epi64 (
      order, _mm512_packus_epi32 (vec_and (first, low), vec_and (second, low)));
  *b = _mm512_permutexvar_epi64 (order,
      _mm512_packus_epi32 (
          _mm512_srli_epi32 (first, 16), _mm512_srli_epi32 (second, 16)));
}

static inline void
vec_store_bytes_x2 (uint8_t *to, Vec a, Vec b)
{
  vec_store (to,
      _mm512_permutexvar_epi64 (_mm512_setr_epi64 (0, 2, 4, 6, 1, 3, 5, 7),
          _mm512_packus_epi16 (a, b)));
}

static inline Vec
vec_join_bytes (Vec low, Vec high)
{
  return _mm512_shuffle_epi8 (_mm512_packus_epi16 (low, high),
      _mm512_broadcast_i32x4 (_mm_setr_epi8 (
          0, 8, 1, 9, 2, 10, 3, 11, 4, 12, 5, 13, 6, 14, 7, 15)));
}

static inline void
vec_store_pairs (uint8_t *to, Vec a, Vec b)
{
  const Vec order = _mm512_setr_epi64 (0, 4, 1, 5, 2, 6, 3, 7);

  a = _mm512_permutexvar_epi64 (order, a);
  b = _mm512_permutexvar_epi64 (order, b);
  vec_store (to, _mm512_unpacklo_epi16 (a, b));
  vec_store (to + sizeof (Vec), _mm512_unpackhi_epi16 (a, b));
}

static inline __m512i
reciprocal_32 (__m512i raised, float bias, float scale)
{
  const __m512 divisor = _mm512_sub_ps (
      _mm512_castsi512_ps (raised), _mm512_set1_ps (0x1p23f - bias));

  return _mm512_cvttps_epi32 (_mm512_div_ps (_mm512_set1_ps (scale), divisor));
}

static inline Vec
vec_reciprocal (Vec a, float bias, float scale)
{
  /* Above a lane, this makes the float 2^23 + a. */
  const Vec exponent = vec_splat (0x4b00);

  return _mm512_packus_epi32 (
      reciprocal_32 (_mm512_unpacklo_epi16 (a, exponent), bias, scale),
      reciprocal_32 (_mm512_unpackhi_epi16 (a, exponent), bias, scale));
}

static inline __m512i
share_32 (__m512i pairs)
{
  const __m512i sums = _mm512_madd_epi16 (pairs, vec_splat (2));

  return _mm512_cvttps_epi32 (
      _mm512_div_ps (_mm512_cvtepi32_ps (pairs), _mm512_cvtepi32_ps (sums)));
}

static inline Vec
vec_share (Vec a, Vec b)
{
  return _mm512_packs_epi32 (share_32 (_mm512_unpacklo_epi16 (b, a)),
      share_32 (_mm512_unpackhi_epi16 (b, a)));
}

typedef __m512i Sums;

#define sums_splat _mm512_set1_epi32

static inline Sums
sums_add_products (Sums sums, Vec a, Vec b)
{
  return _mm512_add_epi32 (sums, _mm512_madd_epi16 (a, b));
}

static inline Vec
vec_narrow (Sums low, Sums high, int bits)
{
  return _mm512_packs_epi32 (
      _mm512_srai_epi32 (low, bits), _mm512_srai_epi32 (high, bits));
}

static inline void
vec_zip (Vec zipped[2], Vec a, Vec b, int width)
{
  zipped[0] =
      width == 1 ? _mm512_unpacklo_epi16 (a, b) : _mm512_unpacklo_epi32 (a, b);
  zipped[1] =
      width == 1 ? _mm512_unpackhi_epi16 (a, b) : _mm512_unpackhi_epi32 (a, b);
}

#define vec_greater _mm512_cmpgt_epi16_mask
#define vec_where _mm512_maskz_mov_epi16
#define mask_and _kand_mask32

static inline Vec
vec_select (Mask mask, Vec a, Vec b)
{
  return _mm512_mask_blend_epi16 (mask, b, a);
}

static inline bool
vec_any (Vec a)
{
  return _mm512_test_epi16_mask (a, a) != 0;
}

/* Only this tier has it. @table has 128 entries. */
static inline Vec
vec_lookup (const int16_t *table, Vec a)
{
  Vec halves[2];

  for (ptrdiff_t i = 0; i < 2; i++)
    halves[i] = _mm512_permutex2var_epi16 (vec_load (table + 2 * i * LANES), a,
        vec_load (table + (2 * i + 1) * LANES));
  return vec_select (
      vec_greater (a, vec_splat (2 * LANES - 1)), halves[1], halves[0]);
}

static inline Picker
picker_make (const int16_t *columns)
{
  Picker picker = { .first = columns[0],
    .span = columns[LANES - 1] - columns[0] };

  for (int i = 0; i < MAX_LINE; i++)
    picker.offsets[i] =
        vec_sub (vec_load (columns), vec_splat ((int16_t) (columns[0] - i)));
  return picker;
}

static inline Vec
vec_pick (const int16_t *row, Picker picker)
{
  return _mm512_permutexvar_epi16 (
      picker.offsets[0], vec_load (row + picker.first));
}

/* Each load would cross a cache line, so one serves all wherever it can. */
static inline void
vec_pick_line (Vec line[], int n, const int16_t *row, Picker picker)
{
  if (picker.span + n > LANES) {
    for (int i = 0; i < n; i++)
      line[i] = vec_pick (row + i, picker);
    return;
  }

  const Vec samples = vec_keep (vec_load (row + picker.first));

  for (int i = 0; i < n; i++)
    line[i] = _mm512_permutexvar_epi16 (picker.offsets[i], samples);
}

static inline uint64_t
vec_signs (Vec a)
{
  return _mm512_movepi8_mask (
      _mm512_packs_epi16 (_mm512_subs_epi16 (vec_splat (0), a), a));
}

static inline Vec
load_quarters (const void *a, const void *b, const void *c, const void *d)
{
  Vec all = _mm512_castsi128_si512 (_mm_loadu_si128 (a));

  all = _mm512_inserti32x4 (all, _mm_loadu_si128 (b), 1);
  all = _mm512_inserti32x4 (all, _mm_loadu_si128 (c), 2);
  return _mm512_inserti32x4 (all, _mm_loadu_si128 (d), 3);
}

static inline Vec
vec_load_runs (const int16_t *from, const ptrdiff_t offsets[4])
{
  return load_quarters (from + offsets[0], from + offsets[1], from + offsets[2],
      from + offsets[3]);
}

static inline Vec
vec_gather_bytes (const uint8_t *row, const int32_t starts[4], Vec indices)
{
  return _mm512_shuffle_epi8 (load_quarters (row + starts[0], row + starts[1],
                                  row + starts[2], row + starts[3]),
      indices);
}

static inline void
vec_store_runs (int16_t *to, const ptrdiff_t offsets[4], Vec a)
{
  _mm_storeu_si128 ((__m128i *) (to + offsets[0]), _mm512_castsi512_si128 (a));
  _mm_storeu_si128 (
      (__m128i *) (to + offsets[1]), _mm512_extracti32x4_epi32 (a, 1));
  _mm_storeu_si128 (
      (__m128i *) (to + offsets[2]), _mm512_extracti32x4_epi32 (a, 2));
  _mm_storeu_si128 (
      (__m128i *) (to + offsets[3]), _mm512_extracti32x4_epi32 (a, 3));
}

#define DOT_OFFSET 0
typedef Vec Dots;

#ifdef __AVX512VNNI__
#define dots_begin(sums) (sums)
#define dots_end(sums, dots) (dots)

static inline Dots
dots_add (Dots dots, Vec bytes, const int8_t weights[4])
{
  return vec_keep (_mm512_dpbusd_epi32 (
      dots, bytes, vec_splat_pair ((const int16_t *) weights)));
}
#else
#define dots_begin(sums) vec_splat (0)
#define dots_end(sums, dots) sums_add_products (sums, dots, vec_splat (1))

static inline Dots
dots_add (Dots dots, Vec bytes, const int8_t weights[4])
{
  /* Or the compiler would make all the products first, and spill them. */
  return vec_keep (vec_add (dots,
      _mm512_maddubs_epi16 (
          bytes, vec_splat_pair ((const int16_t *) weights))));
}
#endif
