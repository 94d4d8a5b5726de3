/* SPDX-License-Identifier: MIT */

/* The Catmull-Rom filter, with taps small enough to multiply bytes by bytes. */

#pragma once

#include "core/picture/constants.h"
#include "core/plan/pass.h"

#define NIS_CUBIC_TAPS 4
/* The taps add up to this at every phase. */
#define NIS_CUBIC_ONE 64

/* The second lies on the sample at or before the output's position. */
typedef struct {
  int8_t of[NIS_CUBIC_TAPS];
} NisCubicTaps;

/* @phase runs from 0 to NIS_PHASES - 1. */
NisCubicTaps nis_cubic_get (int phase);

/* Whether NIS_FILTER_CUBIC can make @pass: its pixels must be nothing but bytes
 * of one group, in the same order on both sides. */
bool nis_cubic_suits (const NisPass *pass);
