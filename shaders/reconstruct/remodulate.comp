/* SPDX-License-Identifier: MIT */

/* Puts the albedo back, and keeps the surface for the next frame. */

#version 450
#extension GL_GOOGLE_include_directive : require

#include "common.glsl"
#include "reconstruct/uniforms.glsl"
#include "reconstruct/planes.glsl"

const int SMOOTHED = NIS_SMOOTHING_LEVELS % 2 == 0 ? SAMPLE : TAMED;

void
main ()
{
  EACH_OWN_PIXEL (pixel) {
    const vec4 light = FOUR (work, SMOOTHED, pixel);
    const vec3 colour = light.rgb * FOUR (work, ALBEDO, pixel).rgb;
    const vec2 distrust_and_luma = PAIR (work, DISTRUST_AND_LUMA, pixel);
    const float distrust = distrust_and_luma.x, earlier = distrust_and_luma.y, luma = luma_of (light.rgb);
    const bool has_earlier = earlier > NIS_MIN_SHORT * NIS_SHORT_RANGE;
    const float change = has_earlier ? luma - earlier : 0.0, square = change * change;
    const float rise = NIS_RELIGHTING * change * square * distrust * distrust /
        ((square + NIS_CHANCE_RELIGHTING * light.a * light.a) * (luma + earlier + NIS_RELIGHTING_FLOOR) *
            (distrust * distrust + NIS_RELIGHTING_KNEE) + NIS_TINY);
    const float gain = (1.0 + rise) / (1.0 - rise);
    const float followed_luma = mix (luma, gain * earlier, has_earlier ? NIS_KEEP / (1.0 + distrust) : 0.0);
    const ivec2 motion = ivec2 (clamp (followed_at (pixel) * NIS_STORED_MOTION_ONE, -32767.0, 32767.0));

    /* With the gain for the picture's history. */
    put_four (TAMED, pixel, vec4 (NIS_SHORT_RANGE * colour / (colour + NIS_KNEE), gain));

    const uvec3 normal = uvec3 (unpackSnorm4x8 (WORD (work, NORMAL, pixel)).xyz * 15.0 + 15.5);

    WORD (present, KEPT_SHADE_AND_NEARNESS, pixel) = WORD (work, SHADE_AND_SLOPE, pixel) & 0xffffu | (WORD (work, NEARNESS, pixel) + 0x4000u) >> 15 << 16;
    WORD (present, KEPT_LUMA_AND_NORMAL, pixel) = to_short (followed_luma / NIS_SHORT_RANGE) | normal.x << 16 | normal.y << 21 | normal.z << 26;
    WORD (present, KEPT_MOTION, pixel) = uint (motion.x & 0xffff | motion.y << 16);
  }
}
