/* SPDX-License-Identifier: MIT */

/* Lines of six samples, for lanes that each have a fraction of their own. */

#pragma once

#include "cpu/kernels/taps.h"
#include "cpu/nis/kernels/detail.h"

/* What a direction makes of a line, before detail is added. */
typedef struct {
  Filtered filtered;
  Contrasts sides;
} Response;

/* How the lanes of an output row sample a diagonal. Of its seven samples, a
 * lane filters the middle five and one of the ends. */
typedef struct {
  /* For the four steps between those five, and then from the middle to the
   * end. */
  Filters filters;
  LaneKeys keys;
  /* Mixing factors for the samples between pixels, and for those near one. */
  Vec between, beside;
  /* The position lies above the diagonal through the centre tap. */
  Mask is_above;
  /* The lane takes the last sample, not the first. */
  Mask is_shifted;
  /* The position is nearest to the middle sample, or to the one before it. */
  Mask is_central, is_early;
} Diagonal;

/* @fraction runs from 0 to NIS_FRACTION_ONE, both included. The filters are
 * left to diagonals_fetch_filters(). */
ALWAYS_INLINE void
diagonal_place (Diagonal *diagonal, Vec fractions, int fraction)
{
  /* Less one whole sample, which keeps the sum inside a lane. */
  const Vec along =
      vec_add (fractions, vec_splat ((int16_t) (fraction - NIS_FRACTION_ONE)));
  const Vec aside =
      vec_shift_right (vec_add (fractions, vec_splat ((int16_t) -fraction)), 1);
  const Vec phases = vec_shift_right (along, NIS_PHASE_SHIFT);

  diagonal->keys = lane_keys (vec_add (phases, vec_splat (NIS_PHASES)));
  diagonal->is_shifted = vec_greater (along, vec_splat (-1));
  diagonal->is_early = vec_greater (vec_splat (1 - NIS_PHASES / 2), phases);
  diagonal->is_central =
      mask_and (vec_greater (phases, vec_splat (-NIS_PHASES / 2)),
          vec_greater (vec_splat (NIS_PHASES / 2 + 1), phases));
  diagonal->between = vec_add (aside, vec_splat (NIS_FRACTION_ONE / 2));
  diagonal->beside = vec_abs (aside);
  diagonal->is_above = vec_greater (aside, vec_splat (-1));
}

/* A loop of its own, as the keys take a while to reach memory. */
static void
diagonals_fetch_filters (
    Diagonal diagonals[], int count, const NisFixedBanks *banks)
{
  for (int i = 0; i < count; i++)
    look_up_filters (
        &diagonals[i].filters, &banks->diagonal, &diagonals[i].keys);
}

#define MAX_DIAGONALS 16

/* Diagonals are costly to set up, but usual ratios have only a few row
 * fractions. */
typedef struct {
  Diagonal diagonals[MAX_DIAGONALS];
  int fractions[MAX_DIAGONALS];
  /* One above the most if they did not fit, and each row must make its own. */
  int count;
  /* The lanes' fractions have changed. */
  bool is_stale;
} DiagonalSet;

ALWAYS_INLINE bool
diagonal_set_is_whole (const DiagonalSet *set)
{
  return set->count <= MAX_DIAGONALS;
}

/* Returns where diagonal_set_renew() will put the diagonal for @fraction. */
static inline const Diagonal *
diagonal_set_reserve (DiagonalSet *set, int fraction)
{
  int i = 0;

  if (!diagonal_set_is_whole (set))
    return NULL;
  while (i < set->count && set->fractions[i] != fraction)
    i++;
  set->count += i == set->count;
  if (i == MAX_DIAGONALS)
    return NULL;
  set->fractions[i] = fraction;
  return &set->diagonals[i];
}

static inline void
diagonal_set_renew (DiagonalSet *set, const NisFixedBanks *banks, Vec fractions)
{
  if (!set->is_stale || !diagonal_set_is_whole (set))
    return;
  for (int i = 0; i < set->count; i++)
    diagonal_place (&set->diagonals[i], fractions, set->fractions[i]);
  diagonals_fetch_filters (set->diagonals, set->count, banks);
  set->is_stale = false;
}

/* @p is the window of six rows of six samples. */
ALWAYS_INLINE Response
diagonal_respond (const Diagonal *diagonal, const Vec *const p[NIS_TAPS])
{
  Vec t[NIS_TAPS];

  for (ptrdiff_t k = 1; k < 3; k++)
    t[2 * k] = vec_mix (vec_keep (p[k + 1][k + 1]),
        vec_select (diagonal->is_above, p[k][k + 2], p[k + 2][k]),
        diagonal->beside);
  for (ptrdiff_t k = 0; k < 3; k++)
    t[2 * k + 1] = vec_mix (
        vec_keep (p[k + 2][k + 1]), p[k + 1][k + 2], diagonal->between);

  const Vec end = vec_mix (vec_select (diagonal->is_shifted, p[4][4], p[1][1]),
      vec_select (diagonal->is_shifted,
          vec_select (diagonal->is_above, p[3][5], p[5][3]),
          vec_select (diagonal->is_above, p[0][2], p[2][0])),
      diagonal->beside);
  const Vec steps[NIS_STEPS] = { vec_sub (t[2], t[1]), vec_sub (t[3], t[2]),
    vec_sub (t[4], t[3]), vec_sub (t[5], t[4]), vec_sub (end, t[3]) };
  /* Damping does not care which side is which. One is 1 to 3 or 2 to 4; the
   * other is then 3 to 5, or reaches the end. */
  const Contrasts sides = {
    contrast (t[2], t[3], vec_select (diagonal->is_central, t[1], t[4])),
    contrast (vec_select (diagonal->is_early, t[1], t[5]),
        vec_select (diagonal->is_early, t[2], t[4]),
        vec_select (diagonal->is_central, t[3], end)),
  };

  return (Response){ { smooth (&diagonal->filters.smooth, t[3], steps),
                         filter_steps (&diagonal->filters.sharp, steps) },
    sides };
}
