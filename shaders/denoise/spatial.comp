/* SPDX-License-Identifier: MIT */

/* The spatial filter, as in cpu/denoise/kernels/spatial.c. The DCT windows at full and at low
 * resolution are shared out among the invocations, which add up the noise that they find in shared
 * memory. Each then writes a quad. */

#version 450
#extension GL_GOOGLE_include_directive : require

#define CURRENT_ACCESS readonly
#include "common.glsl"
#include "denoise/history.glsl"

const int COLOURS = CHANNELS (OUTPUT_PACKING) > 3 ? 3 : CHANNELS (OUTPUT_PACKING);

/* The quads under the windows. The fine ones have a ring around the block's. The coarse ones are of
 * lowres samples, with two rings, and follow them. */
const int FINE_ACROSS = BLOCK_WIDTH / 2 + 2, FINE_DOWN = BLOCK_HEIGHT / 2 + 2, N_FINE = FINE_ACROSS * FINE_DOWN;
const int COARSE_ACROSS = BLOCK_WIDTH / 8 + 4, COARSE_DOWN = BLOCK_HEIGHT / 8 + 4;
const int N_QUADS = N_FINE + COARSE_ACROSS * COARSE_DOWN;
/* A window is 2x2 of them. */
const int N_FINE_WINDOWS = (FINE_ACROSS - 1) * (FINE_DOWN - 1);
const int N_WINDOWS = N_FINE_WINDOWS + (COARSE_ACROSS - 1) * (COARSE_DOWN - 1);

/* For one colour at a time: each quad's samples, and the deviation that is left in them. */
shared vec4 quads[N_QUADS];
shared float deviations[N_QUADS];

/* By colour, sample of a quad, and quad. Integers add up to the same in any order. */
const float NOISE_ONE = 16.0;
shared int noise[COLOURS * 4 * N_QUADS];

#define NOISE(colour, corner, quad) noise[(4 * (colour) + (corner)) * N_QUADS + (quad)]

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
deviation_left (int channel, uint lowres, float variance)
{
  return deviation_at (channel, float (lowres & 0xffff) * LOWRES_SCALE) *
      min (NIS_LOW_VARIANCE_BASE + NIS_LOW_VARIANCE_SLOPE * variance, NIS_HIGH_VARIANCE_BASE + NIS_HIGH_VARIANCE_SLOPE * variance);
}

vec4
history_quad (int channel, ivec2 quad)
{
  const ivec2 at = 2 * quad;

  return vec4 (pair_in (current[sample_word (channel, at)], channel, at.x),
      pair_in (current[sample_word (channel, at + ivec2 (0, 1))], channel, at.x));
}

void
load_fine_quad (int channel, int index)
{
  const ivec2 quad = (block_origin () >> 1) - 1 + unflatten (index, FINE_ACROSS);

  quads[index] = history_quad (channel, quad);
  deviations[index] = deviation_left (channel, current[lowres_word (channel, quad >> 1)], VARIANCE (current, channel, quad));
}

void
load_coarse_quad (int channel, int index)
{
  const ivec2 first = (block_origin () >> 2) - 4 + 2 * unflatten (index, COARSE_ACROSS);
  vec4 samples = vec4 (0.0);
  float sum = 0.0;

  [[unroll]] for (int i = 0; i < 4; i++) {
    const uint word = current[lowres_word (channel, first + ivec2 (i & 1, i >> 1))];

    samples = vec4 (samples.yzw, float (word & 0xffff) * LOWRES_SCALE);
    sum += deviation_left (channel, word, float (word >> 16) / NIS_FULL_VARIANCE);
  }
  quads[N_FINE + index] = samples;
  deviations[N_FINE + index] = sum / 4.0;
}

#define THRESHOLD(i) channels[channel].tuning.thresholds[int (is_coarse)][i]

/* Loops here take a matrix's first column and move the rest up, since V3DV keeps it in memory if a
 * variable indexes it. */
void
filter_window (int colour, bool is_coarse, int first)
{
  const int channel = first_channel + colour, below = first + (is_coarse ? COARSE_ACROSS : FINE_ACROSS);
  float deviation = (deviations[first] + deviations[first + 1] + deviations[below] + deviations[below + 1]) / 4.0;
  float sizes = 0.0;
  mat4 window = mat4 (0.0);

  [[unroll]] for (int y = 0; y < 2; y++) {
    const vec4 left = quads[y == 0 ? first : below], right = quads[(y == 0 ? first : below) + 1];

    window = mat4 (window[2], window[3], transform (vec4 (left.xy, right.xy)), transform (vec4 (left.zw, right.zw)));
  }

  window = transpose (window);
  [[unroll]] for (int i = 0; i < 4; i++) {
    const vec4 column = transform (window[0]) * vec4 (i > 0, 1.0, 1.0, 1.0);

    sizes += dot (abs (column), vec4 (1.0));
    window = mat4 (window[1], window[2], window[3], column);
  }
  deviation = max (deviation - NIS_DETAIL_RELIEF * max (sizes * THRESHOLD (0) - deviation, 0.0),
      NIS_MIN_THRESHOLD * deviation);

  [[unroll]] for (int i = 0; i < 16; i += 4) {
    const vec4 thresholds = vec4 (THRESHOLD (i), THRESHOLD (i + 1), THRESHOLD (i + 2), THRESHOLD (i + 3));
    const vec4 room = max (deviation * thresholds - abs (window[0]), 0.0);

    window = mat4 (window[1], window[2], window[3], transform_back (clamp (window[0], -room, room)));
  }

  window = transpose (window);
  [[unroll]] for (int y = 0; y < 4; y++) {
    const ivec4 row = ivec4 (round (transform_back (window[0]) * NOISE_ONE));
    const int quad = y < 2 ? first : below, corner = 2 * (y & 1);

    atomicAdd (NOISE (colour, corner, quad), row.x);
    atomicAdd (NOISE (colour, corner + 1, quad), row.y);
    atomicAdd (NOISE (colour, corner, quad + 1), row.z);
    atomicAdd (NOISE (colour, corner + 1, quad + 1), row.w);
    window = mat4 (window[1], window[2], window[3], window[3]);
  }
}

void
find_noise (int colour)
{
  [[dont_unroll]] EACH_INDEX (i, N_FINE)
    load_fine_quad (first_channel + colour, i);
  [[dont_unroll]] EACH_INDEX (i, N_QUADS - N_FINE)
    load_coarse_quad (first_channel + colour, i);
  barrier ();

  /* A row has one window fewer than it has quads. */
  [[dont_unroll]] EACH_INDEX (i, N_WINDOWS) {
    const bool is_coarse = i >= N_FINE_WINDOWS;
    const int coarse = i - N_FINE_WINDOWS;

    filter_window (colour, is_coarse,
        is_coarse ? N_FINE + coarse + unflatten (coarse, COARSE_ACROSS - 1).y : i + unflatten (i, FINE_ACROSS - 1).y);
  }
  barrier ();
}

/* @at is in lowres samples from the block's first. */
int
coarse_noise_at (int colour, ivec2 at)
{
  const ivec2 quad = (at >> 1) + 2;

  return NOISE (colour, 2 * (at.y & 1) + (at.x & 1), N_FINE + quad.y * COARSE_ACROSS + quad.x);
}

/* For a quad of the block, which gets the coarse noise of its middle. */
vec4
clean_quad (int colour, ivec2 own)
{
  const ivec2 near = own >> 1, far = near + 2 * (own & 1) - 1;
  const int coarse = 9 * coarse_noise_at (colour, near) + coarse_noise_at (colour, far) +
      3 * (coarse_noise_at (colour, ivec2 (near.x, far.y)) + coarse_noise_at (colour, ivec2 (far.x, near.y)));
  const int quad = (own.y + 1) * FINE_ACROSS + own.x + 1;
  const vec4 fine = vec4 (NOISE (colour, 0, quad), NOISE (colour, 1, quad), NOISE (colour, 2, quad), NOISE (colour, 3, quad));

  return clamp (history_quad (first_channel + colour, (block_origin () >> 1) + own) - (fine + float (coarse) / 16.0) / NOISE_ONE,
      0.0, NIS_MAX_SAMPLE);
}

void
main ()
{
  const ivec2 own = ivec2 (gl_LocalInvocationID.xy);

  EACH_INDEX (i, COLOURS * N_QUADS) {
    [[unroll]] for (int j = 0; j < 4; j++)
      noise[4 * i + j] = 0;
  }
  [[dont_unroll]] for (int colour = 0; colour < COLOURS; colour++)
    find_noise (colour);

  /* Its columns are the quad's pixels. */
  mat4x3 clean = transpose (mat3x4 (clean_quad (0, own), COLOURS > 1 ? clean_quad (1, own) : vec4 (0.0), COLOURS > 2 ? clean_quad (2, own) : vec4 (0.0)));

  [[unroll]] for (int i = 0; i < 4; i++, clean = mat4x3 (clean[1], clean[2], clean[3], clean[3])) {
    const ivec2 pixel = block_origin () + 2 * own + ivec2 (i & 1, i >> 1);

    if (any (greaterThanEqual (pixel, out_length)))
      continue;

    vec4 codes = round (read_pixel (pixel));

    /* Only the change is rounded to samples, so deep codes keep their lowest bits. */
    codes.rgb += CHANNEL.amount * (clean[0] - floor (codes.rgb * CODES_TO_SAMPLES)) / CODES_TO_SAMPLES;
    write_pixel (pixel, codes);
  }
}
