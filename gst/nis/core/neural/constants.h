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

/* A temporal network's history has 8 bits at any depth. A residual is a byte
 * too, with this many bits of fraction and with 0 in the middle. A gate is how
 * far an output goes from the corrected picture to the history. */
#define NIS_RESIDUAL_FRACTION_BITS 1
#define NIS_ZERO_RESIDUAL 128
#define NIS_GATE_BITS 8

/* Each block has three hints, and a 0 that fills their group. They are about
 * its vector, as one of whole input pixels has sampled nothing new: how far it
 * is from those across, and down, as a share of half a pixel; and whether it is
 * whole. This byte stands for 1. */
#define NIS_FULL_HINT 32

/* The history has twice the input's size, so the denoiser's vectors are in
 * quarters of its pixels. These are the taps for each, from the pixel before.
 */
#define NIS_HISTORY_PHASE_BITS 2
#define NIS_HISTORY_TAP_BITS 6
#define NIS_HISTORY_TAPS                                     \
  {                                                          \
    { 0, 64, 0, 0 }, { -6, 56, 17, -3 }, { -6, 38, 38, -6 }, \
        { -3, 17, 56, -6 },                                  \
  }

#endif
