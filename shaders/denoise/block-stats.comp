/* SPDX-License-Identifier: MIT */

/* The statistics of one block, for the noise estimator. Each invocation has a quad. */

#version 450
#extension GL_GOOGLE_include_directive : require

#define CURRENT_ACCESS readonly
#include "common.glsl"
#include "denoise/history.glsl"
#include "denoise/motion-compensate.glsl"

/* The ints of a NisBlockStats in core/denoise/block-stats.h. Of each pair, the second is for the
 * residual. */
const int SUMS = 0, SUBBANDS = 2, FLATTEST = SUBBANDS + 2 * NIS_SUBBANDS, VARIANCE_SUM = FLATTEST + 1;
const int IS_SUBPEL = VARIANCE_SUM + 1, SMALL_RESIDUALS = IS_SUBPEL + 1, DETAIL = SMALL_RESIDUALS + 3 * NIS_RESIDUAL_BINS;
const int N_FIELDS = DETAIL + 3;

layout (constant_id = NIS_SPEC_IS_TEMPORAL) const bool LENDS_MOTION = false;

layout (binding = NIS_BINDING_BLOCK_STATS, std430) restrict writeonly buffer BlockStats
{
  int blocks[];
};

shared int block_stats[N_FIELDS], quadrants[4];
/* The sums of 2x2, 4x4 and 8x8 samples. */
shared vec2 levels[3][BLOCK_QUADS][BLOCK_QUADS];

/* The absolute straight and diagonal Haar coefficients. */
ivec2
sizes_of (vec4 quad)
{
  return ivec2 (abs (dot (quad, vec4 (1, -1, 1, -1))) + abs (dot (quad, vec4 (1, 1, -1, -1))),
      abs (dot (quad, vec4 (1, -1, -1, 1))));
}

void
split (int level, int kind, vec4 quad)
{
  const uvec2 own = gl_LocalInvocationID.xy;
  const ivec2 sizes = sizes_of (quad);

  levels[level][own.y][own.x][kind] = dot (quad, vec4 (1.0));
  atomicAdd (block_stats[SUBBANDS + kind * NIS_SUBBANDS + level + 1], sizes.x);
  atomicAdd (block_stats[SUBBANDS + kind * NIS_SUBBANDS + (level == 0 ? 0 : level + 1)], sizes.y);
  if (level == 0 && kind == 0)
    atomicAdd (quadrants[own.y / 4 * 2 + own.x / 4], sizes.x);
  if (level == 2)
    atomicAdd (block_stats[SUMS + kind], int (dot (quad, vec4 (1.0))));
}

void
count_small (int kind, vec4 residuals)
{
  [[unroll]] for (int bin = 0; bin < NIS_RESIDUAL_BINS; bin++) {
    const vec4 are_small = vec4 (lessThan (abs (residuals), vec4 (NIS_RESIDUAL_LIMIT (bin))));

    atomicAdd (block_stats[SMALL_RESIDUALS + kind * NIS_RESIDUAL_BINS + bin], int (dot (are_small, vec4 (1.0))));
  }
}

/* The upper three frequencies of H.264's transform. */
vec3
transform (vec4 line)
{
  return vec3 (dot (line, vec4 (2, 1, -1, -2)), dot (line, vec4 (1, -1, -1, 1)), dot (line, vec4 (1, -2, 2, -1)));
}

vec3
transform_row (ivec2 first)
{
  return transform (vec4 (read_sample (first), read_sample (first + ivec2 (1, 0)), read_sample (first + ivec2 (2, 0)), read_sample (first + ivec2 (3, 0))));
}

/* Of the 4x4 samples from @first on. */
int
measure_detail (ivec2 first)
{
  const float weights[] = NIS_DETAIL_WEIGHTS;
  const mat3x4 columns = transpose (mat4x3 (transform_row (first), transform_row (first + ivec2 (0, 1)),
      transform_row (first + ivec2 (0, 2)), transform_row (first + ivec2 (0, 3))));
  const vec3 odd = vec3 (weights[0], weights[1], weights[0]), even = vec3 (weights[1], weights[2], weights[1]);

#define SIZES(u, factors) min (abs (transform (columns[u - 1])) * factors, NIS_MAX_DETAIL)
  return int (SIZES (1, odd).z + dot (SIZES (2, even).yz, vec2 (1.0)) + dot (SIZES (3, odd), vec3 (1.0)));
}

void
main ()
{
  const ivec2 own = ivec2 (gl_LocalInvocationID.xy);
  const int index = int (gl_LocalInvocationIndex);
  const int block = CHANNEL.sampling_first + int (gl_WorkGroupID.x) * CHANNEL.sampling_step;
  const ivec2 quad = ivec2 (block % CHANNEL.sampling_across, block / CHANNEL.sampling_across) * BLOCK_QUADS + own;

  if (index < N_FIELDS)
    block_stats[index] = 0;
  if (index < 4)
    quadrants[index] = 0;
  barrier ();

  if (CHANNEL.has_history != 0) {
    const Prediction predicted = compensate_quad (quad);
    const vec4 residuals = read_quad (quad) - predicted.samples;

    split (0, 1, residuals);
    count_small (0, residuals);
#define UNMOVED(row) pair_in (previous[row_word (first_channel, 2 * quad.y + row) + column_word (first_channel, 2 * quad.x)], first_channel, 2 * quad.x)
    count_small (1, read_quad (quad) - vec4 (UNMOVED (0), UNMOVED (1)));
    count_small (2, read_quad (quad) - read_quad (quad).ywxz);
    atomicAdd (block_stats[VARIANCE_SUM], int (predicted.variance * NIS_FULL_VARIANCE + 0.5));
    if (index == 0)
      block_stats[IS_SUBPEL] = int ((motion_at (2 * quad) & ((ivec2 (NIS_MOTION_ONE) << subsampling_bits ()) - 1)) != ivec2 (0));
  } else {
    split (0, 1, vec4 (0.0));
  }
  split (0, 0, read_quad (quad));
  if (LENDS_MOTION && max (own.x, own.y) <= 2 && own != ivec2 (1)) {
    const int kind = own.x % 2 + own.y % 2 * 2;

    atomicAdd (block_stats[DETAIL + kind], (kind == 0 ? 1 : 2) * measure_detail (2 * quad + NIS_BLOCK / 2 - 4));
  }
  barrier ();

  [[unroll]] for (int level = 1; level < 3; level++) {
    for (int kind = 0; kind < 2 && max (own.x, own.y) < BLOCK_QUADS >> level; kind++) {
      const ivec2 at = 2 * own;

      split (level, kind, vec4 (levels[level - 1][at.y][at.x][kind], levels[level - 1][at.y][at.x + 1][kind],
          levels[level - 1][at.y + 1][at.x][kind], levels[level - 1][at.y + 1][at.x + 1][kind]));
    }
    barrier ();
  }

  if (index < N_FIELDS) {
    blocks[(CHANNEL.blocks_start + gl_WorkGroupID.x) * N_FIELDS + index] = index == FLATTEST
        ? min (min (quadrants[0], quadrants[1]), min (quadrants[2], quadrants[3])) : block_stats[index];
  }
}
