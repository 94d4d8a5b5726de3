/* SPDX-License-Identifier: MIT */

/* The vector layer for AArch64. c.h says what each operation means. */

#pragma once

#include <arm_neon.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#define LANES 8

typedef int16x8_t Vec;
typedef uint16x8_t Mask;

typedef struct {
  uint8x16_t shuffle;
  int first;
} Picker;

#define vec_splat vdupq_n_s16
#define vec_add vaddq_s16
#define vec_sub vsubq_s16
#define vec_mul vmulq_s16
#define vec_abs vabsq_s16
#define vec_add_saturate vqaddq_s16

#define vec_min vminq_s16
#define vec_max vmaxq_s16
#define vec_and vandq_s16
#define vec_or vorrq_s16
#define vec_xor veorq_s16
#define vec_mul_q15 vqrdmulhq_s16
#define vec_average vrhaddq_s16
#define vec_greater vcgtq_s16
#define mask_and vandq_u16
#define vec_select vbslq_s16
#define vec_where(mask, a) vec_and (vreinterpretq_s16_u16 (mask), a)

static inline Vec
vec_shift_left (Vec a, int bits)
{
  return vshlq_s16 (a, vec_splat ((int16_t) bits));
}

static inline Vec
vec_shift_right (Vec a, int bits)
{
  return vec_shift_left (a, -bits);
}

static inline Vec
vec_mul_high (Vec a, Vec b)
{
  const uint16x8_t x = vreinterpretq_u16_s16 (a), y = vreinterpretq_u16_s16 (b);

  return vuzp2q_s16 (
      vreinterpretq_s16_u32 (vmull_u16 (vget_low_u16 (x), vget_low_u16 (y))),
      vreinterpretq_s16_u32 (vmull_high_u16 (x, y)));
}

static inline Vec
vec_splat_pair (const int16_t pair[2])
{
  int32_t both;

  memcpy (&both, pair, sizeof both);
  return vreinterpretq_s16_s32 (vdupq_n_s32 (both));
}

static inline Vec
vec_load (const void *from)
{
  return vreinterpretq_s16_u8 (vld1q_u8 (from));
}

static inline void
vec_store (void *to, Vec a)
{
  vst1q_u8 (to, vreinterpretq_u8_s16 (a));
}

static inline Vec
vec_load_bytes (const uint8_t *from)
{
  return vreinterpretq_s16_u16 (vmovl_u8 (vld1_u8 (from)));
}

static inline void
vec_store_bytes (uint8_t *to, Vec a)
{
  vst1_u8 (to, vqmovun_s16 (a));
}

static inline void
vec_store_bytes_x2 (uint8_t *to, Vec a, Vec b)
{
  vst1q_u8 (to, vqmovun_high_s16 (vqmovun_s16 (a), b));
}

static inline Vec
vec_join_bytes (Vec low, Vec high)
{
  return vreinterpretq_s16_u8 (
      vzip1q_u8 (vcombine_u8 (vqmovun_s16 (low), vdup_n_u8 (0)),
          vcombine_u8 (vqmovun_s16 (high), vdup_n_u8 (0))));
}

static inline Vec
vec_gather_bytes (const uint8_t *row, const int32_t starts[1], Vec indices)
{
  return vreinterpretq_s16_u8 (
      vqtbl1q_u8 (vld1q_u8 (row + starts[0]), vreinterpretq_u8_s16 (indices)));
}

static inline Vec
vec_mul_bytes (Vec a, Vec b)
{
  const Vec low = vec_and (a, vec_splat (UINT8_MAX));
  const Vec high =
      vreinterpretq_s16_u16 (vshrq_n_u16 (vreinterpretq_u16_s16 (a), 8));

  return vmlaq_s16 (vec_mul (low, vshrq_n_s16 (vshlq_n_s16 (b, 8), 8)), high,
      vshrq_n_s16 (b, 8));
}

static inline void
vec_load_pairs (const uint8_t *from, Vec *a, Vec *b)
{
  const Vec first = vec_load (from), second = vec_load (from + sizeof (Vec));

  *a = vuzp1q_s16 (first, second);
  *b = vuzp2q_s16 (first, second);
}

static inline void
vec_store_pairs (uint8_t *to, Vec a, Vec b)
{
  vec_store (to, vzip1q_s16 (a, b));
  vec_store (to + sizeof (Vec), vzip2q_s16 (a, b));
}

static inline uint16x4_t
reciprocal_32 (int16x4_t a, float bias, float scale)
{
  const int32x4_t divisor = vaddw_s16 (vdupq_n_s32 ((int32_t) bias), a);

  return vqmovn_u32 (
      vcvtq_u32_f32 (vdivq_f32 (vdupq_n_f32 (scale), vcvtq_f32_s32 (divisor))));
}

static inline Vec
vec_reciprocal (Vec a, float bias, float scale)
{
  return vreinterpretq_s16_u16 (
      vcombine_u16 (reciprocal_32 (vget_low_s16 (a), bias, scale),
          reciprocal_32 (vget_high_s16 (a), bias, scale)));
}

static inline int16x4_t
share_32 (int16x4_t a, int16x4_t b)
{
  const int32x4_t pairs = vaddw_s16 (vshll_n_s16 (a, 16), b);
  const int32x4_t sums = vshlq_n_s32 (vaddl_s16 (a, b), 1);

  return vqmovn_s32 (
      vcvtq_s32_f32 (vdivq_f32 (vcvtq_f32_s32 (pairs), vcvtq_f32_s32 (sums))));
}

static inline Vec
vec_share (Vec a, Vec b)
{
  return vcombine_s16 (share_32 (vget_low_s16 (a), vget_low_s16 (b)),
      share_32 (vget_high_s16 (a), vget_high_s16 (b)));
}

static inline Vec
vec_excess (Vec a, Vec b)
{
  return vreinterpretq_s16_u16 (
      vqsubq_u16 (vreinterpretq_u16_s16 (a), vreinterpretq_u16_s16 (b)));
}

typedef int32x4_t Sums;

#define sums_splat vdupq_n_s32

static inline Sums
sums_add_products (Sums sums, Vec a, Vec b)
{
  return vaddq_s32 (sums,
      vpaddq_s32 (vmull_s16 (vget_low_s16 (a), vget_low_s16 (b)),
          vmull_high_s16 (a, b)));
}

static inline Vec
vec_narrow (Sums low, Sums high, int bits)
{
  const int32x4_t shift = vdupq_n_s32 (-bits);

  return vqmovn_high_s32 (
      vqmovn_s32 (vshlq_s32 (low, shift)), vshlq_s32 (high, shift));
}

static inline void
vec_zip (Vec zipped[2], Vec a, Vec b, int width)
{
  const int32x4_t x = vreinterpretq_s32_s16 (a), y = vreinterpretq_s32_s16 (b);

  zipped[0] = width == 1 ? vzip1q_s16 (a, b)
                         : vreinterpretq_s16_s32 (vzip1q_s32 (x, y));
  zipped[1] = width == 1 ? vzip2q_s16 (a, b)
                         : vreinterpretq_s16_s32 (vzip2q_s32 (x, y));
}

static inline bool
vec_any (Vec a)
{
  return vmaxvq_u32 (vreinterpretq_u32_s16 (a)) != 0;
}

/* Turns the index of a word into the indices of its two bytes. */
static inline uint8x16_t
byte_indices (Vec words)
{
  return vreinterpretq_u8_s16 (vmlaq_n_s16 (vec_splat (0x0100), words, 0x0202));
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
  return vreinterpretq_s16_u8 (vqtbl1q_u8 (
      vld1q_u8 ((const uint8_t *) (row + picker.first)), picker.shuffle));
}

static inline uint64_t
vec_signs (Vec a)
{
  const uint16x8_t bits = { 1, 2, 4, 8, 16, 32, 64, 128 };

  return vaddvq_u16 (vorrq_u16 (vandq_u16 (vcgtzq_s16 (a), bits),
      vandq_u16 (vcltzq_s16 (a), vshlq_n_u16 (bits, 8))));
}

#define vec_load_runs(from, offsets) vec_load ((from) + (offsets)[0])
#define vec_store_runs(to, offsets, a) vec_store ((to) + (offsets)[0], a)
#define vec_keep(a) (a)

/* Both factors must be signed. */
#define DOT_OFFSET 128

static inline int8x16_t
splat_weights (const int8_t weights[4])
{
  return vreinterpretq_s8_s16 (vec_splat_pair ((const int16_t *) weights));
}

#ifdef __ARM_FEATURE_DOTPROD
typedef Sums Dots;

#define dots_begin(sums) (sums)
#define dots_end(sums, dots) (dots)

static inline Dots
dots_add (Dots dots, Vec bytes, const int8_t weights[4])
{
  return vdotq_s32 (
      dots, vreinterpretq_s8_s16 (bytes), splat_weights (weights));
}
#else
/* A lane for each byte. */
typedef struct {
  Vec low, high;
} Dots;

#define dots_begin(sums) ((Dots){ vec_splat (0), vec_splat (0) })

static inline Dots
dots_add (Dots dots, Vec bytes, const int8_t weights[4])
{
  const int8x16_t a = vreinterpretq_s8_s16 (bytes), b = splat_weights (weights);

  return (Dots){ vmlal_s8 (dots.low, vget_low_s8 (a), vget_low_s8 (b)),
    vmlal_high_s8 (dots.high, a, b) };
}

static inline Sums
dots_end (Sums sums, Dots dots)
{
  return vaddq_s32 (
      sums, vpaddq_s32 (vpaddlq_s16 (dots.low), vpaddlq_s16 (dots.high)));
}
#endif
