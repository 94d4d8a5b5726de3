/* SPDX-License-Identifier: MIT */

/* Finds the flat pieces under a block: see core/neural/constants.h. */

const ivec2 PIECE = ivec2 (NIS_PIECE_WIDTH, NIS_PIECE_HEIGHT);

/* The bits of floats, which for positive ones are in the same order. */
shared uint activities[NIS_MAX_BLOCK_PIECES];

ivec2
first_piece ()
{
  return block_origin () / 2 / PIECE;
}

ivec2
count_pieces ()
{
  const ivec2 last = min (block_origin () + ivec2 (BLOCK_WIDTH, BLOCK_HEIGHT), out_length) - 1;

  return last / 2 / PIECE - first_piece () + 1;
}

/* In codes. */
float
measure_pixel (ivec2 pixel)
{
  vec2 differences = vec2 (0.0);

  /* The pixel itself, those beside it, and those above and below. */
  [[dont_unroll]] for (int i = 0; i < 5; i++) {
    const ivec2 axis = ivec2 (i == 1 || i == 2, i > 2);

    differences += level_of (read_bled (pixel + axis * (i % 2 * 2 - 1))) * (i == 0 ? vec2 (-2.0) : vec2 (axis));
  }
  return max (max (abs (differences.x), abs (differences.y)), NIS_LAPLACIAN_WEIGHT * abs (differences.x + differences.y));
}

/* The whole group calls this. It returns the most activity of any piece. */
float
measure_pieces ()
{
  const ivec2 count = count_pieces (), area = PIECE + 2 * NIS_PIECE_MARGIN;
  const int size = area.x * area.y;
  uint most = 0;

  if (gl_LocalInvocationIndex < NIS_MAX_BLOCK_PIECES)
    activities[gl_LocalInvocationIndex] = 0;
  barrier ();
  [[dont_unroll]] for (int i = int (gl_LocalInvocationIndex); i < count.x * count.y * size; i += GROUP_SIZE) {
    const int index = i / size;
    const ivec2 corner = (first_piece () + ivec2 (index % count.x, index / count.x)) * PIECE - NIS_PIECE_MARGIN;

    atomicMax (activities[index], floatBitsToUint (measure_pixel (corner + ivec2 (i % area.x, i % size / area.x))));
  }
  barrier ();
  [[dont_unroll]] for (int i = 0; i < count.x * count.y; i++)
    most = max (most, activities[i]);
  return uintBitsToFloat (most);
}

/* Of the piece that holds that input pixel. */
float
activity_at (ivec2 pixel)
{
  const ivec2 piece = pixel / PIECE - first_piece ();

  return uintBitsToFloat (activities[piece.y * count_pieces ().x + piece.x]);
}

/* The share of its correction that a piece gets. */
float
fade_in (float activity, float flat_limit)
{
  const float limit = flat_limit * float (1 << max (DEPTH (INPUT_PACKING) - NIS_NETWORK_BITS, 0)) / max (tuning.correction, 1.0);

  return clamp ((activity - limit) / (limit * NIS_FADE_LENGTH), 0.0, 1.0);
}
