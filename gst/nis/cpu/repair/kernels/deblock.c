/* SPDX-License-Identifier: MIT */

/* Finds blocks, ringing and mosquito noise, as the small coefficients of
 * overlapping 8x8 DCTs. Each lane holds one window. */

#include <math.h>
#include <string.h>

#include "cpu/repair/kernels/table.h"
#include "cpu/vec/vec.h"

#define SIDE NIS_DCT_SIDE
#define STEP NIS_DCT_STEP

/* cos (n pi / 16). */
#define C1 Q15 (0.98078528)
#define C2 Q15 (0.92387953)
#define C3 Q15 (0.83146961)
#define C4 Q15 (0.70710678)
#define C5 Q15 (0.55557023)
#define C6 Q15 (0.38268343)
#define C7 Q15 (0.19509032)

/* Each transform is twice the orthonormal one. */
#define COEFFICIENT_CODE (4 * NIS_REPAIR_CODE)

#define FIRST_HIGH_COLUMN 3

/* One row of each window, as its horizontal coefficients. */
typedef struct {
  Vec of[SIDE];
} Line;

/* A reflection, so it is its own inverse. */
ALWAYS_INLINE void
reflect (Vec *first, Vec *second, Vec a, Vec b, Vec cosine, Vec sine)
{
  *first = vec_add (vec_mul_q15 (a, cosine), vec_mul_q15 (b, sine));
  *second = vec_sub (vec_mul_q15 (a, sine), vec_mul_q15 (b, cosine));
}

/* Chen, Smith and Fralick's factorisation. */
ALWAYS_INLINE void
transform (Vec out[SIDE], const Vec in[SIDE])
{
  Vec sums[4], odd[4], wide, narrow;

  for (int i = 0; i < 4; i++) {
    sums[i] = vec_add (in[i], in[7 - i]);
    odd[i] = vec_sub (in[i], in[7 - i]);
  }
  reflect (&out[0], &out[4], vec_add (sums[0], sums[3]),
      vec_add (sums[1], sums[2]), C4, C4);
  reflect (&out[2], &out[6], vec_sub (sums[0], sums[3]),
      vec_sub (sums[1], sums[2]), C2, C6);
  reflect (&wide, &narrow, odd[1], odd[2], C4, C4);
  reflect (&out[1], &out[7], vec_add (odd[0], wide), vec_add (odd[3], narrow),
      C1, C7);
  reflect (&out[5], &out[3], vec_sub (odd[0], wide), vec_sub (odd[3], narrow),
      C5, C3);
}

ALWAYS_INLINE void
transform_back (Vec out[SIDE], const Vec in[SIDE])
{
  Vec level[2], bend[2], low[2], high[2], odd[4];

  reflect (&level[0], &level[1], in[0], in[4], C4, C4);
  reflect (&bend[0], &bend[1], in[2], in[6], C2, C6);
  reflect (&low[0], &low[1], in[1], in[7], C1, C7);
  reflect (&high[0], &high[1], in[5], in[3], C5, C3);
  odd[0] = vec_add (low[0], high[0]);
  odd[3] = vec_add (low[1], high[1]);
  reflect (&odd[1], &odd[2], vec_sub (low[0], high[0]),
      vec_sub (low[1], high[1]), C4, C4);

  const Vec sums[] = { vec_add (level[0], bend[0]), vec_add (level[1], bend[1]),
    vec_sub (level[1], bend[1]), vec_sub (level[0], bend[0]) };

  for (int i = 0; i < 4; i++) {
    out[i] = vec_add (sums[i], odd[i]);
    out[7 - i] = vec_sub (sums[i], odd[i]);
  }
}

/* A quarter of it, after a transform and its inverse, comes to an output sample
 * over both ways and all of a sample's windows. */
ALWAYS_INLINE void
taper (Vec samples[SIDE])
{
  const Vec quarters[] = { Q15 (NIS_OUTER_TAPER / 4),
    Q15 (NIS_SECOND_TAPER / 4), Q15 ((2 - NIS_SECOND_TAPER) / 4),
    Q15 ((2 - NIS_OUTER_TAPER) / 4) };

  for (int i = 0; i < SIDE; i++)
    samples[i] = vec_mul_q15 (samples[i], quarters[i < STEP ? i : 7 - i]);
}

/* The shuffles leave the windows in another order than in memory, but in the
 * same one for both halves. Centring the samples keeps the sums in a lane. */
ALWAYS_INLINE void
read_line (Line *line, const int16_t *row)
{
  Vec samples[SIDE];

  UNROLLED
  for (ptrdiff_t i = 0; i < SIDE; i++)
    samples[i] = vec_sub (
        vec_shift_right (vec_load (row + i / STEP * STEP + i % STEP * LANES),
            NIS_INPUT_BITS - NIS_REPAIR_BITS),
        vec_splat (1 << (NIS_REPAIR_BITS - 1)));
  vec_shuffle (samples, STEP, 1, 3);
  vec_shuffle (samples + STEP, STEP, 1, 3);
  transform (line->of, samples);
}

ALWAYS_INLINE void
add_line (int16_t *row, const Line *line)
{
  Vec samples[SIDE];

  transform_back (samples, line->of);
  taper (samples);
  vec_shuffle (samples, STEP, 1, 2);
  vec_shuffle (samples + STEP, STEP, 1, 2);
  UNROLLED
  for (ptrdiff_t i = 0; i < SIDE; i++) {
    int16_t *at = row + i / STEP * STEP + i % STEP * LANES;

    vec_store (at, vec_add (vec_load (at), samples[i]));
  }
}

/* Leaves of one horizontal frequency what is small in its vertical ones. */
ALWAYS_INLINE void
filter_low_column (Vec column[SIDE], bool has_mean, Vec threshold)
{
  Vec coefficients[SIDE];

  transform (coefficients, column);
  if (has_mean)
    coefficients[0] = vec_splat (0);
  for (int v = 0; v < SIDE; v++)
    coefficients[v] = vec_small_part (coefficients[v], threshold);
  transform_back (column, coefficients);
}

/* The same, for a frequency in which everything is usually small. No
 * coefficient exceeds the sum of the samples' sizes, so a window in which that
 * is small needs no transforms. */
ALWAYS_INLINE void
filter_high_column (Vec column[SIDE], Vec threshold)
{
  Vec size = vec_abs (column[0]), whole[SIDE];

  for (int i = 1; i < SIDE; i++)
    size = vec_add_saturate (size, vec_abs (column[i]));
  for (int i = 0; i < SIDE; i++)
    whole[i] = vec_shift_left (column[i], 2);

  const Vec excess = vec_excess (size, vec_shift_right (threshold, 1));

  if (vec_any (excess)) {
    const Mask is_large = vec_greater (excess, vec_splat (0));

    filter_low_column (column, false, threshold);
    for (int i = 0; i < SIDE; i++)
      whole[i] = vec_select (is_large, column[i], whole[i]);
  }
  memcpy (column, whole, sizeof whole);
}

/* Completes the artefacts of the @upper lines in their place, and starts those
 * of the @lower ones in @pending. */
ALWAYS_INLINE void
filter_windows (
    Line upper[STEP], const Line lower[STEP], Line pending[STEP], Vec threshold)
{
  for (int u = 0; u < SIDE; u++) {
    Vec column[SIDE];

    for (int i = 0; i < STEP; i++) {
      column[i] = upper[i].of[u];
      column[STEP + i] = lower[i].of[u];
    }
    if (u < FIRST_HIGH_COLUMN)
      filter_low_column (column, u == 0, threshold);
    else
      filter_high_column (column, threshold);
    taper (column);
    for (int i = 0; i < STEP; i++) {
      upper[i].of[u] = vec_add (pending[i].of[u], column[i]);
      pending[i].of[u] = column[STEP + i];
    }
  }
}

/* Goes down one lattice a vector of windows wide, from its first window at @x,
 * @top of the tiles. */
static void
filter_strip (NisTile *artefacts, const NisTile *in, int x, int top, int height,
    int16_t threshold)
{
  Line lines[2][STEP], pending[STEP];

  memset (pending, 0, sizeof pending);
  for (int y = top - STEP, turn = 0; y < NIS_REPAIR_TOP + height;
       y += STEP, turn ^= 1) {
    Line *upper = lines[turn], *lower = lines[turn ^ 1];

    for (int i = 0; i < STEP; i++)
      read_line (&lower[i], &in->rows[y + STEP + i][x]);
    if (y < top)
      continue;
    filter_windows (upper, lower, pending, vec_splat (threshold));
    for (int i = 0; i < STEP; i++) {
      if (y + i >= NIS_REPAIR_TOP && y + i < NIS_REPAIR_TOP + height)
        add_line (&artefacts->rows[y + i][x], &upper[i]);
    }
  }
}

static void
find_artefacts (NisTile *artefacts, const NisTile *in, const NisRepairJob *job)
{
  const NisRect area = job->area;
  const int16_t threshold =
      (int16_t) lrintf (job->tuning->threshold * COEFFICIENT_CODE);

  memset (artefacts->rows[NIS_REPAIR_TOP], 0,
      area.height * sizeof artefacts->rows[0]);
  for (int start = 1; start < 2 * NIS_LATTICES; start += 2) {
    const int top = (start + NIS_REPAIR_TOP - area.y) & (STEP - 1);

    for (int x = start; x < NIS_REPAIR_LEFT + area.width; x += STEP * LANES)
      filter_strip (artefacts, in, x, top, area.height, threshold);
  }
}

void
TIERED (nis_deblock_init) (NisRepairKernels *kernels)
{
  kernels->find_artefacts = find_artefacts;
}
