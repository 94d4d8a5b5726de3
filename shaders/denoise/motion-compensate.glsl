/* SPDX-License-Identifier: MIT */

/* Motion compensation: predicts one quad of the frame from the history. */

struct Prediction {
  vec4 samples;
  float variance;
  bool has_moved;
};

vec4
cubic_taps (int phase)
{
  const float t = float (phase) / NIS_MOTION_ONE, u = 1.0 - t;
  const float before = -NIS_CUBIC_SHARPNESS * t * u * u, beyond = -NIS_CUBIC_SHARPNESS * u * t * t;
  const float ease = t * t * (3.0 - 2.0 * t);

  return vec4 (before, 1.0 - ease - beyond, ease - before, beyond);
}

Prediction
compensate_quad_by (ivec2 quad, ivec2 motion)
{
  const ivec2 halved = subsampling_bits ();
  const ivec2 from = 2 * quad * NIS_MOTION_ONE + ((motion + halved) >> halved);
  const ivec2 corner = (from >> NIS_MOTION_BITS) - 1;
  const vec4 cubic = cubic_taps (from.x & (NIS_MOTION_ONE - 1));
  /* Three words hold a row's five samples, and one more before or after them. */
  const int left = corner.x & ~1;
  const vec4 across = left == corner.x ? cubic : vec4 (0.0, cubic.xyz);
  const float fifth = left == corner.x ? 0.0 : cubic.w;
  vec4 down = cubic_taps (from.y & (NIS_MOTION_ONE - 1)), sums = vec4 (0.0);
  float previous_tap = 0.0;

  [[unroll]] for (int y = 0; y < 5; y++) {
    const int row = row_word (first_channel, corner.y + y);

#define PAIR(x) pair_in (previous[row + column_word (first_channel, left + x)], first_channel, left + x)
    const vec2 a = PAIR (0), b = PAIR (2), c = PAIR (4);
    const vec2 pair = vec2 (dot (across, vec4 (a, b)), dot (across, vec4 (a.y, b, c.x))) + fifth * c;
#undef PAIR

    sums += vec4 (down.x * pair, previous_tap * pair);
    previous_tap = down.x;
    down = vec4 (down.yzw, 0.0);
  }
  return Prediction (clamp (sums, 0.0, NIS_MAX_SAMPLE),
      VARIANCE (previous, first_channel, (from + NIS_MOTION_ONE) >> (NIS_MOTION_BITS + 1)), motion != ivec2 (0));
}

Prediction
compensate_quad (ivec2 quad)
{
  return compensate_quad_by (quad, motion_at (2 * quad));
}
