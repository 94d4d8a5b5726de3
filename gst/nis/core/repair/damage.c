/* SPDX-License-Identifier: MIT */

#include "core/repair/damage.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "common/minmax.h"

#define SIDE NIS_DCT_SIDE
/* What is left of the sums after a frame. */
#define DECAY 0.85f
/* Blocks across a patch, wherever the grid starts. */
#define BLOCKS 3
/* A higher step is more likely an edge of the picture's own. */
#define MAX_STEP (12 * NIS_REPAIR_CODE)
/* Another place must have steps this much higher to be taken for the grid, as
 * it is in a picture that was cropped. */
#define OTHER_GRID_FACTOR 1.15f
/* The low frequencies are those whose two indices sum to at most this. */
#define LAST_LOW_FREQUENCY 3
/* Keep the logarithms of what is rare, or flat, from swinging. */
#define SHARE_FLOOR 0.002f
#define STEP_FLOOR (0.1f * NIS_REPAIR_CODE)

/* Of the step between @b and @c, beyond the slope around it. */
static inline int16_t
measure_step (int16_t a, int16_t b, int16_t c, int16_t d)
{
  const int16_t step = (int16_t) (3 * (c - b) - (d - a));
  const int16_t size = (int16_t) (step < 0 ? -step : step);

  return (int16_t) (size < MAX_STEP ? size : MAX_STEP);
}

/* Black bars and clipped highlights say nothing of the rest. */
static bool
is_flat (const NisPatch *patch)
{
  const int16_t *samples = (const int16_t *) patch;

  return memcmp (samples, samples + 1, sizeof *patch - sizeof *samples) == 0;
}

static void
add_steps (NisDamage *damage, const NisPatch *patch)
{
  const int first = SIDE / 2, length = BLOCKS * SIDE;
  int16_t across[BLOCKS * SIDE] = { 0 };

  for (int y = first; y < first + length; y++) {
    const int16_t *row = &patch->samples[y][first];
    int16_t down = 0;

    for (int x = 0; x < BLOCKS * SIDE; x++) {
      across[x] = (int16_t) (across[x] +
          measure_step (row[x - 2], row[x - 1], row[x], row[x + 1]));
      down = (int16_t) (down +
          measure_step (patch->samples[y - 2][first + x],
              patch->samples[y - 1][first + x], row[x],
              patch->samples[y + 1][first + x]));
    }
    damage->steps[1][y % SIDE] += (float) down;
  }
  for (int x = 0; x < length; x++)
    damage->steps[0][(first + x) % SIDE] += (float) across[x];
}

static int
find_grid (const float steps[SIDE], int expected)
{
  int best = expected;

  for (int i = 0; i < SIDE; i++) {
    if (steps[i] > steps[best] &&
        steps[i] > OTHER_GRID_FACTOR * steps[expected])
      best = i;
  }
  return best;
}

typedef struct {
  float of[SIDE][SIDE];
} Block;

/* Orthonormal, by frequency and then by sample, or the other way round. */
static Block
make_basis (bool is_transposed)
{
  Block basis;

  for (int i = 0; i < SIDE * SIDE; i++) {
    const int frequency = is_transposed ? i % SIDE : i / SIDE;
    const int sample = is_transposed ? i / SIDE : i % SIDE;

    basis.of[i / SIDE][i % SIDE] =
        (float) (sqrt ((frequency ? 2.0 : 1.0) / SIDE) *
            cos (M_PI * frequency * (sample + 0.5) / SIDE));
  }
  return basis;
}

static Block
multiply (const Block *a, const Block *b)
{
  Block product;

  for (int y = 0; y < SIDE; y++) {
    for (int x = 0; x < SIDE; x++) {
      const float *row = a->of[y];

      product.of[y][x] = (row[0] * b->of[0][x] + row[1] * b->of[1][x]) +
          (row[2] * b->of[2][x] + row[3] * b->of[3][x]) +
          (row[4] * b->of[4][x] + row[5] * b->of[5][x]) +
          (row[6] * b->of[6][x] + row[7] * b->of[7][x]);
    }
  }
  return product;
}

/* For each coefficient, how many are in each bin. The lowest ends at half a
 * code. */
typedef struct {
  int of[SIDE * SIDE][NIS_SIZE_BINS];
} Counts;

static void
count_block (Counts *counts, const Block bases[2], const NisPatch *patch,
    int left, int top)
{
  Block block;

  for (int y = 0; y < SIDE; y++) {
    for (int x = 0; x < SIDE; x++)
      block.of[y][x] = patch->samples[top + y][left + x];
  }
  block = multiply (&bases[0], &block);
  block = multiply (&block, &bases[1]);
  for (int i = 1; i < SIDE * SIDE; i++) {
    const int quarters =
        (int) (fabsf (block.of[i / SIDE][i % SIDE]) * (4.0f / NIS_REPAIR_CODE));

    counts->of[i][nis_min (
        31 - __builtin_clz (quarters | 1), NIS_SIZE_BINS - 1)]++;
  }
}

static void
add_sizes (float sizes[2][NIS_SIZE_BINS], const NisPatch *patches, int count,
    int left, int top)
{
  const Block bases[] = { make_basis (false), make_basis (true) };
  Counts counts = { 0 };

  for (const NisPatch *patch = patches; patch < patches + count; patch++) {
    const int n_blocks = is_flat (patch) ? 0 : BLOCKS * BLOCKS;

    for (int i = 0; i < n_blocks; i++)
      count_block (&counts, bases, patch, left + i % BLOCKS * SIDE,
          top + i / BLOCKS * SIDE);
  }
  for (int i = 1; i < SIDE * SIDE; i++) {
    for (int bin = 0; bin < NIS_SIZE_BINS; bin++)
      sizes[i / SIDE + i % SIDE > LAST_LOW_FREQUENCY][bin] +=
          (float) counts.of[i][bin];
  }
}

/* Small sums become 0, since denormal numbers are slow. */
static void
decay (float *sums, int count)
{
  for (int i = 0; i < count; i++)
    sums[i] = sums[i] > 1e-3f ? DECAY * sums[i] : 0;
}

void
nis_damage_update (
    NisDamage *damage, const NisPatch *patches, int count, int x, int y)
{
  decay (&damage->n_patches, 1);
  for (int i = 0; i < 2; i++) {
    decay (damage->steps[i], SIDE);
    for (int band = 0; band < 2; band++)
      decay (damage->sizes[i][band], NIS_SIZE_BINS);
  }
  for (int i = 0; i < count; i++) {
    add_steps (damage, &patches[i]);
    damage->n_patches += is_flat (&patches[i]) ? 0 : 1;
  }

  damage->grid[0] = find_grid (damage->steps[0], x);
  damage->grid[1] = find_grid (damage->steps[1], y);
  for (int i = 0; i < 2; i++)
    add_sizes (damage->sizes[i], patches, count,
        (damage->grid[0] + i * SIDE / 2) % SIDE,
        (damage->grid[1] + i * SIDE / 2) % SIDE);
}

/* The logarithm of the share of the coefficients from @bin up. */
static float
share_from (const float sizes[NIS_SIZE_BINS], int bin)
{
  float above = 0, all = 1e-3f;

  for (int i = 0; i < NIS_SIZE_BINS; i++) {
    above += i >= bin ? sizes[i] : 0;
    all += sizes[i];
  }
  return logf (above / all + SHARE_FLOOR);
}

/* The logarithm of the mean step, @offset samples from the grid. */
static float
step_at (const NisDamage *damage, int offset)
{
  const float sum = damage->steps[0][(damage->grid[0] + offset) % SIDE] +
      damage->steps[1][(damage->grid[1] + offset) % SIDE];

  return logf (
      sum / (damage->n_patches * 2 * BLOCKS * BLOCKS * SIDE) + STEP_FLOOR);
}

bool
nis_damage_describe (const NisDamage *damage, bool is_chroma,
    float features[NIS_DAMAGE_FEATURES])
{
  if (damage->n_patches == 0)
    return false;

  const float between = (step_at (damage, 2) + step_at (damage, SIDE - 2)) / 2;

  for (int band = 0; band < 2; band++) {
    for (int bin = 1; bin < NIS_SIZE_BINS; bin++) {
      const float off_grid = share_from (damage->sizes[1][band], bin);

      *features++ = off_grid;
      *features++ = share_from (damage->sizes[0][band], bin) - off_grid;
    }
  }
  *features++ = between;
  *features++ = step_at (damage, 0) - between;
  *features++ = step_at (damage, SIDE / 2) - between;
  *features = is_chroma;
  return true;
}
