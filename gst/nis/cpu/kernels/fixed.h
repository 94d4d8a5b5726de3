/* SPDX-License-Identifier: MIT */

/* The algorithm's numbers in the fixed point of the kernels. */

#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "core/nis/banks.h"
#include "core/nis/constants.h"
#include "core/nis/tuning.h"

/* The bits that codes of any depth are stretched over. Input samples fill 15,
 * so that any difference of two fits a lane. Output samples give up one for the
 * filters' overshoot, and gradients two for their sums of three differences. */
#define NIS_INPUT_BITS 15
#define NIS_OUTPUT_BITS 14
#define NIS_GRADIENT_BITS 13

/* Deeper codes would lose bits. */
#define NIS_MAX_FIXED_DEPTH 12

/* With taps in Q14, a Q15 product takes input samples to output samples. */
#define NIS_TAP_SCALE ((1 << 14) / NIS_BANK_ONE)
#define NIS_GAIN_BITS 13
#define NIS_DAMP_BITS 14
#define NIS_FULL_WEIGHT INT16_MAX

/* A filter of six samples is the centre one, plus a factor times each of the
 * five steps between neighbours. That saves a product, lets rows share their
 * steps, and leaves flat areas exact. */
#define NIS_STEPS (NIS_TAPS - 1)

/* The factors for one phase, each twice for vec_splat_pair(). */
typedef struct {
  int16_t smooth[NIS_STEPS][2], sharp[NIS_STEPS][2];
  /* The smooth ones in Q15, for samples that are already outputs. */
  int16_t second_pass[NIS_STEPS][2];
} NisRowFactors;

/* For a look-up by each lane: the smooth factors and then the sharp ones, laid
 * out both ways, as each suits some tiers. */
#define NIS_LANE_FACTORS (2 * NIS_STEPS)
typedef struct {
  int16_t by_factor[NIS_LANE_FACTORS][2 * NIS_PHASES];
  int16_t by_phase[2 * NIS_PHASES][16];
} NisLaneFactors;

/* A phase and its mirror image are an even part, plus or minus an odd one. The
 * even factors are for the two steps from the mean of the outermost samples to
 * that of the innermost, and the odd ones for the differences of those. */
typedef struct {
  int16_t even[2][2], odd[NIS_TAPS / 2][2];
} NisFoldedFactors;

/* Scaled by NIS_TAP_SCALE. */
typedef struct {
  NisRowFactors rows[NIS_PHASES];
  /* The diagonal ones span two samples, in the order of a Diagonal. */
  NisLaneFactors straight, diagonal;
  /* Smooth and sharp, for the phases at a quarter and at a half. */
  NisFoldedFactors folded[2][2];
} NisFixedBanks;

typedef struct {
  /* Q15. */
  int16_t luma_weights[3];
  /* They have bits below those of a gradient. */
  bool has_fine_samples;
  /* As an input sample. */
  int16_t edge_threshold;
  /* As an input sample, and so a whole number. */
  float contrast_floor;
  /* The damping is damp_slope (ratio_end - ratio) before it is clamped, where a
   * ratio of 1 counts as ratio_scale / 2^16. */
  float ratio_scale;
  int16_t ratio_end, damp_slope;
  /* As output samples. The ramp starts this far above black. */
  int16_t black, ramp_start, ramp_length;
  /* Stretches a place on the ramp over most of a lane, so that the slopes,
   * which apply to the stretched value, fit Q15. */
  int16_t ramp_stretch;
  int16_t gain_dark, gain_slope;
  int16_t limit_dark, limit_slope;
  /* A gain too. */
  int16_t correction;
} NisFixedTuning;

NisRowFactors nis_row_factors_make (const NisFilterTaps *taps);
void nis_fixed_banks_init (NisFixedBanks *banks);
NisFixedTuning nis_fixed_tuning_make (
    const NisTuning *tuning, const NisLevels *levels);
