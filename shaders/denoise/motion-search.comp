/* SPDX-License-Identifier: MIT */

/* Block motion search for one superblock, as in cpu/denoise/kernels/motion-search.c. Each
 * invocation has one lowres sample of the superblock, and then one row of a block. */

#version 450
#extension GL_GOOGLE_include_directive : require

#define CURRENT_ACCESS
#include "common.glsl"
#include "denoise/history.glsl"
#include "denoise/motion-compensate.glsl"

layout (constant_id = NIS_SPEC_IS_TEMPORAL) const bool REFINES = false;

const int SUPERBLOCK_LOWRES = NIS_SUPERBLOCK / 4;
const int N_OFFSETS = NIS_SEARCH_WIDTH * NIS_SEARCH_HEIGHT;
const ivec2 NO_OFFSET = ivec2 (NIS_SEARCH_WIDTH, NIS_SEARCH_HEIGHT) / 2;
const ivec2 WINDOW = ivec2 (NIS_SEARCH_WIDTH, NIS_SEARCH_HEIGHT) + SUPERBLOCK_LOWRES - 1;
const int N_CANDIDATES = 12, N_PRODUCTS = 5;
/* Where the products of the first subpel step and of the second lie among a block's sums. */
const int FIRST_STEP = N_CANDIDATES, SECOND_STEP = FIRST_STEP + N_PRODUCTS, N_SUMS = SECOND_STEP + N_PRODUCTS;
/* Keeps a block's sum of products within an int. */
const float COARSE = 1.0 / 8.0;

shared float frame[NIS_SUPERBLOCK][NIS_SUPERBLOCK + 1];
/* For the second subpel step, because a Raspberry Pi has no registers for it. */
shared float predicted[REFINES ? NIS_SUPERBLOCK : 1][NIS_SUPERBLOCK + 1];
shared float lowres[SUPERBLOCK_LOWRES][SUPERBLOCK_LOWRES];
shared float window[WINDOW.y][WINDOW.x];
/* A cost above the index of its offset: for each block, and then for the superblock. */
shared uint ranks[5];
shared int sums[4][N_SUMS];

ivec2
superblock_origin ()
{
  return ivec2 (gl_WorkGroupID.xy) * NIS_SUPERBLOCK;
}

void
load ()
{
  const ivec2 own = ivec2 (gl_LocalInvocationID.xy);
  float sum = 0.0;

  [[unroll]] for (int i = 0; i < 16; i++) {
    const ivec2 at = 4 * own + ivec2 (i & 3, i >> 2);
    const float value = read_sample (superblock_origin () + at);

    frame[at.y][at.x] = value;
    sum += value;
  }
  lowres[own.y][own.x] = sum / 16.0;

  EACH_INDEX (i, WINDOW.x * WINDOW.y) {
    const ivec2 at = unflatten (i, WINDOW.x);

    window[at.y][at.x] = LOWRES (previous, first_channel, (superblock_origin () >> 2) - NO_OFFSET + at);
  }
  for (uint i = gl_LocalInvocationIndex; i < 4 * (REFINES ? N_SUMS : SECOND_STEP); i += GROUP_SIZE)
    sums[i % 4][i / 4] = 0;
  if (gl_LocalInvocationIndex < 5)
    ranks[gl_LocalInvocationIndex] = ~0u;
}

float
block_deviation (int block)
{
  return deviation_at (first_channel, lowres[(block >> 1) * 4 + 2][(block & 1) * 4 + 2]);
}

ivec2
offset_of (uint rank)
{
  return ivec2 ((rank & 0xff) % NIS_SEARCH_WIDTH, (rank & 0xff) / NIS_SEARCH_WIDTH) - NO_OFFSET;
}

void
rank_offset (uint index)
{
  const ivec2 offset = offset_of (index);
  vec4 costs = vec4 (0.0);

  [[unroll]] for (int i = 0; i < 8; i++) {
    [[unroll]] for (int block = 0; block < 4; block++) {
      const ivec2 at = ivec2 ((block & 1) * 4 + (i & 1) * 2 + (i >> 1 & 1), (block >> 1) * 4 + (i >> 1));
      const ivec2 from = at + offset + NO_OFFSET;

      costs[block] += abs (lowres[at.y][at.x] - window[from.y][from.x]);
    }
  }

  const float superblock = dot (costs, vec4 (1.0)) +
      (NIS_SEARCH_PENALTY * block_deviation (0) + LOWRES_SCALE) * (abs (offset.x) + abs (offset.y));

  [[unroll]] for (int block = 0; block < 4; block++)
    atomicMin (ranks[block], uint (superblock + 4.0 * costs[block]) << 8 | index);
  atomicMin (ranks[4], uint (superblock) << 8 | index);
}

int
own_block ()
{
  return int (gl_LocalInvocationIndex) / NIS_BLOCK;
}

/* Within the superblock. */
ivec2
own_row ()
{
  return ivec2 (own_block () & 1, own_block () >> 1) * NIS_BLOCK + ivec2 (0, gl_LocalInvocationIndex % NIS_BLOCK);
}

int
motion_word ()
{
  const ivec2 block = (superblock_origin () + own_row ()) / NIS_BLOCK;

  return block.y * CHANNEL.vectors_across + block.x;
}

float
noise_variance ()
{
  const float deviation = block_deviation (own_block ()) * COARSE;

  return deviation * deviation;
}

/* After the first four, each pair of candidates steps either way from @centre. */
ivec2
nth_candidate (int index, ivec2 centre)
{
  if (index == 0)
    return ivec2 (0);
  if (index == 1)
    return (motion_in (previous[motion_word ()]) + NIS_MOTION_ONE / 2) >> NIS_MOTION_BITS;
  if (index < 4)
    return 4 * offset_of (ranks[index == 2 ? 4 : own_block ()]);

  const int step = (index < 8 ? 2 : 1) * ((index & 1) == 0 ? -1 : 1);

  return centre + ((index & 2) == 0 ? ivec2 (step, 0) : ivec2 (0, step));
}

ivec2
bounded (ivec2 offset)
{
  const ivec2 corner = (superblock_origin () + own_row ()) & ~(NIS_BLOCK - 1);
  const ivec2 beyond = ivec2 (CHANNEL.width, CHANNEL.height) - NIS_BLOCK - corner;

  return clamp (offset, -min (corner + NIS_MOTION_OVERHANG, NIS_MAX_MOTION),
      min (beyond + NIS_MOTION_OVERHANG, NIS_MAX_MOTION));
}

float
good_cost ()
{
  const ivec2 middle = (superblock_origin () + own_row ()) / NIS_BLOCK * BLOCK_QUADS + BLOCK_QUADS / 2;

  return NIS_BLOCK * NIS_BLOCK / 2 * noise_variance () * (NIS_GOOD_MATCH + NIS_GOOD_MATCH_SLOPE * VARIANCE (previous, first_channel, middle));
}

/* Only the even rows count, so each is shared between two invocations. */
float
compare_half_row (ivec2 offset)
{
  const ivec2 row = own_row (), first = ivec2 (row.x + (row.y & 1) * NIS_BLOCK / 2, row.y & ~1);
  float sum = 0.0;

  [[unroll]] for (int x = 0; x < NIS_BLOCK / 2; x++) {
    const ivec2 from = superblock_origin () + first + offset + ivec2 (x, 0);
    const float difference = (frame[first.y][first.x + x] - SAMPLE (previous, first_channel, from)) * COARSE;

    sum += difference * difference;
  }
  return sum;
}

ivec2
find_offset ()
{
  ivec2 best = ivec2 (0), centre = best;
  float best_cost = 1e30;
  bool is_done = false;

  [[dont_unroll]] for (int index = 0; index < N_CANDIDATES; index++) {
    if ((index & 1) == 0)
      centre = best;
    if (index == 2)
      is_done = best_cost <= good_cost ();

    const ivec2 offset = bounded (nth_candidate (index, centre));

    if (!is_done)
      atomicAdd (sums[own_block ()][index], int (compare_half_row (offset)));
    barrier ();

    const float halves = offset == ivec2 (0) ? 0.0 : float (min (index, 3));
    const float cost = float (sums[own_block ()][index]) +
        halves * (NIS_MOTION_PENALTY / 2.0) * noise_variance () * CHANNEL.tuning.coarseness;

    if (cost < best_cost && !is_done) {
      best_cost = cost;
      best = offset;
    }
  }
  return best;
}

void
add_products (int first, vec3 moments, vec2 pull)
{
  [[unroll]] for (int i = 0; i < N_PRODUCTS; i++)
    atomicAdd (sums[own_block ()][first + i], int (i < 3 ? moments[i % 3] : pull[i % 3 % 2]));
}

void
sum_products (ivec2 offset)
{
  const ivec2 row = own_row ();
  vec3 moments = vec3 (0.0);
  vec2 pull = vec2 (0.0);

  [[unroll]] for (int x = 0; x < NIS_BLOCK; x++) {
    const ivec2 from = superblock_origin () + row + offset + ivec2 (x, 0);
    const vec2 slope = COARSE *
        vec2 (SAMPLE (previous, first_channel, from + ivec2 (1, 0)) - SAMPLE (previous, first_channel, from - ivec2 (1, 0)),
            SAMPLE (previous, first_channel, from + ivec2 (0, 1)) - SAMPLE (previous, first_channel, from - ivec2 (0, 1)));

    moments += slope.xxy * slope.xyy;
    pull += slope * COARSE * (frame[row.y][row.x + x] - SAMPLE (previous, first_channel, from));
  }
  add_products (FIRST_STEP, moments, pull);
}

/* A Lucas-Kanade step in units of two samples, and by how much it should lower the cost. */
vec3
find_step (int first)
{
#define PRODUCT(i) float (sums[own_block ()][first + (i)])
  const float damping = NIS_SUBPEL_DAMPING * noise_variance () + (PRODUCT (0) + PRODUCT (2)) / 1024.0;
  const float a = PRODUCT (0) + damping, b = PRODUCT (1), c = PRODUCT (2) + damping;
  const vec2 pull = vec2 (PRODUCT (3), PRODUCT (4));
  const vec2 step = (vec2 (c, a) * pull - b * pull.yx) / (a * c - b * b);

  return vec3 (step, dot (step, pull));
}

ivec2
to_subpel (vec2 step)
{
  return ivec2 (floor (clamp (2.0 * step, -0.75, 0.75) * NIS_MOTION_ONE + 0.5));
}

ivec2
refine_subpel (ivec2 offset)
{
  const vec3 step = find_step (FIRST_STEP);

  if (offset == ivec2 (0) && step.z < NIS_SUBPEL_PENALTY * noise_variance () * CHANNEL.tuning.coarseness)
    return offset;
  return offset * NIS_MOTION_ONE + to_subpel (step.xy);
}

/* Within the superblock, or just outside it. */
float
frame_at (ivec2 at)
{
  return all (lessThan (uvec2 (at), uvec2 (NIS_SUPERBLOCK))) ? frame[at.y][at.x] : read_sample (superblock_origin () + at);
}

/* With the frame's gradients. Each invocation has four quads. */
void
sum_compensated_products (ivec2 motion)
{
  const ivec2 row = own_row (), first = ivec2 (row.x + (row.y & 1) * NIS_BLOCK / 2, row.y & ~1);

  [[dont_unroll]] for (int x = first.x; x < first.x + NIS_BLOCK / 2; x += 2) {
    const vec4 samples = compensate_quad_by ((superblock_origin () + ivec2 (x, first.y)) >> 1, motion).samples;

    predicted[first.y][x] = samples.x;
    predicted[first.y][x + 1] = samples.y;
    predicted[first.y + 1][x] = samples.z;
    predicted[first.y + 1][x + 1] = samples.w;
  }

  vec3 moments = vec3 (0.0);
  vec2 pull = vec2 (0.0);

  [[dont_unroll]] for (int i = 0; i < NIS_BLOCK; i++) {
    const ivec2 at = first + ivec2 (i >> 1, i & 1);
    const vec2 slope = COARSE * vec2 (frame_at (at + ivec2 (1, 0)) - frame_at (at - ivec2 (1, 0)), frame_at (at + ivec2 (0, 1)) - frame_at (at - ivec2 (0, 1)));

    moments += slope.xxy * slope.xyy;
    pull += slope * COARSE * (frame[at.y][at.x] - predicted[at.y][at.x]);
  }
  add_products (SECOND_STEP, moments, pull);
}

/* A block that was found to stand still stays so. The whole group calls this. */
ivec2
refine_again (ivec2 motion)
{
  if (motion != ivec2 (0))
    sum_compensated_products (motion);
  barrier ();
  return motion == ivec2 (0) ? motion : motion + to_subpel (NIS_REFINEMENT_GAIN * find_step (SECOND_STEP).xy);
}

void
main ()
{
  ivec2 motion = ivec2 (0);

  if (CHANNEL.has_history != 0) {
    load ();
    barrier ();
    for (uint i = gl_LocalInvocationIndex; i < N_OFFSETS; i += GROUP_SIZE)
      rank_offset (i);
    barrier ();

    const ivec2 offset = find_offset ();

    sum_products (offset);
    barrier ();
    motion = refine_subpel (offset);
    if (REFINES)
      motion = refine_again (motion);
  }
  if (gl_LocalInvocationIndex % NIS_BLOCK == 0)
    current[motion_word ()] = uint (motion.x & 0xffff | motion.y << 16);
}
