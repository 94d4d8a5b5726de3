/* SPDX-License-Identifier: MIT */

/* The kernels that any family may use. */

#pragma once

#include "core/picture/colour.h"
#include "cpu/kernels/tier.h"
#include "cpu/kernels/tile.h"

#define NIS_BLEED_TAPS (2 * NIS_BLEED_REACH + 1)

/* Whatever takes @pixels touches no byte beyond @count of them. */
typedef struct {
  /* These two are for groups that nis_group_fits_lanes(). Where a group shares
   * its pixels, packing reads the other's samples and writes them back. */
  void (*unpack) (NisTile *tiles, int x, int y, const uint8_t *pixels,
      int count, const NisGroup *group);
  void (*pack) (uint8_t *pixels, const NisTile *tiles, int y, int count,
      const NisGroup *group);
  /* Separates the luma: see NIS_RGB_LUMA. */
  void (*unpack_rgb) (NisTile *tiles, int x, int y, const uint8_t *pixels,
      int count, const NisGroup *group, const NisFixedTuning *tuning);
  /* @fraction of the way from @upper to @lower, with @luma added. */
  void (*pack_rgb) (uint8_t *pixels, const NisColourRow *upper,
      const NisColourRow *lower, int fraction, const int16_t *luma, int count,
      const NisGroup *group);
  void (*widen_colour) (
      NisColourRow *out, const NisTile *tiles, int y, const NisTileAxis *x);

  /* Into the channels from @first_channel on, and the columns from @x on. */
  void (*read_floats) (NisFloatRow *row, int first_channel, int x,
      const uint8_t *pixels, int count, const NisGroup *group);
  void (*write_floats) (uint8_t *pixels, const NisFloatRow *row, int count,
      const NisGroup *group);

  /* @sum += @weight (@row - @origin), of which only the last two may alias. */
  void (*accumulate) (float *sum, const float *row, const float *origin,
      float weight, int count);
  /* By @count records of a NisReduction's table. */
  void (*reduce_floats) (float *out, const float *in, const float *records,
      int record_length, int count);
  void (*widen_floats) (float *out, const float *in, const NisTileAxis *x);
  void (*smooth_floats) (float *out, const float *in, const NisTileAxis *x,
      const float bank[NIS_PHASES][NIS_TAPS]);
  void (*mix) (NisFloatRow *out, const NisFloatRow *in, const NisMatrix *matrix,
      int channels, int count);
  /* From luma or RGB to the input samples that the filters see. */
  void (*luma_from_floats) (int16_t *luma, const NisFloatRow *row, int count,
      const NisLevels *levels, const NisTuning *tuning, bool is_rgb);
  /* Moves @row, as interpolated, to the output samples in @luma. */
  void (*luma_to_floats) (NisFloatRow *row, const int16_t *luma, int count,
      const NisLevels *levels, const NisTuning *tuning, bool is_rgb);

  /* Whether all the pixels have the same code in @alpha's last channel. */
  bool (*is_uniform) (const uint8_t *pixels, ptrdiff_t stride, int width,
      int height, const NisGroup *alpha);
  /* Raises alpha to @least and multiplies the first @channels by it, from
   * column @x on. */
  void (*premultiply) (
      NisFloatRow *row, int channels, int x, int count, float least);
  void (*square) (float *values, int count);
  void (*unpremultiply) (NisFloatRow *row, int channels, int count);
  /* Sums with the weights of NIS_BLEED_FALLOFF, of which the least is 1. */
  void (*blur) (float *out, const float *const in[NIS_BLEED_TAPS], int count);
  /* Gives nearly transparent pixels the colour of @around, which was
   * premultiplied by the square of alpha and blurred both ways. */
  void (*bleed) (NisFloatRow *row, const NisFloatRow *around, int channels,
      int count, float share);
} NisCommonKernels;

NIS_DECLARE_TIERED (nis_alpha_init, NisCommonKernels);
NIS_DECLARE_TIERED (nis_float_math_init, NisCommonKernels);
NIS_DECLARE_TIERED (nis_float_pack_init, NisCommonKernels);
NIS_DECLARE_TIERED (nis_pack_init, NisCommonKernels);
NIS_DECLARE_TIERED (nis_unpack_init, NisCommonKernels);
