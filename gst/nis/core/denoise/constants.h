/* SPDX-License-Identifier: MIT */

/* The fixed numbers of the denoiser, which docs/denoise.md describes. The
 * shaders include this file too, so it holds nothing but macros. */

#ifndef NIS_DENOISE_CONSTANTS_H
#define NIS_DENOISE_CONSTANTS_H

/* Codes of any depth are stretched over the bits of a sample. A cell is 2x2
 * samples, and a quarter is the mean of 4x4. */
#define NIS_SAMPLE_BITS 14
#define NIS_MAX_SAMPLE ((1 << NIS_SAMPLE_BITS) - 1)
#define NIS_SAMPLES_IN_CODE (1 << (NIS_SAMPLE_BITS - 8))
#define NIS_QUARTER_BITS 12

/* A cell's doubt is the variance that its history still has, as a share of the
 * noise's. It is also the weight that the latest frame was given. */
#define NIS_FULL_DOUBT 255
#define NIS_MIN_DOUBT 0.05

/* The noise's deviation is looked up by the top bits of a quarter. */
#define NIS_TONE_BITS 5
#define NIS_TONES (1 << NIS_TONE_BITS)

/* Each block has a motion, counted in parts of a sample. Four blocks make a
 * region. */
#define NIS_BLOCK 16
#define NIS_REGION 32
#define NIS_MOTION_BITS 3
#define NIS_MOTION_ONE (1 << NIS_MOTION_BITS)
#define NIS_MAX_MOTION 96
/* How far outside the picture a block may be looked for. */
#define NIS_MOTION_OVERHANG 12
/* The shifts that are tried among the quarters, with 0 just past the middle. */
#define NIS_SHIFTS_ACROSS 16
#define NIS_SHIFTS_DOWN 14
/* In deviations for each step away from 0. */
#define NIS_SHIFT_PENALTY 0.15
/* The search ends at a known motion that leaves no more than noise would: this
 * many variances in each sample, and more for a history in doubt. */
#define NIS_GOOD_MATCH 1.05
#define NIS_GOOD_MATCH_SLOPE 1.0
/* These three are in the noise's variances. A motion must beat standing still
 * by the first, and a fraction alone by the second. The third steadies the
 * fraction on flat ground. */
#define NIS_MOTION_PENALTY 16.0
#define NIS_FRACTION_PENALTY 28.0
#define NIS_FRACTION_DAMPING 20.0
/* Of Keys's cubic. Sharper than Catmull-Rom, as the blur adds up over frames.
 */
#define NIS_CUBIC_SHARPNESS 0.7

/* In deviations. A frame's difference from the history is clamped to the first,
 * and the history's slope to the second. */
#define NIS_MAX_DIFFERENCE 6
#define NIS_MAX_SLOPE 8
/* Each variance by which a single sample exceeds the floor adds this doubt. */
#define NIS_OUTLIER_FLOOR 20.0
#define NIS_OUTLIER_GAIN 1.5
/* A cell with more than this makes those at its corners wary. */
#define NIS_RESTLESS_DOUBT 0.4
/* The doubt at which nothing of the history is kept. */
#define NIS_HOPELESS_DOUBT 28

/* The deviation that is left in a history is the noise's, times the lesser of
 * two lines over its doubt. They are close to a square root. */
#define NIS_SURE_BASE 0.155
#define NIS_SURE_SLOPE 1.5
#define NIS_UNSURE_BASE 0.3
#define NIS_UNSURE_SLOPE 0.7

/* Where a window holds more than noise, its thresholds fall by this share of
 * the excess, down to the least. */
#define NIS_DETAIL_RELIEF 0.5
#define NIS_MIN_THRESHOLD 0.48
/* The weight of a window's outer samples. With an inner one it makes 1. */
#define NIS_WINDOW_EDGE 0.375

/* From fine to coarse: the diagonal and the straight differences within cells,
 * those between cells, and those between quarters. */
#define NIS_BANDS 4
#define NIS_MAX_READINGS 192

/* The motion at which its view is brightest, in samples. */
#define NIS_BRIGHTEST_MOTION 8

#endif
