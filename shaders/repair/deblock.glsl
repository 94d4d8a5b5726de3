/* SPDX-License-Identifier: MIT */

/* Finds blocks, ringing and mosquito noise, as the small coefficients of overlapping 8x8 DCTs. All
 * is in 8-bit codes. */

const int MARGIN = NIS_DCT_REACH, SAMPLES_ACROSS = BLOCK_WIDTH + 2 * MARGIN, SAMPLES_DOWN = BLOCK_HEIGHT + 2 * MARGIN;
/* Of one lattice. A line is one row of a window, and a step of rows is in two windows. */
const int WINDOWS_ACROSS = BLOCK_WIDTH / NIS_DCT_STEP + 2, WINDOWS_DOWN = BLOCK_HEIGHT / NIS_DCT_STEP + 2;
const int LINES_DOWN = (WINDOWS_DOWN + 1) * NIS_DCT_STEP, LINE_STRIDE = WINDOWS_ACROSS * NIS_DCT_SIDE;

/* Two to a word, with NIS_MEAN_BITS. */
shared uint samples[SAMPLES_ACROSS * SAMPLES_DOWN / 2];
shared float lines[LINE_STRIDE * LINES_DOWN];

/* Eight values, as the first four and the last four. */
#define Octet mat2x4
#define LOAD_FOUR(from, at, step) vec4 (from[at], from[(at) + (step)], from[(at) + 2 * (step)], from[(at) + 3 * (step)])
#define LOAD_OCTET(from, at) Octet (LOAD_FOUR (from, at, 1), LOAD_FOUR (from, (at) + 4, 1))

/* @at is even. */
vec2
load_pair (int at)
{
  return unpackUnorm2x16 (samples[at >> 1]) * (65535.0 / NIS_MEAN_CODE);
}

void
store_four (int at, int step, vec4 values)
{
  lines[at] = values.x;
  lines[at + step] = values.y;
  lines[at + 2 * step] = values.z;
  lines[at + 3 * step] = values.w;
}

/* cos (n pi / 16), and the sine. */
const vec2 ANGLE_1 = vec2 (0.98078528, 0.19509032), ANGLE_2 = vec2 (0.92387953, 0.38268343);
const vec2 ANGLE_4 = vec2 (0.70710678), ANGLE_5 = vec2 (0.55557023, 0.83146961);

/* A reflection, so it is its own inverse. */
vec2
mirror (vec2 pair, vec2 angle)
{
  return vec2 (dot (pair, angle), pair.x * angle.y - pair.y * angle.x);
}

/* Chen, Smith and Fralick's factorisation, which is twice the orthonormal transform. The coefficients
 * are in the order 0, 4, 2, 6, 1, 7, 5, 3. */
Octet
transform (Octet values)
{
  const vec4 sums = values[0] + values[1].wzyx, odd = values[0] - values[1].wzyx;
  const vec2 inner = mirror (odd.yz, ANGLE_4);

  return Octet (mirror (sums.xy + sums.wz, ANGLE_4), mirror (sums.xy - sums.wz, ANGLE_2),
      mirror (odd.xw + inner, ANGLE_1), mirror (odd.xw - inner, ANGLE_5));
}

/* Weighted so that over both ways and all of a sample's windows, it comes to twice a code. */
Octet
transform_back (Octet coefficients)
{
  const vec4 taper = vec4 (NIS_OUTER_TAPER, NIS_SECOND_TAPER, 2.0 - NIS_SECOND_TAPER, 2.0 - NIS_OUTER_TAPER) / 8.0;
  const vec2 level = mirror (coefficients[0].xy, ANGLE_4), bend = mirror (coefficients[0].zw, ANGLE_2);
  const vec2 low = mirror (coefficients[1].xy, ANGLE_1), high = mirror (coefficients[1].zw, ANGLE_5);
  const vec4 sums = taper * vec4 (level + bend, (level - bend).yx);
  const vec4 odd = vec4 (low + high, mirror (low - high, ANGLE_4)).xzwy;

  return Octet (sums + taper * odd, (sums - taper * odd).wzyx);
}

/* The caller owes a barrier. */
void
load_samples (int channel)
{
  [[dont_unroll]] EACH_INDEX (i, SAMPLES_ACROSS * SAMPLES_DOWN / 2) {
    const ivec2 pixel = block_origin () - MARGIN + unflatten (2 * i, SAMPLES_ACROSS);

    samples[i] = read_channel (channel, pixel) | read_channel (channel, pixel + ivec2 (1, 0)) << 16;
  }
}

/* Of one horizontal coefficient of one column of windows. Its artefacts take its place. */
void
filter_column (int at, float threshold)
{
  vec4 upper = LOAD_FOUR (lines, at, LINE_STRIDE), pending = vec4 (0.0);

  [[dont_unroll]] for (int window = 0; window < WINDOWS_DOWN; window++) {
    const int top = at + window * NIS_DCT_STEP * LINE_STRIDE;
    const vec4 lower = LOAD_FOUR (lines, top + NIS_DCT_STEP * LINE_STRIDE, LINE_STRIDE);
    Octet coefficients = transform (Octet (upper, lower));

    if (at % NIS_DCT_SIDE == 0)
      coefficients[0].x = 0.0;

    const Octet found = transform_back (Octet (small_part (coefficients[0], threshold), small_part (coefficients[1], threshold)));

    store_four (top, LINE_STRIDE, pending + found[0]);
    pending = found[1];
    upper = lower;
  }
}

/* What one lattice finds in this invocation's four samples. Its first window lies @start into the
 * tile each way. */
vec4
filter_lattice (int start, float threshold)
{
  const int lead = MARGIN - start;

  [[dont_unroll]] EACH_INDEX (i, WINDOWS_ACROSS * LINES_DOWN) {
    const ivec2 line = unflatten (i, WINDOWS_ACROSS);
    const int at = flatten (start + line * ivec2 (NIS_DCT_STEP, 1), SAMPLES_ACROSS);
    const Octet coefficients = transform (Octet (load_pair (at), load_pair (at + 2), load_pair (at + 4), load_pair (at + 6)));

    store_four (NIS_DCT_SIDE * i, 1, coefficients[0]);
    store_four (NIS_DCT_SIDE * i + 4, 1, coefficients[1]);
  }
  barrier ();
  if (gl_LocalInvocationIndex < LINE_STRIDE)
    filter_column (int (gl_LocalInvocationIndex), 4.0 * threshold);
  barrier ();
  [[dont_unroll]] EACH_INDEX (i, WINDOWS_ACROSS * BLOCK_HEIGHT) {
    const int at = lead * LINE_STRIDE + NIS_DCT_SIDE * i;
    const Octet found = transform_back (LOAD_OCTET (lines, at));

    store_four (at, 1, found[0]);
    store_four (at + 4, 1, found[1]);
  }
  barrier ();

  /* A sample is in the first half of one window, and in the second half of the one before. */
  const ivec4 places = lead + NIS_DCT_STEP * int (gl_LocalInvocationID.x) + ivec4 (0, 1, 2, 3);
  const ivec4 at = (lead + int (gl_LocalInvocationID.y)) * LINE_STRIDE + places + (places & -NIS_DCT_STEP);
  const vec4 found = vec4 (lines[at.x], lines[at.y], lines[at.z], lines[at.w]) +
      vec4 (lines[at.x - NIS_DCT_STEP], lines[at.y - NIS_DCT_STEP], lines[at.z - NIS_DCT_STEP], lines[at.w - NIS_DCT_STEP]);

  barrier ();
  return found / 2.0;
}

vec4
load_own_samples ()
{
  const int at = flatten (ivec2 (gl_LocalInvocationID.xy) * ivec2 (NIS_DCT_STEP, 1) + MARGIN, SAMPLES_ACROSS);

  return vec4 (load_pair (at - 1).y, load_pair (at + 1), load_pair (at + 3).x);
}
