/* SPDX-License-Identifier: MIT */

/* Takes a rendered frame into the reconstruction's history, sweep by sweep.
 * Sweeps may run at the same time, but all before any of the frame's slices.
 * How the frame is cut changes no bit. */

#pragma once

#include "cpu/reconstruct/history.h"

/* In bytes, for each thread. */
size_t nis_sweeps_count_scratch (const NisReconstruction *reconstruction);

/* Makes the output rows from @first up to @end. */
void nis_sweeps_run (
    const NisRenderJob *job, int first, int end, void *scratch);
