/* SPDX-License-Identifier: MIT */

/* What the scaler and the sharpener share: a tile of luma in shared memory, its
 * edge weights, and detail. */

shared float luma_tile[TILE_WIDTH * TILE_HEIGHT];

#if CHANNELS == 4
float
luma_of (vec4 colour)
{
  return dot (colour.rgb, vec3 (tuning.red_weight, tuning.green_weight, tuning.blue_weight));
}
#endif

/* The caller owes a barrier. */
void
load_luma_tile (ivec2 origin)
{
  for (uint i = gl_LocalInvocationIndex; i < TILE_WIDTH * TILE_HEIGHT; i += GROUP_SIZE) {
    const Pixel pixel = read_pixel (origin + ivec2 (i % TILE_WIDTH, i / TILE_WIDTH));

#if CHANNELS == 4
    luma_tile[i] = luma_of (pixel);
#else
    /* Whole codes keep the sums of the edge tests exact. */
    luma_tile[i] = round (pixel);
#endif
  }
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
  const float falling = luma_tile[above - 1] - luma_tile[below + 1];
  const float rising = luma_tile[above + 1] - luma_tile[below - 1];
  const float down = luma_tile[above] - luma_tile[below];
  const float across = luma_tile[at - 1] - luma_tile[at + 1];

  const vec2 g0_g45 = abs (vec2 (falling + rising + down, falling + down + across));
  const vec2 g90_g135 = abs (vec2 (falling - rising + across, rising + down - across));
  const vec2 strong = max (g0_g45, g90_g135), weak = min (g0_g45, g90_g135);
  const bvec2 found = bvec2 (is_edge (strong.x, weak.x, weak.y), is_edge (strong.y, weak.y, weak.x));
  const vec2 weights = all (found) ? strong / (strong.x + strong.y) : vec2 (found);

  return mix (weights, -weights, greaterThan (g90_g135, g0_g45));
}

float
fall (float value, float start, float end)
{
  return clamp ((end - value) / (end - start), 0.0, 1.0);
}

float
contrast (float a, float b, float c)
{
  return max (max (a, b), c) - min (min (a, b), c);
}

/* The limited high-pass that is added across an edge. It is damped where one
 * side is far flatter than the other, which is where it would ring. */
float
detail (float high_pass, float level, float across[5])
{
  const float dark = fall (level, tuning.ramp_start, tuning.ramp_end);
  const float gain = mix (tuning.gain_light, tuning.gain_dark, dark);
  const float limit = mix (tuning.limit_light, tuning.limit_dark, dark) * max (level - tuning.black, 0.0);

  const float before = contrast (across[0], across[1], across[2]);
  const float after = contrast (across[2], across[3], across[4]);
  const float ratio = max (before, after) / (min (before, after) + tuning.contrast_floor);

  return clamp (high_pass * gain, -limit, limit) * fall (ratio, tuning.contrast_start, tuning.contrast_end);
}
