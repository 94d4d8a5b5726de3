/* SPDX-License-Identifier: MIT */

/* The vector layer for AVX2. c.h says what each operation means. */

#pragma once

#include <immintrin.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define LANES 16

typedef __m256i Vec;
typedef __m256i Mask;

/* A shuffle cannot cross the middle of a register, so each half of the vector
 * has its own load. */
typedef struct {
  __m256i shuffle;
  int low, high;
  /* The most between the first and the last sample of a half. */
  int span;
} Picker;

static inline Vec
vec_splat (int16_t value)
{
  return _mm256_set1_epi16 (value);
}

static inline Vec
vec_splat_pair (const int16_t pair[2])
{
  return _mm256_broadcastd_epi32 (_mm_loadu_si32 (pair));
}

static inline Vec
vec_load (const void *from)
{
  return _mm256_loadu_si256 ((const __m256i *) from);
}

static inline void
vec_store (void *to, Vec a)
{
  _mm256_storeu_si256 ((__m256i *) to, a);
}

#define vec_add _mm256_add_epi16
#define vec_sub _mm256_sub_epi16
#define vec_mul _mm256_mullo_epi16
#define vec_shift_left _mm256_slli_epi16
#define vec_abs _mm256_abs_epi16
#define vec_add_saturate _mm256_adds_epi16
#define vec_excess _mm256_subs_epu16
#define vec_shift_right _mm256_srai_epi16
#define vec_min _mm256_min_epi16
#define vec_max _mm256_max_epi16
#define vec_and _mm256_and_si256
#define vec_or _mm256_or_si256
#define vec_xor _mm256_xor_si256
#define vec_mul_bytes _mm256_maddubs_epi16
#define vec_mul_q15 _mm256_mulhrs_epi16
#define vec_mul_high _mm256_mulhi_epu16
#define vec_average _mm256_avg_epu16

static inline Vec
vec_load_bytes (const uint8_t *from)
{
  return _mm256_cvtepu8_epi16 (_mm_loadu_si128 ((const __m128i *) from));
}

static inline void
vec_store_bytes (uint8_t *to, Vec a)
{
  _mm_storeu_si128 ((__m128i *) to,
      _mm_packus_epi16 (
          _mm256_castsi256_si128 (a), _mm256_extracti128_si256 (a, 1)));
}

/* Packs and unpacks stay inside each half of a register. This makes up for
 * that, before an unpack or after a pack. */
static inline Vec
swap_middle_quarters (Vec a)
{
  return _mm256_permute4x64_epi64 (a, _MM_SHUFFLE (3, 1, 2, 0));
}

static inline void
vec_store_bytes_x2 (uint8_t *to, Vec a, Vec b)
{
  vec_store (to, swap_middle_quarters (_mm256_packus_epi16 (a, b)));
}

static inline Vec
vec_join_bytes (Vec low, Vec high)
{
  return _mm256_shuffle_epi8 (_mm256_packus_epi16 (low, high),
      _mm256_broadcastsi128_si256 (_mm_setr_epi8 (
          0, 8, 1, 9, 2, 10, 3, 11, 4, 12, 5, 13, 6, 14, 7, 15)));
}

static inline void
vec_load_pairs (const uint8_t *from, Vec *a, Vec *b)
{
  const Vec first = vec_load (from), second = vec_load (from + sizeof (Vec));
  const Vec low = _mm256_set1_epi32 (UINT16_MAX);

  *a = swap_middle_quarters (
      _mm256_packus_epi32 (vec_and (first, low), vec_and (second, low)));
  *b = swap_middle_quarters (_mm256_packus_epi32 (
      _mm256_srli_epi32 (first, 16), _mm256_srli_epi32 (second, 16)));
}

static inline void
vec_store_pairs (uint8_t *to, Vec a, Vec b)
{
  a = swap_middle_quarters (a);
  b = swap_middle_quarters (b);
  vec_store (to, _mm256_unpacklo_epi16 (a, b));
  vec_store (to + sizeof (Vec), _mm256_unpackhi_epi16 (a, b));
}

static inline __m256i
reciprocal_32 (__m256i raised, float bias, float scale)
{
  const __m256 divisor = _mm256_sub_ps (
      _mm256_castsi256_ps (raised), _mm256_set1_ps (0x1p23f - bias));

  return _mm256_cvttps_epi32 (_mm256_div_ps (_mm256_set1_ps (scale), divisor));
}

static inline Vec
vec_reciprocal (Vec a, float bias, float scale)
{
  /* Above a lane, this makes the float 2^23 + a. */
  const Vec exponent = vec_splat (0x4b00);

  return _mm256_packus_epi32 (
      reciprocal_32 (_mm256_unpacklo_epi16 (a, exponent), bias, scale),
      reciprocal_32 (_mm256_unpackhi_epi16 (a, exponent), bias, scale));
}

static inline __m256i
share_32 (__m256i pairs)
{
  const __m256i sums = _mm256_madd_epi16 (pairs, vec_splat (2));

  return _mm256_cvttps_epi32 (
      _mm256_div_ps (_mm256_cvtepi32_ps (pairs), _mm256_cvtepi32_ps (sums)));
}

static inline Vec
vec_share (Vec a, Vec b)
{
  return _mm256_packs_epi32 (share_32 (_mm256_unpacklo_epi16 (b, a)),
      share_32 (_mm256_unpackhi_epi16 (b, a)));
}

typedef __m256i Sums;

#define sums_splat _mm256_set1_epi32

static inline Sums
sums_add_products (Sums sums, Vec a, Vec b)
{
  return _mm256_add_epi32 (sums, _mm256_madd_epi16 (a, b));
}

static inline Vec
vec_narrow (Sums low, Sums high, int bits)
{
  return _mm256_packs_epi32 (
      _mm256_srai_epi32 (low, bits), _mm256_srai_epi32 (high, bits));
}

static inline void
vec_zip (Vec zipped[2], Vec a, Vec b, int width)
{
  zipped[0] =
      width == 1 ? _mm256_unpacklo_epi16 (a, b) : _mm256_unpacklo_epi32 (a, b);
  zipped[1] =
      width == 1 ? _mm256_unpackhi_epi16 (a, b) : _mm256_unpackhi_epi32 (a, b);
}

#define vec_greater _mm256_cmpgt_epi16
#define vec_where _mm256_and_si256
#define mask_and _mm256_and_si256

static inline Vec
vec_select (Mask mask, Vec a, Vec b)
{
  return _mm256_blendv_epi8 (b, a, mask);
}

static inline bool
vec_any (Vec a)
{
  return !_mm256_testz_si256 (a, a);
}

/* Turns the index of a word into the indices of its two bytes. */
static inline __m256i
byte_indices (Vec words)
{
  return vec_add (vec_mul (words, vec_splat (0x0202)), vec_splat (0x0100));
}

/* Zen inserts a half once a cycle, but blends four times. */
static inline Vec
load_halves (const void *low, const void *high)
{
  return _mm256_blend_epi32 (
      _mm256_castsi128_si256 (_mm_loadu_si128 ((const __m128i *) low)),
      _mm256_broadcastsi128_si256 (_mm_loadu_si128 ((const __m128i *) high)),
      0xf0);
}

static inline Vec
vec_gather_bytes (const uint8_t *row, const int32_t starts[2], Vec indices)
{
  return _mm256_shuffle_epi8 (
      load_halves (row + starts[0], row + starts[1]), indices);
}

static inline Picker
picker_make (const int16_t *columns)
{
  const int16_t low = columns[0], high = columns[LANES / 2];
  const int spans[] = { columns[LANES / 2 - 1] - low,
    columns[LANES - 1] - high };
  const Vec starts =
      _mm256_set_m128i (_mm_set1_epi16 (high), _mm_set1_epi16 (low));

  return (Picker){ byte_indices (vec_sub (vec_load (columns), starts)), low,
    high, spans[spans[1] > spans[0]] };
}

static inline Vec
vec_pick_later (const int16_t *row, Picker picker, int later)
{
  const Vec samples = load_halves (row + picker.low, row + picker.high);

  return _mm256_shuffle_epi8 (samples,
      _mm256_add_epi8 (picker.shuffle, _mm256_set1_epi8 ((char) (2 * later))));
}

#define vec_pick(row, picker) vec_pick_later (row, picker, 0)

/* One load serves as many samples as it has room for. */
static inline __attribute__ ((always_inline)) void
vec_pick_line (Vec line[], int n, const int16_t *row, Picker picker)
{
  if (picker.span + 3 <= LANES / 2) {
    for (int i = 0; i < n; i++)
      line[i] = vec_pick_later (row + i - i % 3, picker, i % 3);
  } else if (picker.span + 2 <= LANES / 2) {
    for (int i = 0; i < n; i++)
      line[i] = vec_pick_later (row + i - i % 2, picker, i % 2);
  } else {
    for (int i = 0; i < n; i++)
      line[i] = vec_pick (row + i, picker);
  }
}

static inline uint64_t
vec_signs (Vec a)
{
  return (uint32_t) _mm256_movemask_epi8 (
      _mm256_packs_epi16 (vec_greater (a, vec_splat (0)), a));
}

static inline Vec
vec_load_runs (const int16_t *from, const ptrdiff_t offsets[2])
{
  return load_halves (from + offsets[0], from + offsets[1]);
}

static inline void
vec_store_runs (int16_t *to, const ptrdiff_t offsets[2], Vec a)
{
  _mm256_storeu2_m128i (
      (__m128i *) (to + offsets[1]), (__m128i *) (to + offsets[0]), a);
}

static inline Vec
vec_keep (Vec a)
{
  __asm__("" : "+v"(a));
  return a;
}

#define DOT_OFFSET 0
typedef Vec Dots;

#ifdef __AVXVNNI__
#define dots_begin(sums) (sums)
#define dots_end(sums, dots) (dots)

static inline Dots
dots_add (Dots dots, Vec bytes, const int8_t weights[4])
{
  return vec_keep (_mm256_dpbusd_avx_epi32 (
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
      _mm256_maddubs_epi16 (
          bytes, vec_splat_pair ((const int16_t *) weights))));
}
#endif
