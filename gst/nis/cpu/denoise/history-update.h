/* SPDX-License-Identifier: MIT */

/* Updates the histories with a frame: motion search, motion compensation, noise
 * statistics and the temporal filter. Each task does all of that for one
 * rectangle. */

#pragma once

#include "cpu/denoise/denoiser.h"

int nis_history_update_count_tasks (
    const NisCpuDenoiser *denoiser, NisScan scan);
void nis_history_update_run_task (const NisCpuDenoiser *denoiser,
    const NisFrameJob *job, int task, NisScratch *scratch);

/* Reads @count samples of each channel of @view, from @x, @y on, into row @row
 * of the input tiles. Before the view its first sample is repeated, and past it
 * nothing is written. A group that does not fit lanes is also left in the
 * scratch's row "read", and its alpha only there. */
void nis_history_read_input_row (const NisFrameJob *job, NisScratch *scratch,
    int row, const NisView *view, int x, int y, int count);
