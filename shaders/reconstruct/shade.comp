/* SPDX-License-Identifier: MIT */

/* Puts the albedo back, and keeps the surface for the next frame. */

#version 450
#extension GL_GOOGLE_include_directive : require

#include "common.glsl"
#include "reconstruct/notes.glsl"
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
    const bool has_earlier = earlier > NIS_LEAST_SHORT * NIS_SHORT_RANGE;
    const float change = has_earlier ? luma - earlier : 0.0, square = change * change;
    const float rise = NIS_RELIGHTING * change * square * distrust * distrust /
        ((square + NIS_CHANCE_RELIGHTING * light.a * light.a) * (luma + earlier + NIS_RELIGHTING_FLOOR) *
            (distrust * distrust + NIS_RELIGHTING_KNEE) + NIS_TINY);
    const float gain = (1.0 + rise) / (1.0 - rise);
    const float followed_luma = mix (luma, gain * earlier, has_earlier ? NIS_KEEP / (1.0 + distrust) : 0.0);
    const ivec2 motion = ivec2 (clamp (followed_at (pixel) * NIS_STORED_MOTION_ONE, -32767.0, 32767.0));

    /* With the gain for the picture's history. */
    put_four (TAMED, pixel, vec4 (NIS_SHORT_RANGE * colour / (colour + NIS_KNEE), gain));
    WORD (present, KEPT_NEARNESS, pixel) = WORD (work, NEARNESS, pixel);
    WORD (present, KEPT_NORMAL, pixel) = WORD (work, NORMAL, pixel);
    WORD (present, KEPT_LUMA_AND_SHADE, pixel) = pack_pair (vec2 (followed_luma, PAIR (work, SHADE_AND_SLOPE, pixel).x));
    WORD (present, KEPT_MOTION, pixel) = uint (motion.x & 0xffff | motion.y << 16);
  }
}
