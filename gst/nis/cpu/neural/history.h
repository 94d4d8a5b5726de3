/* SPDX-License-Identifier: MIT */

/* The CPU's half of a temporal network's state, and how a pass reaches it. */

#pragma once

#include "core/neural/history.h"
#include "cpu/rows/family.h"

/* This many bytes may be read from any pixel of a history. */
#define NIS_HISTORY_OVERRUN (4 * NIS_MAX_LANES)

extern const NisCpuStateOps nis_cpu_neural_state;

/* These are for the history of @band's pass. */
NisVariant nis_band_choose_variant (const NisBand *band);
NisPlane nis_band_previous_history (const NisBand *band);
NisPlane nis_band_next_history (const NisBand *band);
