/* SPDX-License-Identifier: MIT */

/* Finds the flat pieces under a block: see core/neural/constants.h. */

const ivec2 PIECE = ivec2 (NIS_PIECE_WIDTH, NIS_PIECE_HEIGHT);
const int PIECES_ACROSS = AREA_WIDTH / NIS_PIECE_WIDTH;
const int N_PIECES = PIECES_ACROSS * (AREA_HEIGHT / NIS_PIECE_HEIGHT);

/* The bits of floats, which for positive ones are in the same order. */
shared uint activities[N_PIECES];

/* The caller owes a barrier after each of these two. */
void
clear_activities ()
{
  if (gl_LocalInvocationIndex < N_PIECES)
    activities[gl_LocalInvocationIndex] = 0;
}

/* An invocation takes one column of a piece and its margin. */
void
measure_pieces ()
{
  const ivec2 area = PIECE + 2 * NIS_PIECE_MARGIN;

  EACH_INDEX (i, N_PIECES * area.x) {
    const ivec2 column_and_piece = unflatten (i, area.x);
    const uint piece = column_and_piece.y;
    const ivec2 corner = ivec2 (piece % PIECES_ACROSS, piece / PIECES_ACROSS) * PIECE - NIS_PIECE_MARGIN;
    const int top = level_index (corner) + column_and_piece.x;
    float straight = 0.0, laplacian = 0.0;

    [[unroll]] for (int y = 0; y < area.y; y++) {
      const int at = top + y * TILE_WIDTH;
      const vec2 differences = vec2 (tile.levels[at - 1] + tile.levels[at + 1], tile.levels[at - TILE_WIDTH] + tile.levels[at + TILE_WIDTH]) - 2.0 * tile.levels[at];

      straight = max (straight, max (abs (differences.x), abs (differences.y)));
      laplacian = max (laplacian, abs (differences.x + differences.y));
    }
    atomicMax (activities[piece], floatBitsToUint (max (straight, NIS_LAPLACIAN_WEIGHT * laplacian)));
  }
}

/* The share of its correction that a piece gets. */
float
fade_in (uint activity)
{
  const float limit = flat_limit * max (LEVELS_IN_CODE, least_step) / max (tuning.correction, 1.0);

  return clamp ((uintBitsToFloat (activity) - limit) / (limit * NIS_FADE_LENGTH), 0.0, 1.0);
}

bool
is_all_flat ()
{
  uint most = 0;

  [[unroll]] for (int i = 0; i < N_PIECES; i++)
    most = max (most, activities[i]);
  return fade_in (most) == 0.0;
}

/* For an input pixel of the block's area. */
float
share_at (ivec2 own)
{
  const uvec2 piece = uvec2 (own) / uvec2 (PIECE);

  return fade_in (activities[piece.y * PIECES_ACROSS + piece.x]);
}
