/* SPDX-License-Identifier: MIT */

/* The portable vector layer, in the vector extension of GCC and Clang. It
 * defines what each operation means: the other layers must give the same bits.
 */

#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

/* Eight lanes rather than one, so that a compiler can use whatever 128-bit
 * unit the target has. */
#define LANES 8
#define EACH_LANE(i) for (int i = 0; i < LANES; i++)

typedef int16_t Vec __attribute__ ((vector_size (2 * LANES)));

/* Says yes or no for each lane, with all of its bits. */
typedef Vec Mask;

/* Which sample of a row each lane takes. */
typedef Vec Picker;

typedef uint8_t Bytes __attribute__ ((vector_size (LANES)));
typedef uint16_t Unsigned __attribute__ ((vector_size (2 * LANES)));
typedef int32_t Wide __attribute__ ((vector_size (4 * LANES)));
typedef uint32_t UnsignedWide __attribute__ ((vector_size (4 * LANES)));
typedef float WideFloats __attribute__ ((vector_size (4 * LANES)));

#define AS(Type, a) __builtin_convertvector(a, Type)

/* clang-format off */
#define DEFINE(name, parameters, expression) \
  static inline Vec name parameters { return AS (Vec, expression); }

DEFINE (vec_splat, (int16_t value), (Vec){ 0 } + value)
/* The two take turns. x86 loads these without a shuffle, so it pays to keep a
 * single value in memory twice. */
DEFINE (vec_splat_pair, (const int16_t p[2]),
    ((Vec){ p[0], p[1], p[0], p[1], p[0], p[1], p[0], p[1] }))

DEFINE (vec_and, (Vec a, Vec b), a & b)
DEFINE (vec_or, (Vec a, Vec b), a | b)
DEFINE (vec_xor, (Vec a, Vec b), a ^ b)
DEFINE (vec_greater, (Vec a, Vec b), a > b)
DEFINE (mask_and, (Mask a, Mask b), a & b)
DEFINE (vec_select, (Mask mask, Vec a, Vec b), (a & mask) | (b & ~mask))
DEFINE (vec_where, (Mask mask, Vec a), a & mask)

/* These wrap. */
DEFINE (vec_add, (Vec a, Vec b), (Unsigned) a + (Unsigned) b)
DEFINE (vec_sub, (Vec a, Vec b), (Unsigned) a - (Unsigned) b)
DEFINE (vec_mul, (Vec a, Vec b), (Unsigned) a * (Unsigned) b)
DEFINE (vec_shift_left, (Vec a, int bits), (Unsigned) a << bits)
DEFINE (vec_abs, (Vec a), vec_sub (a ^ (a >> 15), a >> 15))

DEFINE (vec_shift_right, (Vec a, int bits), a >> bits)
DEFINE (vec_min, (Vec a, Vec b), vec_select (a < b, a, b))
DEFINE (vec_max, (Vec a, Vec b), vec_select (a > b, a, b))
/* Adding b overflows where the sum moves the wrong way from a. */
DEFINE (vec_add_saturate, (Vec a, Vec b), vec_select (
    (vec_add (a, b) < a) ^ (b >> 15), (b >> 15) ^ INT16_MAX, vec_add (a, b)))
/* How far a exceeds b, for lanes that are not negative. */
DEFINE (vec_excess, (Vec a, Vec b), vec_sub (a, b) & (a > b))

/* a b / 2^15, rounded; and a b / 2^16 of unsigned lanes, rounded down. */
DEFINE (vec_mul_q15, (Vec a, Vec b),
    (AS (Wide, a) * AS (Wide, b) + (1 << 14)) >> 15)
DEFINE (vec_mul_high, (Vec a, Vec b),
    AS (UnsignedWide, (Unsigned) a) * AS (UnsignedWide, (Unsigned) b) >> 16)

/* Each lane is two bytes, unsigned in @a and signed in @b. The sum of their two
 * products must fit a lane. */
DEFINE (vec_mul_bytes, (Vec a, Vec b), vec_add (
    vec_mul (a & UINT8_MAX, vec_shift_left (b, 8) >> 8),
    vec_mul ((Vec) ((Unsigned) a >> 8), b >> 8)))

/* The rounded mean of two lanes that are not negative. */
DEFINE (vec_average, (Vec a, Vec b), ((Unsigned) a + (Unsigned) b + 1) >> 1)

/* scale / (a + bias), rounded down, which must fit an unsigned lane. @a is not
 * negative and @bias is whole. A true division, because reciprocal estimates
 * differ between processors. */
DEFINE (vec_reciprocal, (Vec a, float bias, float scale),
    AS (Wide, scale / (AS (WideFloats, AS (Wide, a)) + bias)))
/* clang-format on */

#undef DEFINE

/* a / (a + b) in Q15, for lanes that are not negative; anything if both are 0.
 * The b in the dividend is too small to matter, and saves x86 a step. */
static inline Vec
vec_share (Vec a, Vec b)
{
  const Wide dividend = AS (Wide, a) * 65536 + AS (Wide, b);
  const Wide divisor =
      (AS (Wide, a) + AS (Wide, b) - AS (Wide, (a | b) == 0)) * 2;
  const Wide share =
      AS (Wide, AS (WideFloats, dividend) / AS (WideFloats, divisor));

  return AS (Vec, share - (share >> 15));
}

/* No load or store needs any alignment. */
static inline Vec
vec_load (const void *from)
{
  Vec a;

  memcpy (&a, from, sizeof a);
  return a;
}

static inline void
vec_store (void *to, Vec a)
{
  memcpy (to, &a, sizeof a);
}

static inline Vec
vec_load_bytes (const uint8_t *from)
{
  Bytes bytes;

  memcpy (&bytes, from, sizeof bytes);
  return AS (Vec, bytes);
}

static inline Vec
saturate_to_byte (Vec a)
{
  return vec_min (vec_max (a, vec_splat (0)), vec_splat (UINT8_MAX));
}

/* This and the next two saturate to 0..255. */
static inline void
vec_store_bytes (uint8_t *to, Vec a)
{
  const Bytes bytes = AS (Bytes, saturate_to_byte (a));

  memcpy (to, &bytes, sizeof bytes);
}

static inline void
vec_store_bytes_x2 (uint8_t *to, Vec a, Vec b)
{
  vec_store_bytes (to, a);
  vec_store_bytes (to + LANES, b);
}

/* Each lane has a byte of @low and one of @high. */
static inline Vec
vec_join_bytes (Vec low, Vec high)
{
  return saturate_to_byte (low) | vec_shift_left (saturate_to_byte (high), 8);
}

#undef AS

/* Each run loads 16 bytes from a start of its own in @row, and takes the ones
 * that the bytes of @indices name. */
static inline Vec
vec_gather_bytes (const uint8_t *row, const int32_t starts[1], Vec indices)
{
  uint8_t bytes[sizeof (Vec)];

  vec_store (bytes, indices);
  for (size_t i = 0; i < sizeof bytes; i++)
    bytes[i] = row[starts[0] + bytes[i]];
  return vec_load (bytes);
}

/* @columns go up by 0 or 1 from each lane to the next. vec_pick() may read
 * LANES samples on from any of them. */
#define picker_make vec_load

static inline Vec
vec_pick (const int16_t *row, Picker at)
{
  return (Vec){ row[at[0]], row[at[1]], row[at[2]], row[at[3]], row[at[4]],
    row[at[5]], row[at[6]], row[at[7]] };
}

/* In memory, the lanes of @a and @b take turns. */
static inline void
vec_load_pairs (const uint8_t *from, Vec *a, Vec *b)
{
  int16_t pairs[LANES][2];

  memcpy (pairs, from, sizeof pairs);
  EACH_LANE (i) {
    (*a)[i] = pairs[i][0];
    (*b)[i] = pairs[i][1];
  }
}

static inline void
vec_store_pairs (uint8_t *to, Vec a, Vec b)
{
  int16_t pairs[LANES][2];

  EACH_LANE (i) {
    pairs[i][0] = a[i];
    pairs[i][1] = b[i];
  }
  memcpy (to, pairs, sizeof pairs);
}

/* Half as many lanes, of 32 bits. */
typedef int32_t Sums __attribute__ ((vector_size (2 * LANES)));

static inline Sums
sums_splat (int32_t value)
{
  return (Sums){ 0 } + value;
}

/* Adds the products of each two neighbouring lanes. It wraps. */
static inline Sums
sums_add_products (Sums sums, Vec a, Vec b)
{
  for (int i = 0; i < LANES; i += 2)
    sums[i / 2] = (int32_t) ((uint32_t) sums[i / 2] + (uint32_t) (a[i] * b[i]) +
        (uint32_t) (a[i + 1] * b[i + 1]));
  return sums;
}

/* Shifted right and saturated. Each run has its lanes of @low, and then of
 * @high. */
static inline Vec
vec_narrow (Sums low, Sums high, int bits)
{
  Vec a;

  EACH_LANE (i) {
    const int32_t value = (i < LANES / 2 ? low : high)[i % (LANES / 2)] >> bits;

    a[i] = (int16_t) (value < INT16_MIN ? INT16_MIN
            : value > INT16_MAX         ? INT16_MAX
                                        : value);
  }
  return a;
}

/* Sums of products of four bytes, on their way into Sums. The bytes are
 * unsigned, less DOT_OFFSET, and the weights signed. Only so many may be added
 * that those of the first two bytes, and of the last two, fit 16 bits. */
#define DOT_OFFSET 0
typedef Vec Dots;

static inline Dots
dots_begin (Sums sums)
{
  return vec_splat (0);
}

static inline Dots
dots_add (Dots dots, Vec bytes, const int8_t weights[4])
{
  const Vec even = vec_splat_pair ((const int16_t[]){ weights[0], weights[2] });
  const Vec odd = vec_splat_pair ((const int16_t[]){ weights[1], weights[3] });

  return vec_add (dots,
      vec_add (vec_mul (bytes & UINT8_MAX, even),
          vec_mul ((Vec) ((Unsigned) bytes >> 8), odd)));
}

/* @sums is what dots_begin() had. */
static inline Sums
dots_end (Sums sums, Dots dots)
{
  return sums_add_products (sums, dots, vec_splat (1));
}

/* Within each run, @a and @b take turns with @width lanes, which is 1 or 2. */
static inline void
vec_zip (Vec zipped[2], Vec a, Vec b, int width)
{
  if (width == 1) {
    zipped[0] = (Vec){ a[0], b[0], a[1], b[1], a[2], b[2], a[3], b[3] };
    zipped[1] = (Vec){ a[4], b[4], a[5], b[5], a[6], b[6], a[7], b[7] };
  } else {
    zipped[0] = (Vec){ a[0], a[1], b[0], b[1], a[2], a[3], b[2], b[3] };
    zipped[1] = (Vec){ a[4], a[5], b[4], b[5], a[6], a[7], b[6], b[7] };
  }
}

/* Whether any lane is not 0. */
static inline bool
vec_any (Vec a)
{
  uint64_t halves[2];

  memcpy (halves, &a, sizeof a);
  return (halves[0] | halves[1]) != 0;
}

/* For each run from the lowest bits up, 8 bits for its lanes that are positive,
 * and 8 for those that are negative. */
static inline uint64_t
vec_signs (Vec a)
{
  const Unsigned bits = { 1, 2, 4, 8, 16, 32, 64, 128 };
  const Unsigned signs =
      ((Unsigned) (a > 0) & bits) | ((Unsigned) (a < 0) & bits << 8);
  uint64_t all = 0;

  EACH_LANE (i)
    all |= signs[i];
  return all;
}

/* Each run has an offset of its own, in samples. */
#define vec_load_runs(from, offsets) vec_load ((from) + (offsets)[0])
#define vec_store_runs(to, offsets, a) vec_store ((to) + (offsets)[0], a)

/* Keeps a loaded vector in a register, where a compiler for x86 would rather
 * load it again for each use. */
#define vec_keep(a) (a)
