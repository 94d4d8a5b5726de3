/* SPDX-License-Identifier: MIT */

/* The shape of a network, its memory and its numbers. */

#include "core/neural/constants.h"

/* Of features: 1, 2 or 4. */
layout (constant_id = NIS_SPEC_GROUPS) const int GROUPS = 2;
layout (constant_id = NIS_SPEC_LAYERS) const int LAYERS = 6;
layout (constant_id = NIS_SPEC_IS_TEMPORAL) const bool IS_TEMPORAL = false;

/* The input pixels under a block. The tile has LAYERS more on each side. */
const int AREA_WIDTH = BLOCK_WIDTH / 2, AREA_HEIGHT = BLOCK_HEIGHT / 2;

/* Of the features, in pixels. */
const int STRIDE = TILE_WIDTH - 2;
/* The words of the first layer's output, and of the last one's input. */
const int FIRST_FEATURES = STRIDE * (TILE_HEIGHT - 2) * GROUPS, LAST_FEATURES = STRIDE * (AREA_HEIGHT + 2) * GROUPS;

/* For a pixel's colour, or 0 if the output is luma alone. */
layout (constant_id = NIS_SPEC_COLOUR_WORDS) const int COLOUR_WORDS = 0;
const int N_COLOURS = (AREA_WIDTH + 2) * (AREA_HEIGHT + 2), END_OF_COLOURS = LAST_FEATURES + COLOUR_WORDS * N_COLOURS;

/* The words are read most, and come first so that their offsets fit in an instruction. */
struct Tile {
  /* Features by pixel and then by group, with a byte for each; and later the colours too. */
  uint words[FIRST_FEATURES > END_OF_COLOURS ? FIRST_FEATURES : END_OF_COLOURS];
  /* Luma in the network's scale, but not yet rounded to it. */
  float levels[TILE_WIDTH * TILE_HEIGHT];
};

shared Tile tile;

/* Tables in vulkan/neural/tables.c, which also gives the order of the numbers. NVIDIA reads uniforms
 * much faster than storage, but only the weights as bytes are few enough. */
#if INTEGER_DOT
const int N_NUMBERS = (2 + NIS_LAYER_TAPS) * GROUPS + (2 + NIS_LAYER_TAPS * GROUPS) * ((LAYERS - 2) * GROUPS + 1) +
    (IS_TEMPORAL ? 2 + 3 * NIS_LAYER_TAPS * GROUPS : 0);

layout (binding = NIS_BINDING_WEIGHTS, std140) uniform Tables
#else
#define N_NUMBERS

layout (binding = NIS_BINDING_TABLES, std430) restrict readonly buffer Tables
#endif
{
  /* The limit is in the picture's codes, or in steps of this many levels if those are larger. */
  float flat_limit, least_step;
  ivec4 numbers[N_NUMBERS];
};

ivec2
area_origin ()
{
  return block_origin () >> 1;
}
