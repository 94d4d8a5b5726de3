/* SPDX-License-Identifier: MIT */

/* Gives colour its share of luma's detail. */

#include "cpu/chroma/kernels/table.h"
#include "cpu/kernels/smooth-strip.h"

/* In 32 bits, as a slope may be well over 1. */
ALWAYS_INLINE Vec
add_product (Vec plain, Vec slope, Vec detail)
{
  const Sums half = sums_splat (1 << (NIS_SLOPE_BITS - 1));
  Vec samples[2], factors[2];

  vec_zip (samples, plain, detail, 1);
  vec_zip (factors, vec_splat (1 << NIS_SLOPE_BITS), slope, 1);
  return vec_narrow (sums_add_products (half, samples[0], factors[0]),
      sums_add_products (half, samples[1], factors[1]), NIS_SLOPE_BITS);
}

ALWAYS_INLINE Vec
widen (const int16_t *row, Picker picker, Vec fractions)
{
  Vec sides[2];

  vec_pick_line (sides, 2, row, picker);
  return vec_mix (sides[0], sides[1], fractions);
}

/* Goes down the outputs from column @x on, with bilinear samples of @in, whose
 * rows are those of a tile. Without @details, those are the output. */
ALWAYS_INLINE void
run_strip (NisTile *out, const int16_t *in, const Vec *details, ptrdiff_t x,
    const NisTileJob *job)
{
  const NisTileAxis *rows = job->y;
  const int height = rows->count;
  const Picker picker = picker_make (&job->x->first_tap[x]);
  const Vec fractions = vec_load (&job->x->fraction[x]);
  Vec lower = widen (in, picker, fractions);

  for (ptrdiff_t y = 0, row = 0; y < height; row++) {
    const Vec upper = lower;

    lower = widen (in + (row + 1) * NIS_TILE_STRIDE, picker, fractions);
    for (; y < height && rows->first_tap[y] == row; y++) {
      const Vec sample = vec_mix (upper, lower, vec_splat (rows->fraction[y]));
      int16_t *own = &out->rows[y][x];

      vec_store (own,
          details ? add_product (vec_load (own), sample, details[y])
                  : input_to_output (sample));
    }
  }
}

static bool
has_slopes (const NisChromaTiles *tiles, const int16_t *first_taps)
{
  Vec sides[2];

  vec_pick_line (sides, 2, tiles->are_sloped, picker_make (first_taps));
  return vec_any (vec_or (sides[0], sides[1]));
}

static void
add_detail (NisTile *out, const NisChromaTiles *tiles, const NisTileJob *job)
{
  const NisTile *large = tiles->large_luma;
  Place places[NIS_TILE_HEIGHT + 1];
  Vec details[NIS_TILE_HEIGHT];

  find_places (places, tiles->small_luma, job);
  for (ptrdiff_t x = 0; x < job->x->count; x += LANES) {
    if (!has_slopes (tiles, &job->x->first_tap[x]))
      continue;
    smooth_strip (
        (int16_t *) details, LANES, tiles->small_luma, x, places, job, NULL);
    for (int y = 0; y < job->y->count; y++)
      details[y] =
          vec_sub (input_to_output (vec_load (&large->rows[y][x])), details[y]);
    for (int c = 0; c < tiles->n_colours; c++)
      run_strip (&out[c], tiles->colours[c].rows[0], details, x, job);
  }
}

static void
interpolate_bilinearly (NisTile *out, const NisTile *in, const NisTileJob *job)
{
  for (ptrdiff_t x = 0; x < job->x->count; x += LANES)
    run_strip (out, &in->rows[NIS_CENTRE_TAP][NIS_CENTRE_TAP], NULL, x, job);
}

void
TIERED (nis_detail_init) (NisChromaKernels *kernels)
{
  kernels->add_detail = add_detail;
  kernels->interpolate_bilinearly = interpolate_bilinearly;
}
