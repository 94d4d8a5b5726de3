/* SPDX-License-Identifier: MIT */

/* The reconstruction's debug views. Each draws @count outputs from @x, @y on,
 * as linear light. */

#pragma once

#include "cpu/reconstruct/history.h"

void nis_render_view_guide (
    const NisRenderJob *job, NisFloatRow *row, int x, int y, int count);
void nis_render_view_history (
    const NisRenderJob *job, NisFloatRow *row, int x, int y, int count);
/* Over what @row has. */
void nis_render_view_jitter (
    const NisRenderJob *job, NisFloatRow *row, int x, int y, int count);
