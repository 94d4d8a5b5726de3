/* SPDX-License-Identifier: MIT */

#include "core/nis/tuning.h"

#include <math.h>

/* NVIDIA's figures (see COPYING), with black at 0 and white at 1. A gain or
 * limit is its value at the middle of the slider, plus a slope. */
typedef struct {
  float luma_weights[3];
  float edge_threshold;
  float contrast_start, contrast_end;
  float ramp_start, ramp_end;
  float gain_dark, gain_light_slope;
  float limit_dark, limit_light, limit_light_slope, limit_light_least;
} ModeTuning;

#define HDR_TUNING                                                        \
  .edge_threshold = 1.0f / 32, .contrast_start = 1.5f, .contrast_end = 5, \
  .gain_dark = 2.2f, .gain_light_slope = 1.1f, .limit_dark = 0.6f,        \
  .limit_light = 0.1f, .limit_light_slope = 0.28f, .limit_light_least = 0.06f

static const ModeTuning modes[] = {
  [NIS_HDR_NONE] = {
    .luma_weights = { 0.2126f, 0.7152f, 0.0722f },
    .edge_threshold = 1.0f / 16,
    .contrast_start = 2, .contrast_end = 10,
    .ramp_start = 0.45f, .ramp_end = 0.9f,
    .gain_dark = 1.6f, .gain_light_slope = 1.2f,
    .limit_dark = 0.5f, .limit_light = 0.14f,
    .limit_light_slope = 0.32f, .limit_light_least = 0.1f,
  },
  [NIS_HDR_LINEAR] = {
    .luma_weights = { 0.2126f, 0.7152f, 0.0722f },
    .ramp_start = 0.3f, .ramp_end = 0.5f,
    HDR_TUNING,
  },
  [NIS_HDR_PQ] = {
    .luma_weights = { 0.262f, 0.678f, 0.0593f },
    .ramp_start = 0.35f, .ramp_end = 0.55f,
    HDR_TUNING,
  },
};

/* The default gives the picture as trained. */
static float
correction_at (double sharpness)
{
  const double trained = NIS_DEFAULT_SHARPNESS;

  return (float) (sharpness <= trained
          ? sharpness / trained
          : 1 + (sharpness - trained) / (1 - trained));
}

NisTuning
nis_tuning_make (const NisLevels *levels, double sharpness)
{
  const ModeTuning *mode = &modes[levels->hdr_mode];
  const float black =
      levels->hdr_mode == NIS_HDR_LINEAR ? 0 : (float) levels->black;
  const float range = (float) (levels->white - levels->black);
  const float slider = (float) sharpness - 0.5f;
  const float steep = slider * (slider >= 0 ? 1.25f : 1.75f);
  const float gentle = slider * (slider >= 0 ? 1.25f : 1.0f);

  NisTuning tuning = {
    .luma_weights = { mode->luma_weights[0], mode->luma_weights[1],
        mode->luma_weights[2] },
    .code_black = (float) levels->black,
    .range = range,
    .black = black,
    .edge_threshold = mode->edge_threshold * range,
    .contrast_floor = range / 255,
    .contrast_start = mode->contrast_start,
    .contrast_end = mode->contrast_end,
    .ramp_start = black + mode->ramp_start * range,
    .ramp_end = black + mode->ramp_end * range,
    .gain_dark = mode->gain_dark + 1.8f * steep,
    .gain_light = fmaxf (0, 0.4f + mode->gain_light_slope * gentle),
    .limit_dark = mode->limit_dark + 0.6f * gentle,
    .limit_light = fmaxf (mode->limit_light_least,
        mode->limit_light + mode->limit_light_slope * gentle),
    .bleed_threshold = 1.0f / 16,
    .correction = correction_at (sharpness),
  };

  /* After a network the directions help at strong edges, and blur the rest. */
  if (levels->has_network) {
    tuning.gain_dark = tuning.gain_light = 0;
    tuning.edge_threshold = range / 3;
  }
  return tuning;
}

void
nis_tuning_mute (NisTuning *tuning)
{
  tuning->gain_dark = tuning->gain_light = tuning->bleed_threshold = 0;
}
