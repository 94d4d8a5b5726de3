/* SPDX-License-Identifier: MIT */

/* The fixed numbers that all filters share. The shaders include this file too,
 * so it holds nothing but macros. */

#ifndef NIS_PICTURE_CONSTANTS_H
#define NIS_PICTURE_CONSTANTS_H

/* Positions between source samples are counted in 1 / NIS_FRACTION_ONE. */
#define NIS_FRACTION_BITS 15
#define NIS_FRACTION_ONE (1 << NIS_FRACTION_BITS)
/* A filter has taps for this many of them, which the shift picks from. */
#define NIS_PHASES 64
#define NIS_PHASE_SHIFT (NIS_FRACTION_BITS - 6)

/* Alpha bleeding: a pixel whose alpha is far below that around it takes the
 * colour of its neighbours. They count NIS_BLEED_FALLOFF times less for each
 * step across or down, as far as a filter's taps reach from a visible pixel. */
#define NIS_BLEED_REACH 3
#define NIS_BLEED_FALLOFF 4
/* The least weight of a pixel that is shrunk, so that a transparent area still
 * has a colour. A power of two, in codes of alpha. */
#define NIS_ALPHA_FLOOR (1.0 / 1048576.0)

#endif
