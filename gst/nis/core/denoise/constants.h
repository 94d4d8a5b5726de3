/* SPDX-License-Identifier: MIT */

/* The fixed numbers of the denoiser, which docs/denoise.md describes. The
 * shaders include this file too, so it holds nothing but macros. */

#ifndef NIS_DENOISE_CONSTANTS_H
#define NIS_DENOISE_CONSTANTS_H

/* Codes of any depth are scaled to samples of NIS_SAMPLE_BITS. A quad is 2x2
 * samples. The lowres plane has the mean of each 4x4. */
#define NIS_SAMPLE_BITS 14
#define NIS_MAX_SAMPLE ((1 << NIS_SAMPLE_BITS) - 1)
#define NIS_SAMPLES_IN_CODE (1 << (NIS_SAMPLE_BITS - 8))
#define NIS_LOWRES_BITS 12

/* Each quad of the history has a variance, relative to that of the noise in one
 * frame. In a Kalman filter that is also the weight that the latest frame was
 * given. */
#define NIS_FULL_VARIANCE 255
#define NIS_MIN_VARIANCE 0.05

/* The noise depends on the tone, which is the top bits of a lowres sample. */
#define NIS_TONE_BITS 5
#define NIS_TONES (1 << NIS_TONE_BITS)

/* Each block has a motion vector, in eighths of a sample. A superblock is 2x2
 * blocks, which share their coarse search. */
#define NIS_BLOCK 16
#define NIS_SUPERBLOCK 32
#define NIS_MOTION_BITS 3
#define NIS_MOTION_ONE (1 << NIS_MOTION_BITS)
#define NIS_MAX_MOTION 96
/* How far outside the picture a vector may point. */
#define NIS_MOTION_OVERHANG 12
/* The window of the coarse search, in lowres samples, with the zero vector just
 * past its middle. */
#define NIS_SEARCH_WIDTH 16
#define NIS_SEARCH_HEIGHT 14
/* Its cost for each step away from the zero vector, in deviations of the
 * noise. */
#define NIS_SEARCH_PENALTY 0.15
/* The search ends early at a candidate whose residual is no more than noise:
 * this many noise variances in each sample, plus the slope times the variance
 * of the history. */
#define NIS_GOOD_MATCH 1.05
#define NIS_GOOD_MATCH_SLOPE 1.0
/* These three are in noise variances. A vector must beat the zero vector by the
 * first, and one that has only a subpel part by the second. The third damps the
 * subpel step in flat blocks. */
#define NIS_MOTION_PENALTY 16.0
#define NIS_SUBPEL_PENALTY 28.0
#define NIS_SUBPEL_DAMPING 20.0
/* A second step refines the vectors that another family follows. A whole one
 * would overshoot, as gradients that span two samples miss the finest detail.
 */
#define NIS_REFINEMENT_GAIN 0.75
/* The parameter of Keys's cubic for motion compensation. It is sharper than
 * Catmull-Rom, because the blur adds up from frame to frame. */
#define NIS_CUBIC_SHARPNESS 0.7

/* In deviations of the noise. The residual is clamped to the first, and the
 * gradient of the history to the second. */
#define NIS_MAX_DIFFERENCE 6
#define NIS_MAX_SLOPE 8
/* A single sample whose squared residual exceeds the floor adds the gain times
 * the excess to its quad's variance. */
#define NIS_OUTLIER_FLOOR 20.0
#define NIS_OUTLIER_GAIN 1.5
/* A quad with more variance than this has just changed, so it and those at its
 * corners get the process noise of moving areas. */
#define NIS_DYNAMIC_VARIANCE 0.4
/* The variance at which the history is dropped altogether. */
#define NIS_RESET_VARIANCE 28

/* The deviation that is left in the history is that of the noise times the
 * square root of the variance. The lesser of these two lines stands for the
 * root. */
#define NIS_LOW_VARIANCE_BASE 0.155
#define NIS_LOW_VARIANCE_SLOPE 1.5
#define NIS_HIGH_VARIANCE_BASE 0.3
#define NIS_HIGH_VARIANCE_SLOPE 0.7

/* Where a DCT window holds more energy than noise would, its thresholds fall by
 * this share of the excess, down to the minimum. */
#define NIS_DETAIL_RELIEF 0.5
#define NIS_MIN_THRESHOLD 0.48
/* The weight of a window's outer samples. With an inner one it makes 1. */
#define NIS_WINDOW_EDGE 0.375

/* The subbands of a Haar transform, from fine to coarse: the diagonal and the
 * straight coefficients of the first level, and then all those of the second
 * and of the third. */
#define NIS_SUBBANDS 4
#define NIS_MAX_SAMPLED_BLOCKS 192
/* In samples: half a code, one and a half, three and a half, and so on. */
#define NIS_RESIDUAL_BINS 6
#define NIS_RESIDUAL_LIMIT(bin) (((2 << (bin)) - 1) << (NIS_SAMPLE_BITS - 9))

/* The finest detail of 4x4 samples is the sum of their six highest coefficients
 * in H.264's transform. These weights even out its gains, for a coefficient
 * with no, one or two even frequencies, and a code then comes to
 * NIS_DETAIL_CODE. The limit keeps edges from drowning the small coefficients
 * that a codec drops. */
#define NIS_DETAIL_WEIGHTS \
  {                        \
    2, 3, 5                \
  }
#define NIS_DETAIL_CODE (20 * NIS_SAMPLES_IN_CODE)
#define NIS_MAX_DETAIL (3 * NIS_DETAIL_CODE)

/* The length of the vector that the motion view draws brightest, in samples. */
#define NIS_BRIGHTEST_MOTION 8

#endif
