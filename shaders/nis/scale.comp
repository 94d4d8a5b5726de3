/* SPDX-License-Identifier: MIT */

/* The scaler, for luma or for RGB. */

#version 450
#extension GL_GOOGLE_include_directive : require

#include "common.glsl"
#include "detail.glsl"
#include "taps.glsl"

/* Only the two middle taps have their weights read. */
const int MAP_WIDTH = TILE_WIDTH - (NIS_TAPS - 2);
const int MAP_HEIGHT = TILE_HEIGHT - (NIS_TAPS - 2);

shared uint edge_map[MAP_WIDTH * MAP_HEIGHT];
/* The horizontal half of the plain filter, which a column's outputs share. */
shared float smoothed[BLOCK_WIDTH * TILE_HEIGHT];
/* Neighbours read different phases, which shared memory serves best. The spare entry gives this
 * array another type than the buffer's banks: glslang 12 would share theirs, with an ArrayStride
 * that Vulkan forbids in shared memory. */
shared real2 taps[NIS_PHASES * NIS_TAPS + 1];
/* A block where no pixel needed alpha bleeding can skip the test when it reads the colour. */
shared uint n_bled;

void
map_edges ()
{
  const ivec2 size = tile_size - (NIS_TAPS - 2);

  EACH_INDEX (i, size.x * size.y) {
    const ivec2 at = unflatten (i, size.x), pixel = at + NIS_CENTRE_TAP;

    edge_map[at.y * MAP_WIDTH + at.x] = packSnorm2x16 (edge_weights (pixel.y * TILE_WIDTH + pixel.x));
  }
}

void
smooth_column (int first_tap, int position)
{
  const ivec2 own = ivec2 (gl_LocalInvocationID.xy);

  for (int y = own.y; y < tile_size.y; y += GROUP_HEIGHT) {
    float sum = 0.0;

    [[unroll]] for (int i = 0; i < NIS_TAPS; i++)
      sum += float (taps[taps_of (position) + i].x) * luma_tile[y * TILE_WIDTH + first_tap + i];
    smoothed[y * BLOCK_WIDTH + own.x] = sum;
  }
}

/* For 0, 45, 90 and 135 degrees. */
vec4
mapped_weights (int at)
{
  const vec2 weights = unpackSnorm2x16 (edge_map[at]);

  return max (vec4 (weights, -weights), 0.0);
}

float
filter_line (real samples[NIS_TAPS], int position)
{
  const int first = taps_of (position);
  const bool is_late = first > NIS_PHASES / 2 * NIS_TAPS;
  const real centre = samples[NIS_CENTRE_TAP];

  /* Differences save a product, and are small enough for half floats. */
#define TERM(i) taps[first + i] * (samples[i] - centre)
  const real2 sums = TERM (0) + TERM (1) + TERM (3) + TERM (4) + TERM (5);

#define NEAREST(i) is_late ? samples[i + 1] : samples[i]
  return float (centre) + (sums.x + detail (sums.y, centre + sums.x, FIVE (NEAREST)));
}

float
as_float (int fraction)
{
  return float (fraction) / NIS_FRACTION_ONE;
}

real
between (int from, int to, float t)
{
  return luma_tile[from] + (luma_tile[to] - luma_tile[from]) * real (t);
}

/* @window is the index in the tile of the first tap, and the steps are indices
 * too, so that one function serves two directions. */
float
filter_axis (int window, int step_along, int step_aside, int along, int aside)
{
  const int first = window + NIS_CENTRE_TAP * step_aside;

#define ON_AXIS(i) between (first + i * step_along, first + i * step_along + step_aside, as_float (aside))
  return filter_line (SIX (ON_AXIS), along);
}

float
filter_diagonal (int window, int row_step, ivec2 fraction)
{
  const int diagonal_step = row_step + 1;
  const int along = fraction.x + fraction.y;
  const float aside = 0.5 * as_float (fraction.x - fraction.y);
  const int neighbour = aside >= 0.0 ? 1 - row_step : row_step - 1;

#define CORNER(k) window + (k + 1) * diagonal_step
#define ON_PIXEL(k) between (CORNER (k), CORNER (k) + neighbour, abs (aside))
#define IN_CELL(k) between (CORNER (k) + row_step, CORNER (k) + 1, 0.5 + aside)
  const real diagonal[] = real[](ON_PIXEL (0), IN_CELL (0), ON_PIXEL (1), IN_CELL (1), ON_PIXEL (2), IN_CELL (2), ON_PIXEL (3));

#define ON_DIAGONAL(i) along < NIS_FRACTION_ONE ? diagonal[i] : diagonal[i + 1]
  return filter_line (SIX (ON_DIAGONAL), along);
}

float
scale_luma (ivec2 first_tap, ivec2 fraction)
{
  const int window = first_tap.y * TILE_WIDTH + first_tap.x;
  const int mapped = first_tap.y * MAP_WIDTH + first_tap.x;
  const vec4 upper = mix (mapped_weights (mapped), mapped_weights (mapped + 1), as_float (fraction.x));
  const vec4 lower = mix (mapped_weights (mapped + MAP_WIDTH), mapped_weights (mapped + MAP_WIDTH + 1), as_float (fraction.x));
  const vec4 weights = mix (upper, lower, as_float (fraction.y));
  float base = 0.0;

  [[unroll]] for (int i = 0; i < NIS_TAPS; i++)
    base += float (taps[taps_of (fraction.y) + i].x) * smoothed[(first_tap.y + i) * BLOCK_WIDTH + gl_LocalInvocationID.x];

  float result = base;

  if (weights[0] > 0.0)
    result += weights[0] * (filter_axis (window, TILE_WIDTH, 1, fraction.y, fraction.x) - base);
  if (weights[2] > 0.0)
    result += weights[2] * (filter_axis (window, 1, TILE_WIDTH, fraction.x, fraction.y) - base);
  if (weights[1] > 0.0)
    result += weights[1] * (filter_diagonal (window, TILE_WIDTH, fraction) - base);
  if (weights[3] > 0.0) {
    /* 135 degrees is 45 degrees upside down. */
    const int last_row = window + (NIS_TAPS - 1) * TILE_WIDTH;
    const ivec2 flipped = ivec2 (fraction.x, NIS_FRACTION_ONE - fraction.y);

    result += weights[3] * (filter_diagonal (last_row, -TILE_WIDTH, flipped) - base);
  }
  return result + CENTRE;
}

void
main ()
{
  const ivec2 tile = first_tap_of (position_of (block_origin ()));

  for (uint i = gl_LocalInvocationIndex; i < NIS_PHASES * NIS_TAPS; i += GROUP_SIZE)
    taps[i] = real2 (banks[i]);
  if (BLEEDS && gl_LocalInvocationIndex == 0)
    n_bled = 0;
  load_luma_tile (tile, tile_size);
  barrier ();
  if (has_bled)
    atomicAdd (n_bled, 1);

  const ivec2 first_position = position_of (first_own_pixel ());

  map_edges ();
  smooth_column (first_tap_of (first_position).x - tile.x, first_position.x);
  barrier ();

  EACH_OWN_PIXEL (pixel) {
    const ivec2 position = ivec2 (first_position.x, position_of (pixel).y);
    const float luma = scale_luma (first_tap_of (position) - tile, position & (NIS_FRACTION_ONE - 1));
    const vec4 colour = BLEEDS && n_bled > 0 ? interpolate_bled (position) : interpolate_from (input_plane, INPUT_PACKING, position);

    write_pixel (pixel, with_luma (colour, luma));
    /* With no loop left, nothing waits in registers for the next pixel. */
    if (BLOCK_HEIGHT == GROUP_HEIGHT)
      break;
  }
}
