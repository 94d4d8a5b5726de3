/* SPDX-License-Identifier: MIT */

/* What one block of a frame says of the noise. Deviations are in 8-bit codes,
 * and a band's is that of the white noise which would be as strong in it. */

#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "core/denoise/constants.h"

/* Sums over one block, in samples. shaders/denoise/block-stats.comp writes it
 * too.
 */
typedef struct {
  /* Of the frame, and of its difference from the moved history. */
  int32_t sum, difference_sum;
  /* Of the absolute Haar coefficients of those two, not normalised. */
  int32_t bands[NIS_BANDS], difference_bands[NIS_BANDS];
  /* The second of the frame's bands, in the calmest quadrant alone. */
  int32_t calmest;
  /* Of the moved history's cells. */
  int32_t doubt;
  int32_t has_moved;
} NisReading;

/* The deviation of noise that has these bands. */
float nis_bands_level (const float deviations[NIS_BANDS]);

/* From 0 to 1. */
float nis_reading_tone (const NisReading *reading);
/* Bars and blown highlights say nothing of the rest. */
bool nis_reading_is_flat (const NisReading *reading);
/* The most noise that the frame by itself has room for. */
float nis_reading_room (const NisReading *reading, int band);
/* The noise that its difference from the history shows. */
void nis_reading_measure (
    const NisReading *reading, float deviations[NIS_BANDS]);
/* Whether it shows something else than the history. @noise is the coarsest
 * band's deviation, and may be infinite. */
bool nis_reading_has_changed (const NisReading *reading, float noise);
