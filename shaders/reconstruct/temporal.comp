/* SPDX-License-Identifier: MIT */

/* Takes the noise out of the light over time. */

#version 450
#extension GL_GOOGLE_include_directive : require

#include "common.glsl"
#include "reconstruct/uniforms.glsl"
#include "reconstruct/planes.glsl"

Surface
surface_within_reach (ivec2 pixel)
{
  return surface_at (pixel, NIS_DEPTH_SLACK, NIS_CHANGE_REACH * PAIR (work, SHADE_AND_SLOPE, pixel).y);
}

/* The luma, the surprise and its square on one surface around a pixel, and the count. The surface is followed down the
 * middle and then along each row, as on the CPU. */
vec4
find_means (ivec2 pixel, out float repainting)
{
  const Surface own = surface_within_reach (pixel);
  vec4 sums = vec4 (0.0);
  vec2 paint = vec2 (0.0);

  [[dont_unroll]] for (int y = -NIS_CHANGE_REACH; y <= NIS_CHANGE_REACH; y++) {
    const Surface middle = surface_within_reach (pixel + ivec2 (0, y));
    const float row_weight = max (likeness_at (own, pixel + ivec2 (0, y)), 0.0);

    [[dont_unroll]] for (int x = -NIS_CHANGE_REACH; x <= NIS_CHANGE_REACH; x++) {
      const ivec2 at = pixel + ivec2 (x, y);
      const vec2 changes = unpackHalf2x16 (WORD (work, SURPRISE, at));
      const float weight = row_weight * max (likeness_at (middle, at), 0.0);

      sums += weight * vec4 (luma_of (FOUR (work, TAMED, at).rgb), changes.x, changes.x * changes.x, 1.0);
      paint += weight * vec2 (changes.y, changes.y * changes.y);
    }
  }
  paint /= sums.w;
  repainting = max (paint.x * paint.x / (paint.y + NIS_MIN_REPAINTING) - NIS_CHANCE_REPAINTING, 0.0);
  return vec4 (sums.xyz / sums.w, sums.w);
}

void
main ()
{
  EACH_OWN_PIXEL (pixel) {
    float repainting;
    const vec4 means = find_means (pixel, repainting);
    const float luma = means.x, surprise = means.y, shift = surprise * surprise, share = 1.0 / means.w;
    const float variance = max (means.z - shift, 0.0) + NIS_FEW_SAMPLES * luma * luma * share * share;
    const float lag = max (shift - NIS_CHANCE_CHANGE * variance * share, 0.0);
    const float change = min (lag / (variance + NIS_MIN_CHANGE * luma * luma + NIS_TINY), NIS_MAX_CHANGE);
    const float catching_up = clamp (1.0 + NIS_CATCH_UP * lag * surprise / (shift * abs (luma - surprise) + NIS_TINY), 1.0 / NIS_MAX_GAIN, NIS_MAX_GAIN);

    const bool is_solid = FLOAT (work, NEARNESS, pixel) > 0.0;
    const vec4 tamed = FOUR (work, TAMED, pixel), remembered = FOUR (work, REMEMBERED, pixel);
    const float worth = unpackSnorm4x8 (WORD (work, NORMAL, pixel)).w;
    const float count = is_solid ? remembered.a : 0.0;
    const float total = count / (1.0 + count * (tamed.a + NIS_DRIFT_BY_CHANGE * change)) + worth;
    const float each = 1.0 / (total + NIS_TINY);
    const vec3 mean = mix (remembered.rgb * catching_up, tamed.rgb, worth * each);

    /* With its deviation, as a variance would not fit. */
    put_four (SAMPLE, pixel, vec4 (mean, is_solid ? sqrt (variance * min (each, NIS_MAX_DOUBT)) : 0.0));
    WORD (work, DISTRUST_AND_LUMA, pixel) = pack_pair (PAIR (work, DISTRUST_AND_LUMA, pixel) + vec2 (NIS_DISTRUST_CHANGE * change + NIS_DISTRUST_REPAINTING * repainting, 0.0));
    WORD (present, KEPT_LIGHT, pixel) = pack_pair (mean.rg);
    WORD (present, KEPT_LIGHT + 1, pixel) = pack_pair (vec2 (mean.b, total));
  }
}
