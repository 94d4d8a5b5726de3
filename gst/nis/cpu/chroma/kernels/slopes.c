/* SPDX-License-Identifier: MIT */

/* The local regression of colour on luma, in their finest detail. Both steps
 * store the result for 3x3 samples in the place of the first, so they can work
 * in place. */

#include "cpu/chroma/kernels/table.h"
#include "cpu/vec/floats.h"

#define RGB_COLOURS 3
/* One 8-bit code after the high-pass filter, as large as lets the sum of nine
 * squares fit 32 bits. A colour less luma has twice the range of chroma. */
#define CODE(is_rgb) ((is_rgb) ? 32 : 64)
#define INPUT_CODE (1 << (NIS_INPUT_BITS - 8))
/* The 3x3 window is not normalised. */
#define VARIANCE_GAIN(code) (9.0f * (float) ((code) * (code)))

_Static_assert(NIS_HIGH_PASS_CENTRE + 4 * NIS_HIGH_PASS_SIDE + 4 == 0,
    "The filter is made of differences from its centre");

/* For the even lanes of a vector, and for the odd ones. They are unsigned, as
 * lanes beyond the tile's width hold anything, and may wrap. */
typedef struct {
  Words of[2];
} LaneSums;

typedef struct {
  Floats of[2];
} LaneFloats;

/* With a @luma that has been through it, that is subtracted. What is left loses
 * the @dead_zone. */
ALWAYS_INLINE void
high_pass (NisTile *out, const NisTile *in, const NisTile *luma, int code,
    int dead_zone, const NisTileJob *job)
{
  const int width = job->x->in_count - 2, height = job->y->in_count - 2;
  const Vec most = vec_splat ((int16_t) dead_zone), least = vec_negate (most);
  const double gain = 4.0 * code / (NIS_HIGH_PASS_DIVISOR * INPUT_CODE);
  const Vec side_gain = Q15 (-NIS_HIGH_PASS_SIDE * gain),
            corner_gain = Q15 (gain);

#define MIDDLE(y) vec_load (&in->rows[y][x + 1])
#define BESIDE(y) \
  vec_average (vec_load (&in->rows[y][x]), vec_load (&in->rows[y][x + 2]))
  for (ptrdiff_t x = 0; x < width; x += LANES) {
    Vec above = MIDDLE (0), own = MIDDLE (1);
    Vec beside_above = BESIDE (0), beside = BESIDE (1);

    for (int y = 0; y < height; y++) {
      const Vec below = MIDDLE (y + 2), beside_below = BESIDE (y + 2);
      const Vec sides = vec_average (beside, vec_average (above, below));
      const Vec corners = vec_average (beside_above, beside_below);
      Vec detail = vec_add (vec_mul_q15 (vec_sub (own, sides), side_gain),
          vec_mul_q15 (vec_sub (corners, own), corner_gain));

      if (luma)
        detail = vec_sub (detail, vec_load (&luma->rows[y][x]));
      if (dead_zone > 0)
        detail = vec_sub (detail, vec_clamp (detail, least, most));
      vec_store (&out->rows[y][x], detail);
      above = own;
      own = below;
      beside_above = beside;
      beside = beside_below;
    }
  }
#undef MIDDLE
#undef BESIDE
}

/* Each lane's product, with those of the next two lanes. The instruction adds
 * two products, and the third is picked with a mask. */
ALWAYS_INLINE LaneSums
multiply_across (const int16_t *a, const int16_t *b)
{
  const Vec even = vec_splat_pair ((const int16_t[]){ -1, 0 }),
            odd = vec_splat_pair ((const int16_t[]){ 0, -1 });
  const Vec own[] = { vec_load (a), vec_load (b) },
            next[] = { vec_load (a + 2), vec_load (b + 2) };
  const Sums zero = sums_splat (0);

  return (LaneSums){ {
      (Words) sums_add_products (sums_add_products (zero, own[0], own[1]),
          vec_and (next[0], even), next[1]),
      (Words) sums_add_products (sums_add_products (zero, next[0], next[1]),
          vec_and (own[0], odd), own[1]),
  } };
}

/* The products of the latest row, and of the latest two. */
typedef struct {
  LaneSums one, two;
} Window;

/* Returns the sums over the 3x3 samples that end in these rows. */
ALWAYS_INLINE LaneFloats
slide (Window *window, const int16_t *a, const int16_t *b)
{
  const LaneSums row = multiply_across (a, b);
  LaneFloats sums;

  for (int i = 0; i < 2; i++) {
    sums.of[i] = floats_from_ints ((Ints) (window->two.of[i] + row.of[i]));
    window->two.of[i] = window->one.of[i] + row.of[i];
  }
  window->one = row;
  return sums;
}

/* The part of the slopes that depends on luma alone: the cube of its variance.
 */
static void
cube_variances (
    LaneFloats *cubes, const NisTile *luma, int code, ptrdiff_t x, int height)
{
  Window squares = { 0 };

  for (int y = 0; y < height; y++) {
    const LaneFloats sums =
        slide (&squares, &luma->rows[y][x], &luma->rows[y][x]);

    for (int i = 0; i < 2; i++) {
      const Floats variance =
          sums.of[i] + NIS_LUMA_VARIANCE_FLOOR * VARIANCE_GAIN (code);

      cubes[y].of[i] = variance * variance * variance;
    }
  }
}

/* The slope of least squares, times the correlation, plus @base. */
static void
regress (NisTile *colour, const NisTile *luma, const LaneFloats *cubes,
    Vec base, int code, ptrdiff_t x, int height)
{
  const int16_t most = (int16_t) (NIS_MAX_CHROMA_SLOPE * (1 << NIS_SLOPE_BITS));
  Window squares = { 0 }, products = { 0 };

  for (int y = 0; y < height; y++) {
    const int16_t *own = &colour->rows[y][x];
    const LaneFloats variances = slide (&squares, own, own),
                     covariances = slide (&products, own, &luma->rows[y][x]);
    Vec slopes[2], zipped[2];

    if (y < 2)
      continue;
    for (int i = 0; i < 2; i++) {
      const Sums slope =
          (Sums) ints_from_floats (NIS_CHROMA_GAIN * (1 << NIS_SLOPE_BITS) *
              covariances.of[i] * floats_abs (covariances.of[i]) /
              floats_sqrt (cubes[y].of[i] *
                  (variances.of[i] +
                      NIS_CHROMA_VARIANCE_FLOOR * VARIANCE_GAIN (code))));

      slopes[i] = vec_narrow (slope, slope, 0);
    }
    vec_zip (zipped, slopes[0], slopes[1], 1);
    vec_store (&colour->rows[y - 2][x],
        vec_clamp (vec_add_saturate (zipped[0], base),
            vec_splat ((int16_t) -most), vec_splat (most)));
  }
}

static bool
has_detail (const NisTile *colour, ptrdiff_t x, int height)
{
  Vec any = vec_splat (0);

  for (int y = 0; y < height; y++)
    any = vec_or (any,
        vec_or (vec_load (&colour->rows[y][x]),
            vec_load (&colour->rows[y][x + 2])));
  return vec_any (any);
}

static void
find_slopes (const NisChromaTiles *tiles, const NisTileJob *job)
{
  const int height = job->y->in_count - 2;
  const bool is_rgb = tiles->n_colours == RGB_COLOURS;
  const int code = CODE (is_rgb),
            dead_zone = (int) (NIS_CHROMA_DEAD_ZONE * (float) code);
  const Vec base = vec_splat (is_rgb ? 1 << NIS_SLOPE_BITS : 0);
  NisTile *colours = tiles->colours, *luma = tiles->large_luma;
  LaneFloats cubes[NIS_TILE_ROWS];

  high_pass (luma, tiles->small_luma, NULL, code, 0, job);
  for (int c = 0; c < tiles->n_colours; c++)
    high_pass (
        &colours[c], &colours[c], is_rgb ? luma : NULL, code, dead_zone, job);

  for (ptrdiff_t x = 0; x < job->x->in_count - 4; x += LANES) {
    bool has_cubes = false;

    for (int c = 0; c < tiles->n_colours; c++) {
      if (has_detail (&colours[c], x, height)) {
        if (!has_cubes)
          cube_variances (cubes, luma, code, x, height);
        has_cubes = true;
        regress (&colours[c], luma, cubes, base, code, x, height);
      } else {
        for (int y = 0; is_rgb && y < height; y++)
          vec_store (&colours[c].rows[y][x], base);
      }
    }
    vec_store (tiles->are_sloped + x, vec_splat (is_rgb || has_cubes ? 1 : 0));
  }
}

void
TIERED (nis_slopes_init) (NisChromaKernels *kernels)
{
  kernels->find_slopes = find_slopes;
}
