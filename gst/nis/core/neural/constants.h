/* SPDX-License-Identifier: MIT */

/* The fixed numbers of the networks. The shaders include this file too, so it
 * holds nothing but macros. */

#ifndef NIS_NEURAL_CONSTANTS_H
#define NIS_NEURAL_CONSTANTS_H

/* A network reads samples of this many bits, and its corrections have the same
 * scale. Its features come in groups, and its multipliers are in Q15. */
#define NIS_NETWORK_BITS 12
#define NIS_MAX_CORRECTION 2047
#define NIS_FEATURE_GROUP 4
#define NIS_LAYER_TAPS 9

/* The input is cut into pieces of this size, and the network is skipped for
 * those that are flat. A piece's activity is the largest second difference of
 * luma within the margin around it: across, down, or their weighted sum. */
#define NIS_PIECE_WIDTH 16
#define NIS_PIECE_HEIGHT 8
#define NIS_PIECE_MARGIN 2
#define NIS_LAPLACIAN_WEIGHT 0.65f
/* The correction fades in from the network's limit of activity, and is whole
 * this share of the limit above it. A sudden start would flicker in noise. */
#define NIS_FADE_LENGTH 0.25f

#endif
