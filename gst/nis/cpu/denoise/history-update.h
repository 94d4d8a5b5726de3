/* SPDX-License-Identifier: MIT */

/* Takes a frame into its histories, piece by piece. A frame's pieces may run in
 * any order and at the same time, but all before any of its slices. */

#pragma once

#include "cpu/rows/band.h"

/* The bytes that it wants in each thread's scratch. */
#define NIS_INTAKE_SCRATCH sizeof (NisStripCells)

int nis_intake_count_pieces (const NisPlan *plan, const NisFrameJob *job);
void nis_intake_run_piece (const NisPlan *plan, const NisFrameJob *job,
    int piece, NisScratch *scratch);

/* @count samples of each channel of @view, from @x, @y on, into row @row of the
 * input tiles. Before the view its first are repeated, and past it nothing is
 * written. A group that does not
 * fit lanes is left in the row "read" too, and its alpha only there. */
void nis_intake_read_row (const NisFrameJob *job, NisScratch *scratch, int row,
    const NisView *view, int x, int y, int count);
