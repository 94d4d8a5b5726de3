/* SPDX-License-Identifier: MIT */

/* The fixed numbers of the repair, which docs/denoise.md describes. The shaders
 * include this file too, so it holds nothing but macros. */

#ifndef NIS_REPAIR_CONSTANTS_H
#define NIS_REPAIR_CONSTANTS_H

/* The DCTs and the measure of the damage see this many bits of a code. */
#define NIS_REPAIR_BITS 11
#define NIS_REPAIR_CODE (1 << (NIS_REPAIR_BITS - 8))

/* The DCT windows lie on two lattices with a step of half their side. Lattice i
 * starts 2 i + 1 samples into the view each way, since a window on a codec's
 * own grid would not see the edges of its blocks. */
#define NIS_DCT_SIDE 8
#define NIS_DCT_STEP (NIS_DCT_SIDE / 2)
#define NIS_LATTICES 2
#define NIS_DCT_REACH (NIS_DCT_SIDE - 1)
/* The weights of a window's first two samples. The third and the fourth are 2
 * less the second and the first, and the rest mirror those. */
#define NIS_OUTER_TAPER 0.7
#define NIS_SECOND_TAPER 0.895
/* In codes. Up to this, no sum of the CPU's inverse DCT can overflow. */
#define NIS_MAX_DCT_THRESHOLD 136

/* Debanding works on cells of this side. Each is a word: the mean of its
 * samples, with NIS_MEAN_BITS, and above that its activity, which is the sum of
 * their absolute differences from those to the right and below. */
#define NIS_CELL 8
#define NIS_MEAN_BITS 14
#define NIS_MEAN_CODE (1 << (NIS_MEAN_BITS - 8))
#define NIS_ACTIVITY_SHIFT 16
/* In cells, for the smoothing of their means. */
#define NIS_DEBAND_REACH 4
/* A cell is flat up to an activity of this many times the band limit, and no
 * longer at all at twice that. */
#define NIS_FLAT_ACTIVITY 12

/* The damage is measured in square patches of each channel. */
#define NIS_PATCH_SIDE 32
#define NIS_MAX_PATCHES 128

#endif
