/* SPDX-License-Identifier: MIT */

/* The vector layer in plain C. It defines what each operation means: the other
 * layers must give the same bits. */

#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

/* Eight lanes rather than one, so that a compiler can use whatever 128-bit
 * unit the target has. */
#define LANES 8
#define EACH_LANE(i) for (int i = 0; i < LANES; i++)

typedef struct {
  int16_t lane[LANES];
} Vec;

/* Says yes or no for each lane. */
typedef Vec Mask;

/* Which sample of a row each lane takes. */
typedef Vec Picker;

static inline int16_t
saturate (int value)
{
  return (int16_t) (value < INT16_MIN ? INT16_MIN
          : value > INT16_MAX         ? INT16_MAX
                                      : value);
}

/* Defines @name, whose lane i is @expression. */
#define LANEWISE(name, parameters, expression) \
  static inline Vec name parameters            \
  {                                            \
    Vec result;                                \
    EACH_LANE (i)                              \
      result.lane[i] = (int16_t) (expression); \
    return result;                             \
  }
#define A (a.lane[i])
#define B (b.lane[i])

/* clang-format off */
LANEWISE (vec_splat, (int16_t value), value)
/* From a value that is in memory twice, which x86 loads without a shuffle. */
LANEWISE (vec_splat_pair, (const int16_t pair[2]), pair[0])
LANEWISE (vec_load_bytes, (const uint8_t *from), from[i])

/* These wrap. */
LANEWISE (vec_add, (Vec a, Vec b), A + B)
LANEWISE (vec_sub, (Vec a, Vec b), A - B)
LANEWISE (vec_mul, (Vec a, Vec b), A * B)
LANEWISE (vec_shift_left, (Vec a, int bits), A * (1 << bits))
LANEWISE (vec_abs, (Vec a), A < 0 ? -A : A)

LANEWISE (vec_add_saturate, (Vec a, Vec b), saturate (A + B))
/* How far a exceeds b, for lanes that are not negative. */
LANEWISE (vec_excess, (Vec a, Vec b), A > B ? A - B : 0)
LANEWISE (vec_shift_right, (Vec a, int bits), A >> bits)
LANEWISE (vec_min, (Vec a, Vec b), A < B ? A : B)
LANEWISE (vec_max, (Vec a, Vec b), A > B ? A : B)
LANEWISE (vec_and, (Vec a, Vec b), A & B)
LANEWISE (vec_or, (Vec a, Vec b), A | B)

/* a b / 2^15, rounded; and a b / 2^16 of unsigned lanes, rounded down. */
LANEWISE (vec_mul_q15, (Vec a, Vec b), (A * B + (1 << 14)) >> 15)
LANEWISE (vec_mul_high, (Vec a, Vec b), 
    ((uint32_t) (uint16_t) A * (uint16_t) B) >> 16)

/* The rounded mean of two lanes that are not negative. */
LANEWISE (vec_average, (Vec a, Vec b), (A + B + 1) >> 1)

/* True divisions, because reciprocal estimates differ between processors. Both
 * round down. The first is for a > 0 and a result that fits an unsigned lane. */
LANEWISE (vec_reciprocal, (Vec a, float scale), (int) (scale / (float) A))
/* a / (a + b) in Q15, for lanes that are not negative; anything if both are 0.
 * The b in the dividend is too small to matter, and saves x86 a step. */
LANEWISE (vec_share, (Vec a, Vec b), A + B == 0 ? 0
    : saturate ((int) ((float) (A * 65536 + B) / (float) (2 * (A + B)))))

LANEWISE (vec_greater, (Vec a, Vec b), -(A > B))
LANEWISE (mask_and, (Mask a, Mask b), A & B)
LANEWISE (vec_select, (Mask mask, Vec a, Vec b),
    (A & mask.lane[i]) | (B & ~mask.lane[i]))

/* The same choice by a mask kept as a vector. That is for masks in memory,
 * which AVX-512 is slow to load into its mask registers. */
#define vec_from_mask(mask) (mask)
#define vec_blend vec_select

/* @table has 64 entries. */
LANEWISE (vec_lookup, (const int16_t *table, Vec a), table[A])

/* @columns go up by 0 or 1 from each lane to the next. vec_pick() may read
 * LANES samples on from any of them. */
LANEWISE (picker_make, (const int16_t *columns), columns[i])
LANEWISE (vec_pick, (const int16_t *row, Picker a), row[A])
/* clang-format on */

#undef LANEWISE
#undef A
#undef B

/* No load or store needs any alignment. */
static inline Vec
vec_load (const void *from)
{
  Vec a;

  memcpy (a.lane, from, sizeof a.lane);
  return a;
}

static inline void
vec_store (void *to, Vec a)
{
  memcpy (to, a.lane, sizeof a.lane);
}

/* Saturates to 0..255. */
static inline void
vec_store_bytes (uint8_t *to, Vec a)
{
  a = vec_min (vec_max (a, vec_splat (0)), vec_splat (UINT8_MAX));
  EACH_LANE (i)
    to[i] = (uint8_t) a.lane[i];
}

/* In memory, the lanes of @a and @b take turns. */
static inline void
vec_load_pairs (const uint8_t *from, Vec *a, Vec *b)
{
  int16_t pairs[LANES][2];

  memcpy (pairs, from, sizeof pairs);
  EACH_LANE (i) {
    a->lane[i] = pairs[i][0];
    b->lane[i] = pairs[i][1];
  }
}

static inline void
vec_store_pairs (uint8_t *to, Vec a, Vec b)
{
  int16_t pairs[LANES][2];

  EACH_LANE (i) {
    pairs[i][0] = a.lane[i];
    pairs[i][1] = b.lane[i];
  }
  memcpy (to, pairs, sizeof pairs);
}

/* Whether any lane is not 0. */
static inline bool
vec_any (Vec a)
{
  int bits = 0;

  EACH_LANE (i)
    bits |= a.lane[i];
  return bits != 0;
}
