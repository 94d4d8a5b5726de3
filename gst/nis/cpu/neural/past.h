/* SPDX-License-Identifier: MIT */

/* What the second layer of a temporal network reads besides features: the
 * residual, and the hints about the motion. */

#pragma once

#include "cpu/rows/band.h"

/* Gives @layers those for @job, whose last layer is at input row @y. */
void nis_past_read (NisLayers *layers, const NisBand *band,
    const NisLayersJob *job, int y, bool is_first_job);
