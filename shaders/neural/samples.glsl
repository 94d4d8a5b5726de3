/* SPDX-License-Identifier: MIT */

/* The tile of luma in shared memory, and the plain filter. The shader declares the tile and the area
 * that it surrounds. */

const int MARGIN = (TILE_WIDTH - AREA_WIDTH) / 2;

#define LEVELS_IN_CODE (float (1 << NIS_NETWORK_BITS) / float (1 << DEPTH (INPUT_PACKING)))

/* A history has codes of 8 bits. */
const float LEVELS_IN_BYTE = 1 << (NIS_NETWORK_BITS - 8);

uint
pack_bytes (uvec4 values)
{
  const uvec4 bytes = values & 255u;

  return bytes.x ^ bytes.y << 8 ^ bytes.z << 16 ^ bytes.w << 24;
}

vec4
unpack_bytes (uint word)
{
  return vec4 (uvec4 (word) >> uvec4 (0, 8, 16, 24) & 255u);
}

float
read_level (ivec2 pixel)
{
  return level_of (round (read_bled (pixel))) * LEVELS_IN_CODE;
}

float
network_sample (int index)
{
  return !IS_LINEAR && DEPTH (INPUT_PACKING) <= NIS_NETWORK_BITS ? tile.levels[index] : floor (tile.levels[index] + 0.5);
}

/* The caller owes a barrier. */
void
load_levels ()
{
  EACH_INDEX (i, TILE_WIDTH * TILE_HEIGHT)
    tile.levels[i] = read_level (area_origin () - MARGIN + unflatten (i, TILE_WIDTH));
}

/* Of an input pixel of the block's area. */
int
level_index (ivec2 own)
{
  return (own.y + MARGIN) * TILE_WIDTH + own.x + MARGIN;
}

/* Along an axis, for the second of a pixel's two outputs. The first's are the same backwards. */
#define PLAIN_TAP(i) layout (constant_id = NIS_SPEC_PLAIN_TAPS + i) const int PLAIN_TAP_##i = 0
PLAIN_TAP (0); PLAIN_TAP (1); PLAIN_TAP (2); PLAIN_TAP (3); PLAIN_TAP (4); PLAIN_TAP (5);

/* Both outputs, from seven values around the pixel. Taps that are 0 cost nothing. With ?: in the
 * place of mix(), SwiftShader would never finish compiling all those branches. */
#define WEIGH(i, value) mix (float (PLAIN_TAP_##i) / NIS_BANK_ONE * value, 0.0, PLAIN_TAP_##i == 0)
#define FILTER(at) vec2 ( \
    WEIGH (5, at (0)) + WEIGH (4, at (1)) + WEIGH (3, at (2)) + WEIGH (2, at (3)) + WEIGH (1, at (4)) + WEIGH (0, at (5)), \
    WEIGH (0, at (1)) + WEIGH (1, at (2)) + WEIGH (2, at (3)) + WEIGH (3, at (4)) + WEIGH (4, at (5)) + WEIGH (5, at (6)))

/* The latest rows that this invocation has filtered across, oldest first. */
vec2 window[NIS_TAPS + 1];

/* Adds the row of @own. */
void
slide_window (ivec2 own)
{
#define IN_ROW(x) tile.levels[level_index (own) + x - NIS_TAPS / 2]
  window = vec2[](window[1], window[2], window[3], window[4], window[5], window[6], FILTER (IN_ROW));
}

/* Leaves the window as the pixel above @own would. */
void
start_window (ivec2 own)
{
  window = vec2[](vec2 (0.0), vec2 (0.0), vec2 (0.0), vec2 (0.0), vec2 (0.0), vec2 (0.0), vec2 (0.0));
  [[unroll]] for (int row = -NIS_TAPS / 2; row < NIS_TAPS / 2; row++)
    slide_window (own + ivec2 (0, row));
}

/* Moves the window down to @own, and returns that pixel's upper two outputs and its lower two. */
vec4
filter_plainly (ivec2 own)
{
  slide_window (own + ivec2 (0, NIS_TAPS / 2));

#define LEFT(row) window[row].x
#define RIGHT(row) window[row].y
  return vec4 (FILTER (LEFT), FILTER (RIGHT)).xzyw;
}
