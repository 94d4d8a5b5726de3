/* SPDX-License-Identifier: MIT */

/* Takes a frame into its histories, piece by piece. A frame's pieces may run in
 * any order and at the same time, but all before any of its slices. */

#pragma once

#include "cpu/rows/band.h"

/* The bytes that it wants in each thread's scratch. */
#define NIS_HISTORY_UPDATE_SCRATCH sizeof (NisSbRowScratch)

int nis_history_update_count_tasks (
    const NisPlan *plan, const NisFrameJob *job);
void nis_history_update_run_task (
    const NisPlan *plan, const NisFrameJob *job, int task, NisScratch *scratch);

/* @count samples of each channel of @view, from @x, @y on, into row @row of the
 * input tiles. Before the view its first are repeated, and past it nothing is
 * written. A group that does not
 * fit lanes is left in the row "read" too, and its alpha only there. */
void nis_history_read_input_row (const NisFrameJob *job, NisScratch *scratch,
    int row, const NisView *view, int x, int y, int count);
