/* SPDX-License-Identifier: MIT */

/* The temporal filter for one block, as in cpu/denoise/kernels/temporal.c. Each invocation has a
 * quad. */

#version 450
#extension GL_GOOGLE_include_directive : require

#define CURRENT_ACCESS
#include "common.glsl"
#include "denoise/history.glsl"
#include "denoise/motion-compensate.glsl"

/* With a ring of quads around the block's own. */
const int SIDE = BLOCK_QUADS + 2;
/* So that means can be added as ints. */
const float MEAN_ONE = 4096.0;

struct Quad {
  vec4 frame, predicted;
  float variance, has_moved;
  /* The residual's mean in deviations, and its mean square in variances. */
  float mean, energy;
  /* The process noise that the quad shows by itself. */
  float prior;
};

shared Quad quads[SIDE][SIDE];
shared int block_sum;
/* The mean and the variance of each new quad. */
shared vec2 results[BLOCK_QUADS][BLOCK_QUADS];

ivec2
first_quad ()
{
  return ivec2 (gl_WorkGroupID.xy) * BLOCK_QUADS;
}

#define EACH_QUAD(at) \
  for (ivec2 at = ivec2 (gl_LocalInvocationIndex % SIDE, gl_LocalInvocationIndex / SIDE); at.y < SIDE; \
       at = ivec2 ((at.x + GROUP_SIZE) % SIDE, at.y + (at.x + GROUP_SIZE) / SIDE))

void
load (ivec2 at)
{
  const ivec2 quad = clamp (first_quad () + at - 1, ivec2 (0), ivec2 (CHANNEL.width, CHANNEL.height) / 2 - 1);
  const Prediction predicted = compensate_quad (quad);

  quads[at.y][at.x].predicted = predicted.samples;
  quads[at.y][at.x].variance = predicted.variance;
  quads[at.y][at.x].has_moved = float (predicted.has_moved);
  quads[at.y][at.x].frame = read_quad (quad);
}

/* The nearest of the block's lowres samples. */
float
tone_at (ivec2 at)
{
  const ivec2 first = (clamp (at - 1, 0, BLOCK_QUADS - 1) & ~1) + 1;
  float sum = 0.0;

  [[dont_unroll]] for (int i = 0; i < 4; i++)
    sum += dot (quads[first.y + (i >> 1)][first.x + (i & 1)].frame, vec4 (1.0 / 16.0));
  return sum;
}

void
compare (ivec2 at)
{
  const float scale = 1.0 / deviation_at (first_channel, tone_at (at));
  const vec4 predicted = quads[at.y][at.x].predicted;
  const vec4 differences = clamp ((quads[at.y][at.x].frame - predicted) * scale, -NIS_MAX_DIFFERENCE, NIS_MAX_DIFFERENCE);
  const vec4 squares = differences * differences;
  const float peak = max (max (squares.x, squares.y), max (squares.z, squares.w));
  const float slope = min ((abs (predicted.x - predicted.w) + abs (predicted.y - predicted.z)) * scale, NIS_MAX_SLOPE);

  quads[at.y][at.x].mean = dot (differences, vec4 (0.25));
  quads[at.y][at.x].energy = dot (squares, vec4 (0.25));
  quads[at.y][at.x].prior = NIS_OUTLIER_GAIN * max (peak - NIS_OUTLIER_FLOOR, 0.0) +
      slope * CHANNEL.tuning.process_noise[int (quads[at.y][at.x].has_moved)].slope_gain;
  if (at == clamp (at, 1, BLOCK_QUADS))
    atomicAdd (block_sum, int (round (dot (differences, vec4 (MEAN_ONE / 4.0)))));
}

float
block_variance ()
{
  const int kind = int (quads[1][1].has_moved);
  const float mean = float (block_sum) / (MEAN_ONE * BLOCK_QUADS * BLOCK_QUADS * CHANNEL.tuning.coarseness);

  return CHANNEL.tuning.process_noise[kind].drift +
      CHANNEL.tuning.process_noise[kind].block_gain * max (mean * mean - CHANNEL.tuning.process_noise[kind].block_floor, 0.0);
}

float
kalman_gain (ivec2 at)
{
  float mean = 0.0, energy = 0.0, dynamic = quads[at.y][at.x].has_moved;

  [[dont_unroll]] for (int i = 0; i < 9; i++) {
    const ivec2 near = at + ivec2 (i % 3, i / 3) - 1;

    mean += quads[near.y][near.x].mean / 9.0;
    energy += quads[near.y][near.x].energy / 9.0;
    if (i % 2 == 0)
      dynamic = max (dynamic, quads[near.y][near.x].variance);
  }
  mean /= CHANNEL.tuning.coarseness;

#define PROCESS_NOISE CHANNEL.tuning.process_noise[int (dynamic > NIS_DYNAMIC_VARIANCE)]
  const float before = quads[at.y][at.x].variance;
  const float variance = before + quads[at.y][at.x].prior + block_variance () +
      PROCESS_NOISE.mean_gain * max (mean * mean - PROCESS_NOISE.mean_floor, 0.0) +
      PROCESS_NOISE.energy_gain * max (energy - PROCESS_NOISE.energy_floor * (1.0 + before), 0.0);
  const float share = variance / (variance + 1.0);

  return clamp (share + share * share / (NIS_RESET_VARIANCE - 2), NIS_MIN_VARIANCE, 1.0);
}

void
store (ivec2 own, vec4 samples, float weight)
{
  const uvec4 bits = uvec4 (samples + 0.5);
  const uint variance = uint (weight * NIS_FULL_VARIANCE + 0.5);
  const int word = quad_word (first_channel, first_quad () + own);

  current[word] = bits.x | bits.y << NIS_SAMPLE_BITS | variance << 28;
  current[word + 1] = bits.z | bits.w << NIS_SAMPLE_BITS | variance >> 4 << 28;
  results[own.y][own.x] = vec2 (dot (samples, vec4 (0.25 / LOWRES_SCALE)), variance);
  barrier ();

  if ((own & 1) == ivec2 (0)) {
    const uvec2 means = uvec2 (0.25 *
        (results[own.y][own.x] + results[own.y][own.x + 1] + results[own.y + 1][own.x] + results[own.y + 1][own.x + 1]));

    current[lowres_word (first_channel, (first_quad () + own) / 2)] = means.x | means.y << 16;
  }
}

void
main ()
{
  const ivec2 own = ivec2 (gl_LocalInvocationID.xy), at = own + 1;

  if (CHANNEL.has_history == 0) {
    store (own, read_quad (first_quad () + own), 1.0);
    return;
  }

  if (gl_LocalInvocationIndex == 0)
    block_sum = 0;
  EACH_QUAD (each)
    load (each);
  barrier ();
  EACH_QUAD (each)
    compare (each);
  barrier ();

  const float weight = kalman_gain (at);

  store (own, mix (quads[at.y][at.x].predicted, quads[at.y][at.x].frame, weight), weight);
}
