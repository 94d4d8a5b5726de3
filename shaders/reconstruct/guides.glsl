/* SPDX-License-Identifier: MIT */

/* Reading the guides, and the colour. */

layout (binding = NIS_BINDING_LOOKUPS, std430) restrict readonly buffer Lookups
{
  uint code_pairs[NIS_UF16_VALUES / 2];
  float to_linear[];
};

bool
has_guide (int guide)
{
  return uniforms.guides[guide].channels > 0;
}

/* By the bits, as a device need not keep NaN. */
float
read_value (int byte, bool is_half)
{
  const uint word = guide_words[byte >> 2] >> (8 * (byte & 2));

  if (is_half)
    return (word & 0x7c00u) == 0x7c00u ? NIS_INVALID : unpackHalf2x16 (word).x;
  return (word & 0x7f800000u) == 0x7f800000u ? NIS_INVALID : uintBitsToFloat (word);
}

/* So many @channels from the @first on. The rest, and a guide that is missing, read as 0. */
vec4
read_channels (int guide, int first, int channels, ivec2 pixel)
{
  const bool is_half = uniforms.guides[guide].is_half != 0;
  const int size = is_half ? 2 : 4;
  const int start = uniforms.guides[guide].start + pixel.y * uniforms.guides[guide].stride + (pixel.x * uniforms.guides[guide].channels + first) * size;
  vec4 values = vec4 (0.0);

  [[unroll]] for (int c = 0; c < 4; c++) {
    if (c < channels && has_guide (guide))
      values[c] = read_value (start + c * size, is_half);
  }
  return values;
}

vec4
read_guide (int guide, int channels, ivec2 pixel)
{
  return read_channels (guide, 0, channels, pixel);
}

/* The guide that holds what is asked for, and its first channel there. */
ivec2
locate_guide (int guide)
{
  return guide == NIS_GUIDE_ROUGHNESS && uniforms.normals_have_roughness != 0 ? ivec2 (NIS_GUIDE_NORMALS, 3) : ivec2 (guide, 0);
}

/* Linear, and before the exposure. */
vec3
read_colour (ivec2 pixel)
{
  if (has_guide (NIS_GUIDE_RADIANCE))
    return read_guide (NIS_GUIDE_RADIANCE, 3, pixel).rgb;

  const ivec3 codes = ivec3 (read_pixel (pixel).rgb + 0.5);

  return vec3 (to_linear[codes.r], to_linear[codes.g], to_linear[codes.b]);
}
