/* SPDX-License-Identifier: MIT */

/* The fixed numbers of the algorithm. The shaders include this file too, so it
 * holds nothing but macros. */

#ifndef NIS_CONSTANTS_H
#define NIS_CONSTANTS_H

/* A filter has NIS_TAPS taps, and tap NIS_CENTRE_TAP lies on the source sample
 * at or before the output position. */
#define NIS_TAPS 6
#define NIS_CENTRE_TAP 2
#define NIS_PHASES 64
/* The bank entry that stands for 1.0. */
#define NIS_BANK_ONE 2048

/* Positions between source samples are counted in 1 / NIS_FRACTION_ONE. */
#define NIS_FRACTION_BITS 15
#define NIS_FRACTION_ONE (1 << NIS_FRACTION_BITS)
#define NIS_PHASE_SHIFT (NIS_FRACTION_BITS - 6)

/* How many times a gradient must exceed the one at right angles to it. */
#define NIS_EDGE_RATIO (1127.0 / 512.0)

/* The sharpener's three taps are this much of (-1, 2, -1), in bank units. */
#define NIS_SHARPEN_TAP 1229

/* Keeps linear mode's ratio of lights finite near black, where white is 1. */
#define NIS_LINEAR_FLOOR 8e-6

/* How far the sharpener looks from a pixel. */
#define NIS_SHARPEN_REACH 2

/* A pixel whose alpha is far below that around it borrows the colour of its
 * neighbours. They count NIS_COVER_FALLOFF times less for each step across or
 * down, as far as a filter's taps reach from a pixel that shows. */
#define NIS_COVER_REACH 3
#define NIS_COVER_FALLOFF 4
/* The least weight of a pixel that is shrunk, so that a transparent area still
 * has a colour. A power of two, in codes of alpha. */
#define NIS_COVER_FLOOR (1.0 / 1048576.0)

/* A network reads samples of this many bits, and its corrections have the same
 * scale. Its features come in groups, and its multipliers are in Q15. */
#define NIS_NETWORK_BITS 12
#define NIS_MOST_CORRECTION 2047
#define NIS_FEATURE_GROUP 4
#define NIS_LAYER_TAPS 9

#endif
