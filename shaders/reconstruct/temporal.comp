/* SPDX-License-Identifier: MIT */

/* Temporal accumulation of the irradiance. */

#version 450
#extension GL_GOOGLE_include_directive : require

#include "common.glsl"
#include "reconstruct/uniforms.glsl"
#include "reconstruct/planes.glsl"

/* What is averaged over a surface: the luma, the residual and its square, and 1; and the change of
 * albedo and its square. */
struct Sums {
  vec4 irradiance;
  vec2 albedo;
};

const int AROUND_WIDTH = BLOCK_WIDTH + 2 * NIS_CHANGE_REACH, AROUND_HEIGHT = BLOCK_HEIGHT + 2 * NIS_CHANGE_REACH;
/* An inverse depth that is on no surface. */
const float OUTSIDE = -1e20;

/* The inverse depth, the luma, the residual and the change of albedo. */
shared vec4 pixels[AROUND_WIDTH * AROUND_HEIGHT];
shared Sums row_sums[BLOCK_WIDTH * AROUND_HEIGHT];

Surface
surface_within_reach (ivec2 pixel)
{
  return surface_at (pixel, NIS_DEPTH_TOLERANCE, NIS_CHANGE_REACH * PAIR (work, ALBEDO_AND_SLOPE, pixel).y);
}

/* A surface is traced down the middle and then along each row, as on the CPU. So the pixels of a
 * column share the sums of their rows. The whole group calls this. */
void
sum_rows ()
{
  [[dont_unroll]] EACH_INDEX (i, AROUND_WIDTH * AROUND_HEIGHT) {
    const ivec2 at = block_origin () - NIS_CHANGE_REACH + unflatten (i, AROUND_WIDTH);

    pixels[i] = vec4 (is_inside (at) ? FLOAT (work, INVERSE_DEPTH, at) : OUTSIDE, luma_of (FOUR (work, CLAMPED, at).rgb),
        unpackHalf2x16 (WORD (work, RESIDUAL, at)));
  }
  barrier ();

  [[dont_unroll]] EACH_INDEX (i, BLOCK_WIDTH * AROUND_HEIGHT) {
    const ivec2 place = unflatten (i, BLOCK_WIDTH);
    const Surface middle = surface_within_reach (block_origin () + place - ivec2 (0, NIS_CHANGE_REACH));
    Sums sums = Sums (vec4 (0.0), vec2 (0.0));

    [[unroll]] for (int x = 0; x <= 2 * NIS_CHANGE_REACH; x++) {
      const vec4 other = pixels[place.y * AROUND_WIDTH + place.x + x];
      const float weight = max (depth_weight (middle, other.x), 0.0);

      sums.irradiance += weight * vec4 (other.yz, other.z * other.z, 1.0);
      sums.albedo += weight * vec2 (other.w, other.w * other.w);
    }
    row_sums[i] = sums;
  }
  barrier ();
}

/* The means of the luma, of the residual and of its square on one surface around a pixel, and the
 * count. */
vec4
find_means (ivec2 pixel, out float albedo_change)
{
  const ivec2 place = pixel - block_origin ();
  const Surface own = surface_within_reach (pixel);
  vec4 sums = vec4 (0.0);
  vec2 albedo_moments = vec2 (0.0);

  [[unroll]] for (int y = 0; y <= 2 * NIS_CHANGE_REACH; y++) {
    const float weight = max (depth_weight (own, pixels[(place.y + y) * AROUND_WIDTH + place.x + NIS_CHANGE_REACH].x), 0.0);
    const Sums row = row_sums[(place.y + y) * BLOCK_WIDTH + place.x];

    sums += weight * row.irradiance;
    albedo_moments += weight * row.albedo;
  }
  albedo_moments /= sums.w;
  albedo_change = max (albedo_moments.x * albedo_moments.x / (albedo_moments.y + NIS_MIN_ALBEDO_CHANGE) - NIS_CHANCE_ALBEDO_CHANGE, 0.0);
  return vec4 (sums.xyz / sums.w, sums.w);
}

void
main ()
{
  sum_rows ();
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
    const float total = count / (1.0 + count * (clamped.a + NIS_DRIFT_BY_CHANGE * by_gloss (pixel, NIS_GLOSSY_DRIFT) * change)) + sample_weight;
    const float each = 1.0 / (total + NIS_TINY);
    const vec3 mean = mix (reprojected.rgb * catching_up, clamped.rgb, sample_weight * each);
    const float rejection = NIS_REJECT_CHANGE * by_gloss (pixel, NIS_GLOSSY_REJECTION) * change +
        NIS_REJECT_ALBEDO_CHANGE * by_gloss (pixel, NIS_GLOSSY_ALBEDO_CHANGE) * albedo_change;

    /* With its deviation, as a variance would not fit. */
    put_four (SAMPLE, pixel, vec4 (mean, is_solid ? sqrt (variance * by_gloss (pixel, NIS_GLOSSY_VARIANCE) * min (each, NIS_MAX_VARIANCE_RATIO)) : 0.0));
    WORD (work, REJECTION_AND_LUMA, pixel) = pack_pair (PAIR (work, REJECTION_AND_LUMA, pixel) + vec2 (rejection, 0.0));
    WORD (current, HISTORY_IRRADIANCE, pixel) = pack_pair (mean.rg);
    WORD (current, HISTORY_IRRADIANCE + 1, pixel) = pack_pair (vec2 (mean.b, total));
  }
}
