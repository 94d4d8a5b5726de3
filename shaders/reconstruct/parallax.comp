/* SPDX-License-Identifier: MIT */

/* Moves the vectors of mirrors by the parallax that their hit distance gives. */

#version 450
#extension GL_GOOGLE_include_directive : require

#define NO_PREVIOUS
#include "common.glsl"
#include "reconstruct/uniforms.glsl"
#include "reconstruct/guides.glsl"
#include "reconstruct/planes.glsl"

#define ROW(matrix, row) vec3 (uniforms.matrix[3 * (row)], uniforms.matrix[3 * (row) + 1], uniforms.matrix[3 * (row) + 2])

vec2
find_earlier (vec3 turned, float nearness)
{
  const vec3 earlier = turned + nearness * ROW (epipole, 0);

  return earlier.xy / max (earlier.z, NIS_MIN_DEPTH_RATIO);
}

vec3
read_normal (ivec2 pixel)
{
  return clamp (read_guide (NIS_GUIDE_NORMALS, 3, pixel).xyz, -1.0, 1.0);
}

float
find_turn (ivec2 pixel)
{
  const vec3 normal = read_normal (pixel);
  float turn = 0.0;

  [[dont_unroll]] for (int i = 0; i < 2; i++) {
    const ivec2 other = clamp (pixel + ivec2 (i - 1, i), ivec2 (0), in_length - 1);

    turn = max (turn, distance (normal, read_normal (other)));
  }
  return turn;
}

/* Between a mirror and the image in it; and then what the camera adds to the mirror's motion. */
vec4
find_parallax (ivec2 pixel, float hit)
{
  const float nearness = clamp (FLOAT (work, INVERSE_DEPTH, pixel) * uniforms.depth_gain + uniforms.depth_offset, 0.0, NIS_MAX_INVERSE_DEPTH);
  const float share = hit * nearness;
  const float bulge = 1.0 + 2.0 * uniforms.pixels_in_unit * share * find_turn (pixel);
  vec3 turned = vec3 (0.0), ray = vec3 (0.0);

  /* The loop keeps few of the uniforms in registers. */
  [[dont_unroll]] for (int row = 0; row < 3; row++) {
    turned = vec3 (turned.yz, dot (ROW (homography, row), vec3 (pixel, 1.0)));
    ray = vec3 (ray.yz, dot (ROW (rays, row), vec3 (pixel, 1.0)));
  }

  const float behind = share / (length (ray) * bulge + NIS_TINY);
  const vec2 earlier = find_earlier (turned, nearness);

  return vec4 (find_earlier (turned, nearness / (1.0 + behind)) - earlier, earlier - vec2 (pixel));
}

void
main ()
{
  const ivec2 pixel = first_own_pixel ();

  if (!is_inside (pixel))
    return;

  const vec2 blue_and_slip = PAIR (work, ALBEDO + 1, pixel);
  const float hit = min (read_guide (NIS_GUIDE_HIT_DISTANCE, 1, pixel).x, NIS_SKY_DEPTH);

  if (blue_and_slip.y <= NIS_MIRROR || hit <= 0.0)
    return;

  const vec4 moved = find_parallax (pixel, hit);
  const vec2 given = motion_at (pixel);
  const float own_speed = dot (abs (moved.zw - given), vec2 (1.0));
  const uvec2 motion = floatBitsToUint (clamp (given + moved.xy, -NIS_MAX_VECTOR, NIS_MAX_VECTOR));

  WORD (work, ALBEDO + 1, pixel) = pack_pair (blue_and_slip * vec2 (1.0, min (own_speed, 1.0)));
  WORD (work, MOTION, pixel) = motion.x;
  WORD (work, MOTION + 1, pixel) = motion.y;
}
