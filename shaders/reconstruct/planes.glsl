/* SPDX-License-Identifier: MIT */

/* The planes between the steps, and the history. Each plane has a word for each pixel, and a
 * colour takes two, with room for a fourth value. */

/* The planes of the work buffer. Later steps use SAMPLE and CLAMPED again, for the filtered
 * irradiance and then for the remodulated colour. */
const int INVERSE_DEPTH = 0;
/* With whether the sample is valid. */
const int NORMAL = 1;
const int ALBEDO_AND_SLOPE = 2;
/* With the slip, and after reprojection with the neighbour whose motion is dilated. */
const int ALBEDO = 3;
/* With the reactive mask. */
const int SAMPLE = 5;
const int MOTION = 7;
/* With the process noise. */
const int CLAMPED = 9;
/* With the history length. */
const int REPROJECTED = 11;
/* With the change of albedo. */
const int RESIDUAL = 13;
const int REJECTION_AND_LUMA = 14;
/* With the gloss. */
const int HIGHLIGHT = 15;

/* The planes of the irradiance history. The colour history, with its weight, comes after them. */
const int HISTORY_IRRADIANCE = 0;
const int HISTORY_ALBEDO_AND_DEPTH = 2;
const int HISTORY_LUMA_AND_NORMAL = 3;
const int HISTORY_PEAK = 4;
const int HISTORY_MOTION = 5;

layout (binding = NIS_BINDING_WORK, std430) restrict buffer Work
{
  uint work[];
};

#ifndef NO_PREVIOUS
layout (binding = NIS_BINDING_PREVIOUS, std430) restrict readonly buffer Previous
{
  uint previous[];
};
#endif

layout (binding = NIS_BINDING_CURRENT, std430) restrict buffer Current
{
  uint current[];
};

bool
is_inside (ivec2 pixel)
{
  return all (lessThan (uvec2 (pixel), uvec2 (in_length)));
}

/* These two repeat the edges. */
int
word_of (int plane, ivec2 pixel)
{
  const ivec2 inside = clamp (pixel, ivec2 (0), in_length - 1);

  return plane * (in_length.x * in_length.y) + flatten (inside, in_length.x);
}

int
colour_word_of (ivec2 pixel)
{
  const ivec2 inside = clamp (pixel, ivec2 (0), out_length - 1);

  return NIS_IRRADIANCE_WORDS * in_length.x * in_length.y + NIS_COLOUR_WORDS * flatten (inside, out_length.x);
}

uint
to_uf16 (float value)
{
  return (floatBitsToUint (clamp (value, NIS_UF16_MIN, NIS_UF16_MAX)) - (NIS_UF16_BIAS - 0x800u)) >> 12;
}

uint
pack_uf16 (vec2 values)
{
  return to_uf16 (values.x) | to_uf16 (values.y) << 16;
}

vec2
unpack_uf16 (uint word)
{
  return uintBitsToFloat ((uvec2 (word << 12, word >> 4) & NIS_UF16_MASK) | NIS_UF16_BIAS);
}

#define WORD(words, plane, pixel) words[word_of (plane, pixel)]
#define FLOAT(words, plane, pixel) uintBitsToFloat (WORD (words, plane, pixel))
#define PAIR(words, plane, pixel) (unpack_uf16 (WORD (words, plane, pixel)) * NIS_UF16_RANGE)
#define FOUR(words, plane, pixel) vec4 (PAIR (words, plane, pixel), PAIR (words, plane + 1, pixel))
#define COLOUR(words, pixel) \
  vec4 (unpack_uf16 (words[colour_word_of (pixel)]), unpack_uf16 (words[colour_word_of (pixel) + 1]))

uint
pack_pair (vec2 values)
{
  return pack_uf16 (values / NIS_UF16_RANGE);
}

void
put_four (int plane, ivec2 pixel, vec4 values)
{
  WORD (work, plane, pixel) = pack_pair (values.xy);
  WORD (work, plane + 1, pixel) = pack_pair (values.zw);
}

float
luma_of (vec3 colour)
{
  return dot (colour, vec3 (0.25, 0.5, 0.25));
}

vec2
motion_at (ivec2 pixel)
{
  return vec2 (FLOAT (work, MOTION, pixel), FLOAT (work, MOTION + 1, pixel));
}

/* The nine around a pixel are numbered by rows. */
ivec2
neighbour (int index)
{
  const int row = index * 11 >> 5;

  return ivec2 (index - 3 * row, row) - 1;
}

vec2
dilated_motion_at (ivec2 pixel)
{
  return motion_at (pixel + neighbour (int (PAIR (work, ALBEDO + 1, pixel).y + 0.5)));
}

float
speed_factor_of (vec2 motion)
{
  const float speed = abs (motion.x) + abs (motion.y);

  return speed / (speed + NIS_SPEED_KNEE);
}

float
by_gloss (ivec2 pixel, float factor)
{
  return 1.0 + (factor - 1.0) * PAIR (work, HIGHLIGHT + 1, pixel).y;
}

struct Surface {
  float inverse_depth, cost;
};

Surface
surface_at (ivec2 pixel, float tolerance, float slope)
{
  const float inverse_depth = FLOAT (work, INVERSE_DEPTH, pixel);

  return Surface (inverse_depth, 1.0 / ((tolerance + NIS_SLOPE_TOLERANCE * slope) * inverse_depth + NIS_TINY));
}

float
depth_weight (Surface surface, float inverse_depth)
{
  return 1.0 - abs (inverse_depth - surface.inverse_depth) * surface.cost;
}

float
depth_weight_at (Surface surface, ivec2 pixel)
{
  return is_inside (pixel) ? depth_weight (surface, FLOAT (work, INVERSE_DEPTH, pixel)) : 0.0;
}
