/* SPDX-License-Identifier: MIT */

/* The planes between the steps, and the history. Each plane has a word for each pixel, and a
 * colour takes two, with room for a fourth value. */

/* Of the work. Later steps use SAMPLE and TAMED again, for the light and then the colour. */
const int NEARNESS = 0;
/* With whether the sample is valid. */
const int NORMAL = 1;
const int SHADE_AND_SLOPE = 2;
/* With the gloss, and from the recall on with the neighbour whose motion is followed. */
const int ALBEDO = 3;
/* With the reactive mask. */
const int SAMPLE = 5;
const int MOTION = 7;
/* With the drift. */
const int TAMED = 9;
/* With the count. */
const int REMEMBERED = 11;
/* With the repainting. */
const int SURPRISE = 13;
const int DISTRUST_AND_LUMA = 14;

/* Of the history. The picture, with its weight, comes after them. */
const int KEPT_LIGHT = 0;
const int KEPT_SHADE_AND_NEARNESS = 2;
const int KEPT_LUMA_AND_NORMAL = 3;
const int KEPT_MOTION = 4;

layout (binding = NIS_BINDING_WORK, std430) restrict buffer Work
{
  uint work[];
};

#ifndef NO_PAST
layout (binding = NIS_BINDING_PAST, std430) restrict readonly buffer Past
{
  uint past[];
};
#endif

layout (binding = NIS_BINDING_PRESENT, std430) restrict buffer Present
{
  uint present[];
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

  return (plane * in_length.y + inside.y) * in_length.x + inside.x;
}

int
picture_word_of (ivec2 pixel)
{
  const ivec2 inside = clamp (pixel, ivec2 (0), out_length - 1);

  return NIS_LIGHT_WORDS * in_length.x * in_length.y + NIS_PICTURE_WORDS * (inside.y * out_length.x + inside.x);
}

uint
to_short (float value)
{
  return (floatBitsToUint (clamp (value, NIS_MIN_SHORT, NIS_MAX_SHORT)) - (NIS_SHORT_BIAS - 0x800u)) >> 12;
}

uint
pack_shorts (vec2 values)
{
  return to_short (values.x) | to_short (values.y) << 16;
}

vec2
unpack_shorts (uint word)
{
  return uintBitsToFloat ((uvec2 (word << 12, word >> 4) & NIS_SHORT_MASK) | NIS_SHORT_BIAS);
}

#define WORD(words, plane, pixel) words[word_of (plane, pixel)]
#define FLOAT(words, plane, pixel) uintBitsToFloat (WORD (words, plane, pixel))
#define PAIR(words, plane, pixel) (unpack_shorts (WORD (words, plane, pixel)) * NIS_SHORT_RANGE)
#define FOUR(words, plane, pixel) vec4 (PAIR (words, plane, pixel), PAIR (words, plane + 1, pixel))
#define PICTURE(words, pixel) \
  vec4 (unpack_shorts (words[picture_word_of (pixel)]), unpack_shorts (words[picture_word_of (pixel) + 1]))

uint
pack_pair (vec2 values)
{
  return pack_shorts (values / NIS_SHORT_RANGE);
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
followed_at (ivec2 pixel)
{
  return motion_at (pixel + neighbour (int (PAIR (work, ALBEDO + 1, pixel).y + 0.5)));
}

float
haste_of (vec2 motion)
{
  const float speed = abs (motion.x) + abs (motion.y);

  return speed / (speed + NIS_SPEED_KNEE);
}

struct Surface {
  float nearness, cost;
};

Surface
surface_at (ivec2 pixel, float slack, float slope)
{
  const float nearness = FLOAT (work, NEARNESS, pixel);

  return Surface (nearness, 1.0 / ((slack + NIS_SLOPE_SLACK * slope) * nearness + NIS_TINY));
}

float
likeness (Surface surface, float nearness)
{
  return 1.0 - abs (nearness - surface.nearness) * surface.cost;
}

float
likeness_at (Surface surface, ivec2 pixel)
{
  return is_inside (pixel) ? likeness (surface, FLOAT (work, NEARNESS, pixel)) : 0.0;
}
