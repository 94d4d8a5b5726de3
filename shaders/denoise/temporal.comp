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
const int SIDE = BLOCK_QUADS + 2, RING = 4 * (SIDE - 1);
/* So that means can be added as ints. */
const float MEAN_ONE = 4096.0;

/* The residual's mean in deviations and its mean square in variances, and the history's variance. */
shared vec3 residuals[SIDE][SIDE];
/* Each quad's part of a lowres sample of the frame. */
shared float tones[BLOCK_QUADS][BLOCK_QUADS];
shared int block_sum;
shared bool block_has_moved;
/* The mean and the variance of each new quad. */
shared vec2 results[BLOCK_QUADS][BLOCK_QUADS];

ivec2
first_quad ()
{
  return block_origin () >> 1;
}

/* Places are in quads from the block's first. The ring goes round in four equal sides. */
ivec2
nth_of_ring (int index)
{
  const ivec2 step_and_side = unflatten (index, SIDE - 1);
  const ivec2 place = (step_and_side.y & 1) == 0 ? ivec2 (step_and_side.x, 0) : ivec2 (SIDE - 1, step_and_side.x);

  return (step_and_side.y < 2 ? place : SIDE - 1 - place) - 1;
}

/* The nearest of the block's lowres samples. */
float
tone_at (ivec2 place)
{
  const ivec2 first = clamp (place, 0, BLOCK_QUADS - 1) & ~1;

  return tones[first.y][first.x] + tones[first.y][first.x + 1] + tones[first.y + 1][first.x] + tones[first.y + 1][first.x + 1];
}

/* Notes the residual, and returns the process noise that the quad shows by itself. */
float
compare (ivec2 place, vec4 frame, Prediction prediction)
{
  const float scale = 1.0 / deviation_at (first_channel, tone_at (place));
  const vec4 predicted = prediction.samples;
  const vec4 differences = clamp ((frame - predicted) * scale, -NIS_MAX_DIFFERENCE, NIS_MAX_DIFFERENCE);
  const vec4 squares = differences * differences;
  const float peak = max (max (squares.x, squares.y), max (squares.z, squares.w));
  const float slope = min ((abs (predicted.x - predicted.w) + abs (predicted.y - predicted.z)) * scale, NIS_MAX_SLOPE);

  residuals[place.y + 1][place.x + 1] = vec3 (dot (differences, vec4 (0.25)), dot (squares, vec4 (0.25)), prediction.variance);
  return NIS_OUTLIER_GAIN * max (peak - NIS_OUTLIER_FLOOR, 0.0) + slope * CHANNEL.tuning.process_noise[int (prediction.has_moved)].slope_gain;
}

float
block_variance ()
{
  const int kind = int (block_has_moved);
  const float mean = float (block_sum) / (MEAN_ONE * BLOCK_QUADS * BLOCK_QUADS * CHANNEL.tuning.coarseness);

  return CHANNEL.tuning.process_noise[kind].drift +
      CHANNEL.tuning.process_noise[kind].block_gain * max (mean * mean - CHANNEL.tuning.process_noise[kind].block_floor, 0.0);
}

float
kalman_gain (ivec2 own, Prediction prediction, float prior)
{
  float mean = 0.0, energy = 0.0, dynamic = float (prediction.has_moved);

  [[unroll]] for (int y = 0; y < 3; y++) {
    [[unroll]] for (int x = 0; x < 3; x++) {
      const vec3 near = residuals[own.y + y][own.x + x];

      mean += near.x / 9.0;
      energy += near.y / 9.0;
      if ((x + y & 1) == 0)
        dynamic = max (dynamic, near.z);
    }
  }
  mean /= CHANNEL.tuning.coarseness;

#define PROCESS_NOISE CHANNEL.tuning.process_noise[int (dynamic > NIS_DYNAMIC_VARIANCE)]
  const float variance = prediction.variance + prior + block_variance () +
      PROCESS_NOISE.mean_gain * max (mean * mean - PROCESS_NOISE.mean_floor, 0.0) +
      PROCESS_NOISE.energy_gain * max (energy - PROCESS_NOISE.energy_floor * (1.0 + prediction.variance), 0.0);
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

    current[lowres_word (first_channel, first_quad () + own >> 1)] = means.x | means.y << 16;
  }
}

void
main ()
{
  const ivec2 own = ivec2 (gl_LocalInvocationID.xy);
  const int index = int (gl_LocalInvocationIndex);
  const vec4 frame = read_quad (first_quad () + own);

  if (CHANNEL.is_filtered == 0) {
    store (own, frame, 1.0);
    return;
  }

  tones[own.y][own.x] = dot (frame, vec4 (1.0 / 16.0));
  if (index == 0)
    block_sum = 0;
  barrier ();

  if (index < RING) {
    const ivec2 place = nth_of_ring (index);
    const ivec2 quad = clamp (first_quad () + place, ivec2 (0), (size_of (first_channel) >> 1) - 1);
    const Prediction prediction = compensate_quad (quad);

    compare (place, read_quad (quad), prediction);
  }

  const Prediction prediction = compensate_quad (first_quad () + own);
  const float prior = compare (own, frame, prediction);

  atomicAdd (block_sum, int (round (residuals[own.y + 1][own.x + 1].x * MEAN_ONE)));
  if (index == 0)
    block_has_moved = prediction.has_moved;
  barrier ();

  const float weight = kalman_gain (own, prediction, prior);

  store (own, mix (prediction.samples, frame, weight), weight);
}
