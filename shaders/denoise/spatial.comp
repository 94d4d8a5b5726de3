/* SPDX-License-Identifier: MIT */

/* The spatial filter, as in cpu/denoise/kernels/spatial.c. The DCT windows at full and at low
 * resolution are shared out among the invocations, which add up the noise that they find in shared
 * memory. */

#version 450
#extension GL_GOOGLE_include_directive : require

#define CURRENT_ACCESS readonly
#include "common.glsl"
#include "denoise/history.glsl"

const int COLOURS = CHANNELS (OUTPUT_PACKING) > 3 ? 3 : CHANNELS (OUTPUT_PACKING);

/* The windows over the block, and over its lowres samples with a quad of those to spare. */
const int FINE_ACROSS = BLOCK_WIDTH / 2 + 1, N_FINE = FINE_ACROSS * (BLOCK_HEIGHT / 2 + 1);
const int COARSE_ACROSS = BLOCK_WIDTH / 8 + 3, N_COARSE = COARSE_ACROSS * (BLOCK_HEIGHT / 8 + 3);
/* What they cover. The first starts 2 before the block, and the second 4. */
const int FINE_STRIDE = BLOCK_WIDTH + 4, FINE_AREA = FINE_STRIDE * (BLOCK_HEIGHT + 4);
const int COARSE_STRIDE = BLOCK_WIDTH / 4 + 8, AREA = FINE_AREA + COARSE_STRIDE * (BLOCK_HEIGHT / 4 + 8);

/* Integers add up to the same in any order. */
const float NOISE_ONE = 16.0;
shared int noise[COLOURS * AREA];

const float WIDE = 0.653281, CLOSE = 0.270598;

vec4
transform (vec4 v)
{
  const vec2 sums = v.xy + v.wz, steps = v.xy - v.wz;

  return vec4 (0.5 * (sums.x + sums.y), dot (steps, vec2 (WIDE, CLOSE)), 0.5 * (sums.x - sums.y),
      dot (steps, vec2 (CLOSE, -WIDE)));
}

vec4
transform_back (vec4 c)
{
  const vec2 even = 0.5 * vec2 (c.x + c.z, c.x - c.z);
  const vec2 odd = vec2 (dot (c.yw, vec2 (WIDE, CLOSE)), dot (c.yw, vec2 (CLOSE, -WIDE)));
  const vec2 weights = vec2 (NIS_WINDOW_EDGE, 1.0 - NIS_WINDOW_EDGE);

  return vec4 (even + odd, (even - odd).yx) * weights.xyyx;
}

float
deviation_left (int channel, float tone, float variance)
{
  return deviation_at (channel, tone) *
      min (NIS_LOW_VARIANCE_BASE + NIS_LOW_VARIANCE_SLOPE * variance, NIS_HIGH_VARIANCE_BASE + NIS_HIGH_VARIANCE_SLOPE * variance);
}

float
window_deviation (int channel, bool is_coarse, ivec2 corner)
{
  const int side = is_coarse ? 4 : 2;
  float sum = 0.0;

  [[dont_unroll]] for (int i = 0; i < side * side; i++) {
    const ivec2 at = (is_coarse ? corner : corner >> 1) + ivec2 (i & (side - 1), i >> (side / 2));
    const uint word = current[lowres_word (channel, is_coarse ? at : at >> 1)];

    sum += deviation_left (channel, float (word & 0xffff) * LOWRES_SCALE,
        is_coarse ? float (word >> 16) / NIS_FULL_VARIANCE : VARIANCE (current, channel, at));
  }
  return sum / (side * side);
}

/* Its columns are the window's rows. Loops here take the first and move the rest up, since V3DV
 * keeps a matrix in memory if a variable indexes it. */
mat4
read_window (int channel, bool is_coarse, ivec2 corner)
{
  mat4 rows = mat4 (0.0);

  [[dont_unroll]] for (int y = 0; y < 4; y++) {
    vec4 row = vec4 (0.0);

    [[dont_unroll]] for (int x = 0; x < 4; x++) {
      const ivec2 at = corner + ivec2 (x, y);

      row = vec4 (row.yzw, is_coarse ? LOWRES (current, channel, at) : SAMPLE (current, channel, at));
    }
    rows = mat4 (rows[1], rows[2], rows[3], transform (row));
  }
  return rows;
}

#define THRESHOLD(i) channels[channel].tuning.thresholds[int (is_coarse)][i]

void
filter_window (int channel, bool is_coarse, ivec2 corner, int first, int stride)
{
  float deviation = window_deviation (channel, is_coarse, corner);
  mat4 window = transpose (read_window (channel, is_coarse, corner));

  float sizes = 0.0;

  [[dont_unroll]] for (int i = 0; i < 4; i++) {
    const vec4 column = transform (window[0]) * vec4 (i > 0, 1.0, 1.0, 1.0);

    sizes += dot (abs (column), vec4 (1.0));
    window = mat4 (window[1], window[2], window[3], column);
  }
  deviation = max (deviation - NIS_DETAIL_RELIEF * max (sizes * THRESHOLD (0) - deviation, 0.0),
      NIS_MIN_THRESHOLD * deviation);

  [[dont_unroll]] for (int i = 0; i < 16; i += 4) {
    const vec4 thresholds = vec4 (THRESHOLD (i), THRESHOLD (i + 1), THRESHOLD (i + 2), THRESHOLD (i + 3));
    const vec4 room = max (deviation * thresholds - abs (window[0]), 0.0);

    window = mat4 (window[1], window[2], window[3], transform_back (clamp (window[0], -room, room)));
  }

  window = transpose (window);
  [[dont_unroll]] for (int y = 0; y < 4; y++, first += stride) {
    const vec4 row = round (transform_back (window[0]) * NOISE_ONE);

    [[unroll]] for (int x = 0; x < 4; x++)
      atomicAdd (noise[first + x], int (row[x]));
    window = mat4 (window[1], window[2], window[3], window[3]);
  }
}

void
filter_nth_window (int index)
{
  const int colour = index / (N_FINE + N_COARSE), window = index % (N_FINE + N_COARSE);
  const bool is_coarse = window >= N_FINE;
  const ivec2 place = 2 * (is_coarse ? ivec2 ((window - N_FINE) % COARSE_ACROSS, (window - N_FINE) / COARSE_ACROSS)
      : ivec2 (window % FINE_ACROSS, window / FINE_ACROSS));
  const int stride = is_coarse ? COARSE_STRIDE : FINE_STRIDE;

  filter_window (first_channel + colour, is_coarse, place + (is_coarse ? block_origin () / 4 - 4 : block_origin () - 2),
      colour * AREA + (is_coarse ? FINE_AREA : 0) + place.y * stride + place.x, stride);
}

/* @at is in the block. A quad gets the coarse noise of its middle. */
float
noise_at (int colour, ivec2 at)
{
  const int near = colour * AREA + FINE_AREA + (at.y / 4 + 4) * COARSE_STRIDE + at.x / 4 + 4;
  const ivec2 towards = ((at & 2) - 1) * ivec2 (1, COARSE_STRIDE);
  const int coarse = 9 * noise[near] + 3 * (noise[near + towards.x] + noise[near + towards.y]) +
      noise[near + towards.x + towards.y];

  return (float (noise[colour * AREA + (at.y + 2) * FINE_STRIDE + at.x + 2]) + float (coarse) / 16.0) / NOISE_ONE;
}

void
main ()
{
  for (uint i = gl_LocalInvocationIndex; i < COLOURS * AREA; i += GROUP_SIZE)
    noise[i] = 0;
  barrier ();
  for (int i = int (gl_LocalInvocationIndex); i < COLOURS * (N_FINE + N_COARSE); i += GROUP_SIZE)
    filter_nth_window (i);
  barrier ();

  EACH_OWN_PIXEL (pixel) {
    vec4 codes = round (read_pixel (pixel));

    /* Only the change is rounded to samples, so deep codes keep their lowest bits. */
    [[unroll]] for (int c = 0; c < 3; c++) {
      if (c >= COLOURS)
        continue;

      const float clean = clamp (SAMPLE (current, first_channel + c, pixel) - noise_at (c, pixel - block_origin ()), 0.0, NIS_MAX_SAMPLE);

      codes[c] += CHANNEL.amount * (clean - floor (codes[c] * CODES_TO_SAMPLES)) / CODES_TO_SAMPLES;
    }
    write_pixel (pixel, codes);
  }
}
