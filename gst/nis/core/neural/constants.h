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

#endif
