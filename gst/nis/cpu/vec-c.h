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
LANEWISE (vec_load, (const int16_t *from), from[i])

/* These wrap. */
LANEWISE (vec_add, (Vec a, Vec b), A + B)
LANEWISE (vec_sub, (Vec a, Vec b), A - B)
LANEWISE (vec_mul, (Vec a, Vec b), A * B)
LANEWISE (vec_shift_left, (Vec a, int bits), A * (1 << bits))
LANEWISE (vec_abs, (Vec a), A < 0 ? -A : A)

LANEWISE (vec_add_saturate, (Vec a, Vec b), saturate (A + B))
LANEWISE (vec_sub_saturate, (Vec a, Vec b), saturate (A - B))
LANEWISE (vec_shift_right, (Vec a, int bits), A >> bits)
LANEWISE (vec_min, (Vec a, Vec b), A < B ? A : B)
LANEWISE (vec_max, (Vec a, Vec b), A > B ? A : B)
LANEWISE (vec_and, (Vec a, Vec b), A & B)

/* a b / 2^15, rounded; and a b / 2^16, rounded down. */
LANEWISE (vec_mul_q15, (Vec a, Vec b), (A * B + (1 << 14)) >> 15)
LANEWISE (vec_mul_high, (Vec a, Vec b), (A * B) >> 16)

/* The rounded mean of two lanes that are not negative. */
LANEWISE (vec_average, (Vec a, Vec b), (A + B + 1) >> 1)

/* scale a / b for a >= 0 and b > 0, rounded down and saturated. A true
 * division, because reciprocal estimates differ between processors. */
LANEWISE (vec_ratio, (Vec a, Vec b, float scale),
    saturate ((int) ((float) A * scale / (float) B)))

LANEWISE (vec_greater, (Vec a, Vec b), -(A > B))
LANEWISE (mask_and, (Mask a, Mask b), A & B)
LANEWISE (vec_select, (Mask mask, Vec a, Vec b),
    (A & mask.lane[i]) | (B & ~mask.lane[i]))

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

static inline void
vec_store (int16_t *to, Vec a)
{
  memcpy (to, a.lane, sizeof a.lane);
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
