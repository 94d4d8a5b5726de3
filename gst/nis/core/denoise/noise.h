/* SPDX-License-Identifier: MIT */

/* Measures a channel's noise from what a back end read in some of its blocks.
 */

#pragma once

#include "core/denoise/block-stats.h"

#define NIS_METER_TONES 8
#define NIS_METER_BINS 96

typedef struct {
  int count;
  NisReading readings[NIS_MAX_READINGS];
} NisSurvey;

typedef struct {
  /* Deviations in 8-bit codes: overall, and in the middle of each range of
   * tones. */
  float level, tones[NIS_METER_TONES];
  /* Each band's deviation over that of white noise as strong. */
  float bands[NIS_BANDS];
} NisNoise;

/* Starts zeroed. */
typedef struct {
  NisNoise noise;
  /* The calm level of the latest frame's finest band, detail and all. */
  float guess;
  /* Fading histograms over logarithms. */
  float levels[NIS_METER_TONES][NIS_METER_BINS];
  /* These are relative to the calm level of each block's tone: its bands, its
   * level, and the level that its fine detail would allow. */
  float shapes[NIS_BANDS][NIS_METER_BINS];
  float spread[NIS_METER_BINS], room[NIS_METER_BINS];
} NisNoiseMeter;

NisNoise nis_noise_white (float level);
/* @tone runs from 0 to 1. */
float nis_noise_at (const NisNoise *noise, float tone);

/* Begins again from a frame with no history. Detail looks like coarse noise
 * there, so the noise is taken to be white. */
void nis_noise_meter_start (NisNoiseMeter *meter, const NisSurvey *survey);
/* For each later frame. */
void nis_noise_meter_update (NisNoiseMeter *meter, const NisSurvey *survey);

/* Whether the frame shows another scene than the history, or other light.
 * @noise is NULL while it is only a guess. */
bool nis_survey_shows_cut (const NisSurvey *survey, const NisNoise *noise);
/* Whether it seems to have other noise than the meter's latest frame. */
bool nis_noise_meter_is_surprised (
    const NisNoiseMeter *meter, const NisSurvey *survey);
