/* SPDX-License-Identifier: MIT */

#pragma once

#include <stdint.h>

#include "core/nis/constants.h"

/* NVIDIA's two filter banks, in units of 1 / NIS_BANK_ONE. At every phase the
 * smooth taps sum to NIS_BANK_ONE, and the sharp taps to 0, 1 or -1. */
typedef struct {
  int16_t smooth[NIS_TAPS];
  int16_t sharp[NIS_TAPS];
} NisFilterTaps;

typedef NisFilterTaps (*NisBankFunc) (int phase);

/* @phase runs from 0 to NIS_PHASES - 1. */
NisFilterTaps nis_banks_get (int phase);
/* The cubic filter in the place of the smooth bank. The sharp taps are 0. */
NisFilterTaps nis_banks_get_cubic (int phase);
