/* SPDX-License-Identifier: MIT */

/* Chroma from luma: the plain filter, and then what luma has beyond that filter, times the local
 * slope of each colour against luma. A vec4 here has luma first, and then the colours. */

#version 450
#extension GL_GOOGLE_include_directive : require

#include "common.glsl"
#include "alpha-bleed.glsl"
#include "core/chroma/constants.h"
#include "taps.glsl"

layout (constant_id = NIS_SPEC_INPUT_PACKING + 1 + NIS_SMALL_LUMA) const int SMALL_PACKING = 0;
layout (constant_id = NIS_SPEC_INPUT_PACKING + 1 + NIS_LARGE_LUMA) const int LARGE_PACKING = 0;
layout (binding = 1 + NIS_SMALL_LUMA) uniform texture2DArray small_plane;
layout (binding = 1 + NIS_LARGE_LUMA) uniform texture2DArray large_plane;

const bool IS_RGB = CHANNELS (INPUT_PACKING) == 4;
const int PLANES = IS_RGB ? 4 : CHANNELS (INPUT_PACKING) + 1;
const int TILE_AREA = TILE_WIDTH * TILE_HEIGHT, SMOOTHED_AREA = BLOCK_WIDTH * TILE_HEIGHT;

/* The slopes take the place of the samples. */
shared float samples[PLANES * TILE_AREA], high_passed[PLANES * TILE_AREA], smoothed[PLANES * SMOOTHED_AREA];
#define slopes samples

#define LOAD(planes, area, at) \
  vec4 (planes[at], planes[area + (at)], PLANES > 2 ? planes[2 * area + (at)] : 0.0, PLANES > 3 ? planes[3 * area + (at)] : 0.0)
#define STORE(planes, area, at, value) { \
    const vec4 stored = value; \
    planes[at] = stored.x; \
    planes[area + (at)] = stored.y; \
    if (PLANES > 2) planes[2 * area + (at)] = stored.z; \
    if (PLANES > 3) planes[3 * area + (at)] = stored.w; \
  }

/* Of the sample that @index names, among those of the tile that lie @margin inside it. */
int
place_within (int index, int margin)
{
  return flatten (unflatten (index, tile_size.x - 2 * margin) + margin, TILE_WIDTH);
}

int
count_within (int margin)
{
  return (tile_size.x - 2 * margin) * (tile_size.y - 2 * margin);
}

#define AROUND(at, i) ((at) + (i / 3 - 1) * TILE_WIDTH + i % 3 - 1)

/* In 8-bit codes. The colours of RGB are taken less luma. */
vec4
high_pass (int at)
{
  vec4 sum = vec4 (0.0);

  [[unroll]] for (int i = 0; i < 9; i++)
    sum += float (i == 4 ? NIS_HIGH_PASS_CENTRE : i % 2 == 1 ? NIS_HIGH_PASS_SIDE : 1) * LOAD (samples, TILE_AREA, AROUND (at, i));
  if (IS_RGB)
    sum.yzw -= sum.x;
  sum /= float (NIS_HIGH_PASS_DIVISOR << (DEPTH (INPUT_PACKING) - 8));
  return vec4 (sum.x, sum.yzw - clamp (sum.yzw, -NIS_CHROMA_DEAD_ZONE, NIS_CHROMA_DEAD_ZONE));
}

/* The slope of least squares, times the correlation. */
vec3
regress (int at)
{
  vec4 variances = 9.0 * vec4 (NIS_LUMA_VARIANCE_FLOOR, vec3 (NIS_CHROMA_VARIANCE_FLOOR));
  vec3 covariances = vec3 (0.0);

  [[unroll]] for (int i = 0; i < 9; i++) {
    const vec4 details = LOAD (high_passed, TILE_AREA, AROUND (at, i));

    variances += details * details;
    covariances += details.x * details.yzw;
  }

  const vec3 correlations = abs (covariances) * inversesqrt (variances.x * variances.yzw);

  return clamp (float (IS_RGB) + NIS_CHROMA_GAIN / variances.x * covariances * correlations, -NIS_MAX_CHROMA_SLOPE, NIS_MAX_CHROMA_SLOPE);
}

void
smooth_across (ivec2 tile)
{
  const ivec2 own = ivec2 (gl_LocalInvocationID.xy), position = position_of (first_own_pixel ());
  const int left = first_tap_of (position).x - tile.x;

  for (int y = own.y; y < tile_size.y; y += GROUP_HEIGHT) {
    vec4 sum = vec4 (0.0);

    [[unroll]] for (int i = 0; i < NIS_TAPS; i++)
      sum += banks[taps_of (position.x) + i].x * LOAD (samples, TILE_AREA, y * TILE_WIDTH + left + i);
    STORE (smoothed, SMOOTHED_AREA, y * BLOCK_WIDTH + own.x, sum);
  }
}

vec3
interpolate_slopes (ivec2 position, ivec2 tile)
{
  const int at = flatten ((position >> NIS_FRACTION_BITS) - tile, TILE_WIDTH);
  const vec2 t = vec2 (position & (NIS_FRACTION_ONE - 1)) / NIS_FRACTION_ONE;

#define SLOPES(offset) LOAD (slopes, TILE_AREA, at + offset).yzw
  return mix (mix (SLOPES (0), SLOPES (1), t.x), mix (SLOPES (TILE_WIDTH), SLOPES (TILE_WIDTH + 1), t.x), t.y);
}

void
main ()
{
  const ivec2 tile = first_tap_of (position_of (block_origin ()));

  [[dont_unroll]] EACH_INDEX (i, count_within (0)) {
    const ivec2 pixel = tile + unflatten (i, tile_size.x);
    const float luma = read_ref (small_plane, SMALL_PACKING, NIS_SMALL_LUMA, clamp (pixel, ivec2 (0), in_length - 1)).x;

    STORE (samples, TILE_AREA, place_within (i, 0), vec4 (luma, read_bled (pixel).rgb));
  }
  barrier ();
  smooth_across (tile);
  EACH_INDEX (i, count_within (1))
    STORE (high_passed, TILE_AREA, place_within (i, 1), high_pass (place_within (i, 1)));
  barrier ();
  EACH_INDEX (i, count_within (2))
    STORE (slopes, TILE_AREA, place_within (i, 2), vec4 (0.0, regress (place_within (i, 2))));
  barrier ();

  EACH_OWN_PIXEL (pixel) {
    const ivec2 position = position_of (pixel);
    const int at = (first_tap_of (position).y - tile.y) * BLOCK_WIDTH + int (gl_LocalInvocationID.x);
    vec4 plain = vec4 (0.0);

    [[unroll]] for (int i = 0; i < NIS_TAPS; i++)
      plain += banks[taps_of (position.y) + i].x * LOAD (smoothed, SMOOTHED_AREA, at + i * BLOCK_WIDTH);

    const float detail = read_ref (large_plane, LARGE_PACKING, NIS_LARGE_LUMA, pixel).x - plain.x;

    write_pixel (pixel, vec4 (plain.yzw + interpolate_slopes (position, tile) * detail, interpolate_from (input_plane, INPUT_PACKING, position).a));
  }
}
