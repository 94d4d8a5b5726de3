/* SPDX-License-Identifier: MIT */

/* Removes bands. Where the cells all around a sample are flat, it is drawn towards their smoothed
 * means, and dithered. A vec2 here is a mean in 8-bit codes, and a flatness from 0 to 1. */

layout (binding = NIS_BINDING_CELLS, std430) restrict readonly buffer Cells
{
  uint cells[];
};

/* The block's cells and one more all round, and the rows that those are smoothed with. */
const int CELLS_ACROSS = BLOCK_WIDTH / NIS_CELL + 2, CELLS_DOWN = BLOCK_HEIGHT / NIS_CELL + 2;
const int SMOOTHED_DOWN = CELLS_DOWN + 2 * NIS_DEBAND_REACH;

/* The first has also the least flatness of a cell and those beside it. */
shared float smoothed_across[3 * CELLS_ACROSS * SMOOTHED_DOWN];
shared vec2 smoothed[CELLS_ACROSS * CELLS_DOWN];

vec2
read_cell (int index, ivec2 cell)
{
  const Channel channel = channels[index];
  const ivec2 inside = clamp (cell, ivec2 (0), ivec2 (channel.cells_across, channel.cells_down) - 1);
  const uint word = cells[channel.first_cell + flatten (inside, channel.cells_across)];
  const float most = 2.0 * NIS_FLAT_ACTIVITY * NIS_REPAIR_CODE * channel.band_limit;

  return vec2 (float (word & 0xffffu) / NIS_MEAN_CODE, clamp ((most - float (word >> NIS_ACTIVITY_SHIFT)) * (2.0 / max (most, 1.0)), 0.0, 1.0));
}

/* A box filter takes the cells in pairs, so that a ramp stays as it is, and leaves out any pair that
 * is not flat, or that lies across an edge. */
float
weigh_pair (float own, vec2 before, vec2 after, float limit)
{
  return small_part (vec4 (before.x + after.x - 2.0 * own), limit).x * min (before.y, after.y) / (2 * NIS_DEBAND_REACH + 1);
}

/* Each of these two owes a barrier. */
void
smooth_cells_across (int channel, float limit)
{
  [[dont_unroll]] EACH_INDEX (i, CELLS_ACROSS * SMOOTHED_DOWN) {
    const ivec2 cell = block_origin () / NIS_CELL - ivec2 (1, 1 + NIS_DEBAND_REACH) + unflatten (i, CELLS_ACROSS);
    const vec2 own = read_cell (channel, cell);
    float mean = own.x, least = own.y;

    [[dont_unroll]] for (int x = 1; x <= NIS_DEBAND_REACH; x++) {
      const vec2 before = read_cell (channel, cell - ivec2 (x, 0)), after = read_cell (channel, cell + ivec2 (x, 0));

      mean += weigh_pair (own.x, before, after, limit);
      least = x == 1 ? min (least, min (before.y, after.y)) : least;
    }
    smoothed_across[3 * i] = mean;
    smoothed_across[3 * i + 1] = own.y;
    smoothed_across[3 * i + 2] = least;
  }
}

/* A cell is only as flat as the least of its neighbours, or their means would show in it. */
void
smooth_cells_down (float limit)
{
#define BELOW(y, part) smoothed_across[3 * (i + (NIS_DEBAND_REACH + (y)) * CELLS_ACROSS) + part]
  [[dont_unroll]] EACH_INDEX (i, CELLS_ACROSS * CELLS_DOWN) {
    float mean = BELOW (0, 0);

    [[unroll]] for (int y = 1; y <= NIS_DEBAND_REACH; y++)
      mean += weigh_pair (BELOW (0, 0), vec2 (BELOW (-y, 0), BELOW (-y, 1)), vec2 (BELOW (y, 0), BELOW (y, 1)), limit);
    smoothed[i] = vec2 (mean, min (BELOW (0, 2), min (BELOW (-1, 2), BELOW (1, 2))));
  }
}

/* Bayer's matrix of 8x8, from -1/2 to just under 1/2. */
vec4
dither_at (ivec4 x, int y)
{
  const ivec4 both = x ^ y;
  const ivec4 rank = (both & 1) << 5 | (both & 2) << 2 | (both & 4) >> 1 | ((y & 1) << 4 | (y & 2) << 1 | (y & 4) >> 2);

  return vec4 (rank - 32) / 64.0;
}

/* This invocation's four samples lie between the same cells. */
vec4
deband (vec4 values, float limit, float dither)
{
  const ivec2 own = ivec2 (gl_LocalInvocationID.xy) * ivec2 (4, 1), place = own + NIS_CELL / 2;
  const int at = flatten (place / NIS_CELL, CELLS_ACROSS);
  const vec2 t = (vec2 (place % NIS_CELL) + 0.5) / NIS_CELL;
  const vec2 left = mix (smoothed[at], smoothed[at + CELLS_ACROSS], t.y);
  const vec2 rise = mix (smoothed[at + 1], smoothed[at + CELLS_ACROSS + 1], t.y) - left;
  const vec4 shares = t.x + vec4 (0.0, 1.0, 2.0, 3.0) / NIS_CELL;
  const vec4 band = small_part (values - (left.x + shares * rise.x), limit);

  /* The small share keeps a flat area's lowest dither from rounding down. */
  return values + (left.y + shares * rise.y) * (dither * (dither_at (own.x + ivec4 (0, 1, 2, 3), own.y) + 1.0 / 128.0) - band);
}
