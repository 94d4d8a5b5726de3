/* SPDX-License-Identifier: MIT */

/* For the families that filter luma alone: how they get it, and how the colour
 * follows. */

#include "alpha-bleed.glsl"

layout (constant_id = NIS_SPEC_IS_LINEAR) const bool IS_LINEAR = false;
const bool IS_RGB = CHANNELS (INPUT_PACKING) == 4;

float
luma_code_of (vec4 codes)
{
  return IS_RGB ? dot (codes.rgb, vec3 (tuning.red_weight, tuning.green_weight, tuning.blue_weight)) : codes.x;
}

float
light_of (float code)
{
  return max (code - tuning.code_black, 0.0);
}

/* Moves @codes, as interpolated, to the @luma that the filters made. */
vec4
with_luma (vec4 codes, float luma)
{
  const float code = luma_code_of (codes);

  if (!IS_LINEAR)
    return IS_RGB ? vec4 (codes.rgb + (luma - code), codes.a) : vec4 (luma);

  const float root = max (luma, 0.0), light = root * root / tuning.range;
  const float least = NIS_LINEAR_FLOOR * tuning.range;

  if (!IS_RGB)
    return codes + (light - light_of (code));
  return vec4 (tuning.code_black + (codes.rgb - tuning.code_black) * ((light + least) / (light_of (code) + least)), codes.a);
}

/* As the filters see it. Whole codes keep their sums exact. */
float
level_of (vec4 codes)
{
  const float code = IS_RGB ? luma_code_of (codes) : round (codes.x);

  return IS_LINEAR ? sqrt (light_of (code) * tuning.range) : code;
}
