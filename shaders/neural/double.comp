/* SPDX-License-Identifier: MIT */

/* Doubles luma with a network. Each sample is fetched once, and all the layers stay in shared
 * memory. */

#version 450
#extension GL_GOOGLE_include_directive : require
#if INTEGER_DOT
#extension GL_EXT_spirv_intrinsics : require
#endif

#define CURRENT_ACCESS readonly
#include "common.glsl"
#include "luma.glsl"
#include "neural/network.glsl"
#include "neural/samples.glsl"
#include "neural/pieces.glsl"
#include "neural/history.glsl"
#include "neural/layers.glsl"
#include "neural/colours.glsl"

const int ROWS_EACH = (AREA_HEIGHT + GROUP_HEIGHT - 1) / GROUP_HEIGHT;

/* An invocation's pixels lie under each other, so that they share most of the plain filter. */
void
write_column (bool skips)
{
  const ivec2 top = ivec2 (gl_LocalInvocationID.xy) * ivec2 (1, ROWS_EACH);
  const ivec2 size = min (in_length - area_origin (), ivec2 (AREA_WIDTH, AREA_HEIGHT));

  if (any (greaterThanEqual (top, size)))
    return;

  start_window (top);
  [[unroll]] for (int row = 0; row < ROWS_EACH; row++) {
    const ivec2 own = top + ivec2 (0, row);

    if (own.y >= size.y)
      return;

    const float share = share_at (own);
    vec4 corrections = vec4 (0.0);

    /* Both tests give the same pixels. The first saves V3D a register that it lacks. */
    if (IS_TEMPORAL ? share > 0.0 || is_timed == 1 : !skips)
      corrections = find_corrections (own);

    const vec4 plain = filter_plainly (own);

    /* Sharpness would build up there. */
    if (IS_TEMPORAL)
      write_history (area_origin () + own, plain + share * corrections);
    write_quad (own, (plain + share * tuning.correction * corrections) / LEVELS_IN_CODE);
  }
}

void
main ()
{
  clear_activities ();
  load_levels ();
  barrier ();
  measure_pieces ();
  barrier ();

  /* A flat piece gets none of its correction either way. */
  const bool skips = is_timed != 1 && is_all_flat ();

  if (!skips)
    find_features ();
  if (COLOUR_WORDS > 0) {
    load_colours ();
    barrier ();
  }
  write_column (skips);
}
