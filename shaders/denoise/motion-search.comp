/* SPDX-License-Identifier: MIT */

/* Finds where each block of a region was in the history, as cpu/denoise/kernels/motion-search.c does. An
 * invocation has one quarter of the region, and then one row of a block. */

#version 450
#extension GL_GOOGLE_include_directive : require

#define PRESENT_ACCESS
#include "common.glsl"
#include "denoise/history.glsl"

const int REGION_QUARTERS = NIS_REGION / 4;
const int N_SHIFTS = NIS_SHIFTS_ACROSS * NIS_SHIFTS_DOWN;
const ivec2 NO_SHIFT = ivec2 (NIS_SHIFTS_ACROSS, NIS_SHIFTS_DOWN) / 2;
const ivec2 WINDOW = ivec2 (NIS_SHIFTS_ACROSS, NIS_SHIFTS_DOWN) + REGION_QUARTERS - 1;
const int N_TRIES = 12, N_PRODUCTS = 5;
/* Keeps a block's sum of products within an int. */
const float COARSE = 1.0 / 8.0;

shared float frame[NIS_REGION][NIS_REGION + 1];
shared float quarters[REGION_QUARTERS][REGION_QUARTERS];
shared float window[WINDOW.y][WINDOW.x];
/* A cost above the number of its shift: for each block, and then for the region. */
shared uint ranks[5];
shared int sums[4][N_TRIES + N_PRODUCTS];

ivec2
region_origin ()
{
  return ivec2 (gl_WorkGroupID.xy) * NIS_REGION;
}

void
load ()
{
  const ivec2 own = ivec2 (gl_LocalInvocationID.xy);
  float sum = 0.0;

  for (int i = 0; i < 16; i++) {
    const ivec2 at = 4 * own + ivec2 (i & 3, i >> 2);
    const float value = read_sample (region_origin () + at);

    frame[at.y][at.x] = value;
    sum += value;
  }
  quarters[own.y][own.x] = sum / 16.0;

  for (int i = int (gl_LocalInvocationIndex); i < WINDOW.x * WINDOW.y; i += GROUP_SIZE) {
    const ivec2 at = ivec2 (i % WINDOW.x, i / WINDOW.x);

    window[at.y][at.x] = QUARTER (past, first_track, region_origin () / 4 - NO_SHIFT + at);
  }
  for (uint i = gl_LocalInvocationIndex; i < 4 * (N_TRIES + N_PRODUCTS); i += GROUP_SIZE)
    sums[i % 4][i / 4] = 0;
  if (gl_LocalInvocationIndex < 5)
    ranks[gl_LocalInvocationIndex] = ~0u;
}

float
block_deviation (int block)
{
  return deviation_at (first_track, quarters[(block >> 1) * 4 + 2][(block & 1) * 4 + 2]);
}

ivec2
shift_of (uint rank)
{
  return ivec2 ((rank & 0xff) % NIS_SHIFTS_ACROSS, (rank & 0xff) / NIS_SHIFTS_ACROSS) - NO_SHIFT;
}

void
rank_shift (uint index)
{
  const ivec2 shift = shift_of (index);
  vec4 costs = vec4 (0.0);

  [[dont_unroll]] for (int i = 0; i < 8; i++) {
    [[unroll]] for (int block = 0; block < 4; block++) {
      const ivec2 at = ivec2 ((block & 1) * 4 + (i & 1) * 2 + (i >> 1 & 1), (block >> 1) * 4 + (i >> 1));
      const ivec2 from = at + shift + NO_SHIFT;

      costs[block] += abs (quarters[at.y][at.x] - window[from.y][from.x]);
    }
  }

  const float region = dot (costs, vec4 (1.0)) +
      (NIS_SHIFT_PENALTY * block_deviation (0) + SAMPLES_IN_QUARTER) * (abs (shift.x) + abs (shift.y));

  [[unroll]] for (int block = 0; block < 4; block++)
    atomicMin (ranks[block], uint (region + 4.0 * costs[block]) << 8 | index);
  atomicMin (ranks[4], uint (region) << 8 | index);
}

int
own_block ()
{
  return int (gl_LocalInvocationIndex) / NIS_BLOCK;
}

/* In the region. */
ivec2
own_row ()
{
  return ivec2 (own_block () & 1, own_block () >> 1) * NIS_BLOCK + ivec2 (0, gl_LocalInvocationIndex % NIS_BLOCK);
}

int
motion_word ()
{
  const ivec2 block = (region_origin () + own_row ()) / NIS_BLOCK;

  return block.y * TRACK.guide_blocks_across + block.x;
}

float
variance ()
{
  const float deviation = block_deviation (own_block ()) * COARSE;

  return deviation * deviation;
}

/* After the first four, each two tries step either way from @centre. */
ivec2
nth_try (int index, ivec2 centre)
{
  if (index == 0)
    return ivec2 (0);
  if (index == 1)
    return (motion_in (past[motion_word ()]) + NIS_MOTION_ONE / 2) >> NIS_MOTION_BITS;
  if (index < 4)
    return 4 * shift_of (ranks[index == 2 ? 4 : own_block ()]);

  const int step = (index < 8 ? 2 : 1) * ((index & 1) == 0 ? -1 : 1);

  return centre + ((index & 2) == 0 ? ivec2 (step, 0) : ivec2 (0, step));
}

ivec2
bounded (ivec2 shift)
{
  const ivec2 corner = (region_origin () + own_row ()) & ~(NIS_BLOCK - 1);
  const ivec2 beyond = ivec2 (TRACK.width, TRACK.height) - NIS_BLOCK - corner;

  return clamp (shift, -min (corner + NIS_MOTION_OVERHANG, NIS_MAX_MOTION),
      min (beyond + NIS_MOTION_OVERHANG, NIS_MAX_MOTION));
}

float
good_cost ()
{
  const ivec2 middle = (region_origin () + own_row ()) / NIS_BLOCK * BLOCK_CELLS + BLOCK_CELLS / 2;

  return NIS_BLOCK * NIS_BLOCK / 2 * variance () * (NIS_GOOD_MATCH + NIS_GOOD_MATCH_SLOPE * DOUBT (past, first_track, middle));
}

ivec2
find_shift ()
{
  const ivec2 row = own_row ();
  ivec2 best = ivec2 (0), centre = best;
  float best_cost = 1e30;
  bool is_settled = false;

  [[dont_unroll]] for (int index = 0; index < N_TRIES; index++) {
    if ((index & 1) == 0)
      centre = best;
    if (index == 2)
      is_settled = best_cost <= good_cost ();

    const ivec2 shift = bounded (nth_try (index, centre));
    float sum = 0.0;

    [[dont_unroll]] for (int x = 0; x < NIS_BLOCK && row.y % 2 == 0 && !is_settled; x++) {
      const ivec2 from = region_origin () + row + shift + ivec2 (x, 0);
      const float difference = (frame[row.y][row.x + x] - SAMPLE (past, first_track, from)) * COARSE;

      sum += difference * difference;
    }
    atomicAdd (sums[own_block ()][index], int (sum));
    barrier ();

    const float halves = shift == ivec2 (0) ? 0.0 : float (min (index, 3));
    const float cost = float (sums[own_block ()][index]) +
        halves * (NIS_MOTION_PENALTY / 2.0) * variance () * TRACK.tuning.coarseness;

    if (cost < best_cost && !is_settled) {
      best_cost = cost;
      best = shift;
    }
  }
  return best;
}

void
sum_products (ivec2 shift)
{
  const ivec2 row = own_row ();
  vec3 moments = vec3 (0.0);
  vec2 pull = vec2 (0.0);

  [[dont_unroll]] for (int x = 0; x < NIS_BLOCK; x++) {
    const ivec2 from = region_origin () + row + shift + ivec2 (x, 0);
    const vec2 slope = COARSE *
        vec2 (SAMPLE (past, first_track, from + ivec2 (1, 0)) - SAMPLE (past, first_track, from - ivec2 (1, 0)),
            SAMPLE (past, first_track, from + ivec2 (0, 1)) - SAMPLE (past, first_track, from - ivec2 (0, 1)));

    moments += slope.xxy * slope.xyy;
    pull += slope * COARSE * (frame[row.y][row.x + x] - SAMPLE (past, first_track, from));
  }
  [[unroll]] for (int i = 0; i < N_PRODUCTS; i++)
    atomicAdd (sums[own_block ()][N_TRIES + i], int (i < 3 ? moments[i % 3] : pull[i % 3 % 2]));
}

#define PRODUCT(i) float (sums[own_block ()][N_TRIES + (i)])

ivec2
add_fraction (ivec2 shift)
{
  const float damping = NIS_FRACTION_DAMPING * variance () + (PRODUCT (0) + PRODUCT (2)) / 1024.0;
  const float a = PRODUCT (0) + damping, b = PRODUCT (1), c = PRODUCT (2) + damping;
  const vec2 pull = vec2 (PRODUCT (3), PRODUCT (4));
  const vec2 step = (vec2 (c, a) * pull - b * pull.yx) / (a * c - b * b);

  if (shift == ivec2 (0) && dot (step, pull) < NIS_FRACTION_PENALTY * variance () * TRACK.tuning.coarseness)
    return shift;
  return shift * NIS_MOTION_ONE + ivec2 (floor (clamp (2.0 * step, -0.75, 0.75) * NIS_MOTION_ONE + 0.5));
}

void
main ()
{
  ivec2 motion = ivec2 (0);

  if (TRACK.has_past != 0) {
    load ();
    barrier ();
    for (uint i = gl_LocalInvocationIndex; i < N_SHIFTS; i += GROUP_SIZE)
      rank_shift (i);
    barrier ();

    const ivec2 shift = find_shift ();

    sum_products (shift);
    barrier ();
    motion = add_fraction (shift);
  }
  if (gl_LocalInvocationIndex % NIS_BLOCK == 0)
    present[motion_word ()] = uint (motion.x & 0xffff | motion.y << 16);
}
