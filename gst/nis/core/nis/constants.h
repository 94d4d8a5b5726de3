/* SPDX-License-Identifier: MIT */

/* The fixed numbers of the NIS algorithm. The shaders include this file too, so
 * it holds nothing but macros. */

#ifndef NIS_CONSTANTS_H
#define NIS_CONSTANTS_H

#include "core/picture/constants.h"

/* A filter has NIS_TAPS taps, and tap NIS_CENTRE_TAP lies on the source sample
 * at or before the output position. */
#define NIS_TAPS 6
#define NIS_CENTRE_TAP 2
/* The bank entry that stands for 1.0. */
#define NIS_BANK_ONE 2048

/* How many times a gradient must exceed the one at right angles to it. */
#define NIS_EDGE_RATIO (1127.0 / 512.0)

/* The sharpener's three taps are this much of (-1, 2, -1), in bank units. */
#define NIS_SHARPEN_TAP 1229

/* Keeps linear mode's ratio of lights finite near black, where white is 1. */
#define NIS_LINEAR_FLOOR 8e-6

/* How far the sharpener looks from a pixel. */
#define NIS_SHARPEN_REACH 2

#endif
