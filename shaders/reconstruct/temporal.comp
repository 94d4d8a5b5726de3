/* SPDX-License-Identifier: MIT */

/* Temporal accumulation of the irradiance. */

#version 450
#extension GL_GOOGLE_include_directive : require

#include "common.glsl"
#include "reconstruct/uniforms.glsl"
#include "reconstruct/planes.glsl"

Surface
surface_within_reach (ivec2 pixel)
{
  return surface_at (pixel, NIS_DEPTH_TOLERANCE, NIS_CHANGE_REACH * PAIR (work, ALBEDO_AND_SLOPE, pixel).y);
}

/* The means of the luma, of the residual and of its square on one surface around a pixel, and the
 * count. The surface is traced down the middle and then along each row, as on the CPU. */
vec4
find_means (ivec2 pixel, out float albedo_change)
{
  const Surface own = surface_within_reach (pixel);
  vec4 sums = vec4 (0.0);
  vec2 albedo_moments = vec2 (0.0);

  [[dont_unroll]] for (int y = -NIS_CHANGE_REACH; y <= NIS_CHANGE_REACH; y++) {
    const Surface middle = surface_within_reach (pixel + ivec2 (0, y));
    const float row_weight = max (depth_weight_at (own, pixel + ivec2 (0, y)), 0.0);

    [[dont_unroll]] for (int x = -NIS_CHANGE_REACH; x <= NIS_CHANGE_REACH; x++) {
      const ivec2 at = pixel + ivec2 (x, y);
      const vec2 changes = unpackHalf2x16 (WORD (work, RESIDUAL, at));
      const float weight = row_weight * max (depth_weight_at (middle, at), 0.0);

      sums += weight * vec4 (luma_of (FOUR (work, CLAMPED, at).rgb), changes.x, changes.x * changes.x, 1.0);
      albedo_moments += weight * vec2 (changes.y, changes.y * changes.y);
    }
  }
  albedo_moments /= sums.w;
  albedo_change = max (albedo_moments.x * albedo_moments.x / (albedo_moments.y + NIS_MIN_ALBEDO_CHANGE) - NIS_CHANCE_ALBEDO_CHANGE, 0.0);
  return vec4 (sums.xyz / sums.w, sums.w);
}

void
main ()
{
  EACH_OWN_PIXEL (pixel) {
    float albedo_change;
    const vec4 means = find_means (pixel, albedo_change);
    const float luma = means.x, residual = means.y, shift = residual * residual, share = 1.0 / means.w;
    const float variance = max (means.z - shift, 0.0) + NIS_FEW_SAMPLES * luma * luma * share * share;
    const float lag = max (shift - NIS_CHANCE_CHANGE * variance * share, 0.0);
    const float change = min (lag / (variance + NIS_MIN_CHANGE * luma * luma + NIS_TINY), NIS_MAX_CHANGE);
    const float catching_up = clamp (1.0 + NIS_CATCH_UP * lag * residual / (shift * abs (luma - residual) + NIS_TINY), 1.0 / NIS_MAX_GAIN, NIS_MAX_GAIN);

    const bool is_solid = FLOAT (work, INVERSE_DEPTH, pixel) > 0.0;
    const vec4 clamped = FOUR (work, CLAMPED, pixel), reprojected = FOUR (work, REPROJECTED, pixel);
    const float sample_weight = unpackSnorm4x8 (WORD (work, NORMAL, pixel)).w;
    const float count = is_solid ? reprojected.a : 0.0;
    const float total = count / (1.0 + count * (clamped.a + NIS_DRIFT_BY_CHANGE * change)) + sample_weight;
    const float each = 1.0 / (total + NIS_TINY);
    const vec3 mean = mix (reprojected.rgb * catching_up, clamped.rgb, sample_weight * each);

    /* With its deviation, as a variance would not fit. */
    put_four (SAMPLE, pixel, vec4 (mean, is_solid ? sqrt (variance * min (each, NIS_MAX_VARIANCE_RATIO)) : 0.0));
    WORD (work, REJECTION_AND_LUMA, pixel) = pack_pair (PAIR (work, REJECTION_AND_LUMA, pixel) + vec2 (NIS_REJECT_CHANGE * change + NIS_REJECT_ALBEDO_CHANGE * albedo_change, 0.0));
    WORD (current, HISTORY_IRRADIANCE, pixel) = pack_pair (mean.rg);
    WORD (current, HISTORY_IRRADIANCE + 1, pixel) = pack_pair (vec2 (mean.b, total));
  }
}
