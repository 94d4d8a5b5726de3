/* SPDX-License-Identifier: MIT */

/* The fixed numbers of chroma from luma, which docs/neural.md describes. The
 * shaders include this file too, so it holds nothing but macros. */

#ifndef NIS_CHROMA_CONSTANTS_H
#define NIS_CHROMA_CONSTANTS_H

/* The pass's references: luma at the samples of its input, and at those of its
 * output. */
#define NIS_SMALL_LUMA 0
#define NIS_LARGE_LUMA 1

/* The high-pass filter of 3x3 samples. Its corners are 1. */
#define NIS_HIGH_PASS_CENTRE 20
#define NIS_HIGH_PASS_SIDE (-6)
#define NIS_HIGH_PASS_DIVISOR 32

/* In 8-bit codes. Colour loses this much of its size after that filter, which
 * is the most that rounding can give. Soft chroma then does not follow luma,
 * and needs no more work. */
#define NIS_CHROMA_DEAD_ZONE 0.75f

/* Added to the two variances, in 8-bit codes squared. */
#define NIS_LUMA_VARIANCE_FLOOR 0.05f
#define NIS_CHROMA_VARIANCE_FLOOR 0.5f
/* It makes up for what the floors take from the slope at a true edge. */
#define NIS_CHROMA_GAIN 1.15f
#define NIS_MAX_CHROMA_SLOPE 7.99f

#endif
