/* SPDX-License-Identifier: MIT */

/* What the scaler and the sharpener share: a tile of luma in shared memory, its
 * edge weights, and detail. */

#include "luma.glsl"

/* The filters work in these. Half floats hold 8-bit luma to 12 bits once it is
 * centred on 0, which is what conformance needs. */
#if HALF
#define real float16_t
#define real2 f16vec2
const float CENTRE = 128.0;
#else
#define real float
#define real2 vec2
const float CENTRE = 0.0;
#endif

/* An array is written out in full, and never indexed in a loop: V3DV would move
 * it from registers to memory before it unrolls that. */
#define FIVE(element) real[](element (0), element (1), element (2), element (3), element (4))
#define SIX(element) real[](element (0), element (1), element (2), element (3), element (4), element (5))

shared real luma_tile[TILE_WIDTH * TILE_HEIGHT];

/* The caller owes a barrier. */
void
load_luma_tile (ivec2 origin, ivec2 size)
{
  EACH_INDEX (i, size.x * size.y) {
    const ivec2 at = unflatten (i, size.x);

    luma_tile[at.y * TILE_WIDTH + at.x] = real (level_of (read_bled (origin + at)) - CENTRE);
  }
}

float
gradient (int from, int to)
{
  return float (luma_tile[from]) - float (luma_tile[to]);
}

/* @rival is the weaker gradient of the other kind. */
bool
is_edge (float strong, float weak, float rival)
{
  return strong > max (NIS_EDGE_RATIO * weak, max (rival, tuning.edge_threshold));
}

/* The axial and the diagonal weight of the pixel at index @at of the tile:
 * positive for 0 and 45 degrees, negative for 90 and 135. */
vec2
edge_weights (int at)
{
  const int above = at - TILE_WIDTH, below = at + TILE_WIDTH;
  const float falling = gradient (above - 1, below + 1);
  const float rising = gradient (above + 1, below - 1);
  const float down = gradient (above, below);
  const float across = gradient (at - 1, at + 1);

  const vec2 g0_g45 = abs (vec2 (falling + rising + down, falling + down + across));
  const vec2 g90_g135 = abs (vec2 (falling - rising + across, rising + down - across));
  const vec2 strong = max (g0_g45, g90_g135), weak = min (g0_g45, g90_g135);
  const bvec2 found = bvec2 (is_edge (strong.x, weak.x, weak.y), is_edge (strong.y, weak.y, weak.x));
  const vec2 weights = all (found) ? strong / (strong.x + strong.y) : vec2 (found);

  return mix (weights, -weights, greaterThan (g90_g135, g0_g45));
}

/* The bounds are the same for every invocation, so the division costs little. */
real
fall (real value, float start, float end)
{
  return clamp (real (end / (end - start)) - value * real (1.0 / (end - start)), real (0.0), real (1.0));
}

real
contrast (real a, real b, real c)
{
  return max (max (a, b), c) - min (min (a, b), c);
}

/* The limited high-pass that is added across an edge. It is damped where one
 * side is far flatter than the other, which is where it would ring. */
real
detail (real high_pass, real level, real across[5])
{
  const real dark = fall (level, tuning.ramp_start - CENTRE, tuning.ramp_end - CENTRE);
  const real2 gain_and_share = real2 (tuning.gain_light, tuning.limit_light) +
      dark * real2 (tuning.gain_dark - tuning.gain_light, tuning.limit_dark - tuning.limit_light);
  const real limit = gain_and_share.y * max (level - real (tuning.black - CENTRE), real (0.0));

  const real before = contrast (across[0], across[1], across[2]);
  const real after = contrast (across[2], across[3], across[4]);
  const real ratio = max (before, after) / (min (before, after) + real (tuning.contrast_floor));

  return clamp (high_pass * gain_and_share.x, -limit, limit) * fall (ratio, tuning.contrast_start, tuning.contrast_end);
}
