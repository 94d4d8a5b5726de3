/* SPDX-License-Identifier: MIT */

/* Removes a codec's blocks, ringing and bands, from one channel after the other. An invocation has
 * four samples of a row. */

#version 450
#extension GL_GOOGLE_include_directive : require

#include "common.glsl"
#include "repair/channels.glsl"

/* All of a value up to half the threshold, and none of it from the threshold on. */
vec4
small_part (vec4 values, float threshold)
{
  const vec4 room = max (threshold - abs (values), 0.0);

  return clamp (values, -room, room);
}

#include "repair/deblock.glsl"
#include "repair/deband.glsl"

/* What each channel of an invocation's samples changes by, in 8-bit codes as half floats. V3D has no
 * registers to hold them beside a DCT. Deep codes keep their lowest bits this way too. */
const int COLOURS = CHANNELS (INPUT_PACKING) == 4 ? 3 : CHANNELS (INPUT_PACKING);
shared uvec2 changes[COLOURS * GROUP_SIZE];
#define OWN_CHANGES(colour) changes[(colour) * GROUP_SIZE + gl_LocalInvocationIndex]

vec4
load_changes (int colour)
{
  return vec4 (unpackHalf2x16 (OWN_CHANGES (colour).x), unpackHalf2x16 (OWN_CHANGES (colour).y));
}

void
store_changes (int colour, vec4 values)
{
  OWN_CHANGES (colour) = uvec2 (packHalf2x16 (values.xy), packHalf2x16 (values.zw));
}

void
repair (int colour)
{
  const int index = first_channel + colour;

  store_changes (colour, vec4 (0.0));
  load_samples (index);
  smooth_cells_across (index, 2.0 * channels[index].band_limit);
  barrier ();
  smooth_cells_down (2.0 * channels[index].band_limit);
  [[dont_unroll]] for (int lattice = 0; lattice < NIS_LATTICES; lattice++) {
    const vec4 artefacts = filter_lattice (2 * lattice, channels[index].threshold);

    store_changes (colour, load_changes (colour) - artefacts);
  }

  const vec4 own = load_own_samples ();

  store_changes (colour, deband (own + load_changes (colour), 2.0 * channels[index].band_limit, channels[index].dither) - own);
  barrier ();
}

void
main ()
{
  [[dont_unroll]] for (int colour = 0; colour < COLOURS; colour++)
    repair (colour);

  [[dont_unroll]] for (int x = 0; x < 4; x++) {
    const ivec2 pixel = block_origin () + ivec2 (gl_LocalInvocationID.xy) * ivec2 (4, 1) + ivec2 (x, 0);

#define CHANGE(colour) (colour < COLOURS ? unpackHalf2x16 (x < 2 ? OWN_CHANGES (colour).x : OWN_CHANGES (colour).y)[x & 1] : 0.0)
    if (all (lessThan (pixel, out_length)))
      write_pixel (pixel, round (read_pixel (pixel)) + CODES_IN_BYTE * vec4 (CHANGE (0), CHANGE (1), CHANGE (2), 0.0));
  }
}
