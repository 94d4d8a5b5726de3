/* SPDX-License-Identifier: MIT */

/* Multiplies by the albedo again, and stores the G-buffer for the next frame. */

#version 450
#extension GL_GOOGLE_include_directive : require

#include "common.glsl"
#include "reconstruct/uniforms.glsl"
#include "reconstruct/planes.glsl"

const int FILTERED = NIS_ATROUS_LEVELS % 2 == 0 ? SAMPLE : CLAMPED;

void
main ()
{
  EACH_OWN_PIXEL (pixel) {
    const vec4 irradiance = FOUR (work, FILTERED, pixel);
    const vec3 colour = (irradiance.rgb + FOUR (work, HIGHLIGHT, pixel).rgb) * FOUR (work, ALBEDO, pixel).rgb;
    const vec2 rejection_and_luma = PAIR (work, REJECTION_AND_LUMA, pixel);
    const float rejection = rejection_and_luma.x, earlier = rejection_and_luma.y, luma = luma_of (irradiance.rgb);
    const bool has_earlier = earlier > NIS_UF16_MIN * NIS_UF16_RANGE;
    const float change = has_earlier ? luma - earlier : 0.0, square = change * change;
    const float rise = NIS_RELIGHTING * change * square * rejection * rejection /
        ((square + NIS_CHANCE_RELIGHTING * irradiance.a * irradiance.a) * (luma + earlier + NIS_RELIGHTING_FLOOR) *
            (rejection * rejection + NIS_RELIGHTING_KNEE) + NIS_TINY);
    const float gain = (1.0 + rise) / (1.0 - rise);
    const float predicted_luma = mix (luma, gain * earlier, has_earlier ? NIS_TAA_FEEDBACK / (1.0 + rejection) : 0.0);
    const ivec2 motion = ivec2 (clamp (dilated_motion_at (pixel) * NIS_STORED_MOTION_ONE, -32767.0, 32767.0));

    /* With the relighting gain for the colour history. */
    put_four (CLAMPED, pixel, vec4 (NIS_UF16_RANGE * colour / (colour + NIS_TONEMAP_KNEE), gain));

    const uvec3 normal = uvec3 (unpackSnorm4x8 (WORD (work, NORMAL, pixel)).xyz * 15.0 + 15.5);

    WORD (current, HISTORY_ALBEDO_AND_DEPTH, pixel) = WORD (work, ALBEDO_AND_SLOPE, pixel) & 0xffffu | (WORD (work, INVERSE_DEPTH, pixel) + 0x4000u) >> 15 << 16;
    WORD (current, HISTORY_LUMA_AND_NORMAL, pixel) = to_uf16 (predicted_luma / NIS_UF16_RANGE) | normal.x << 16 | normal.y << 21 | normal.z << 26;
    WORD (current, HISTORY_MOTION, pixel) = uint (motion.x & 0xffff | motion.y << 16);
  }
}
