/* SPDX-License-Identifier: MIT */

/* Puts the albedo back, and keeps the surface for the next frame. */

#version 450
#extension GL_GOOGLE_include_directive : require

#include "common.glsl"
#include "reconstruct/notes.glsl"
#include "reconstruct/planes.glsl"

#if NIS_SMOOTHING_LEVELS % 2 != 0
#error The light must end in the plane in which it began
#endif

void
main ()
{
  EACH_OWN_PIXEL (pixel) {
    const vec3 light = FOUR (work, SAMPLE, pixel).rgb, colour = light * FOUR (work, ALBEDO, pixel).rgb;
    const float earlier = PAIR (work, DISTRUST_AND_LUMA, pixel).y;
    const float relit = clamp ((luma_of (light) + NIS_RELIGHTING_FLOOR) / (earlier + NIS_RELIGHTING_FLOOR), 1.0 / NIS_MOST_GAIN, NIS_MOST_GAIN);
    const bool has_earlier = earlier > NIS_LEAST_SHORT * NIS_SHORT_RANGE;
    const ivec2 motion = ivec2 (clamp (followed_at (pixel) * NIS_STORED_MOTION_ONE, -32767.0, 32767.0));

    /* With the gain for the picture's history. */
    put_four (TAMED, pixel, vec4 (NIS_SHORT_RANGE * colour / (colour + NIS_KNEE), has_earlier ? 1.0 + NIS_RELIGHTING * (relit - 1.0) : 1.0));
    WORD (present, KEPT_NEARNESS, pixel) = WORD (work, NEARNESS, pixel);
    WORD (present, KEPT_NORMAL, pixel) = WORD (work, NORMAL, pixel);
    WORD (present, KEPT_LUMA_AND_SHADE, pixel) = pack_pair (vec2 (luma_of (light), PAIR (work, SHADE_AND_SLOPE, pixel).x));
    WORD (present, KEPT_MOTION, pixel) = uint (motion.x & 0xffff | motion.y << 16);
  }
}
