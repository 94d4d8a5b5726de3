/* SPDX-License-Identifier: MIT */

/* Takes a rendered frame into the reconstruction's history, sweep by sweep.
 * Sweeps may run at the same time, but all before any of the frame's slices.
 * How the frame is cut changes no bit. */

#pragma once

#include "cpu/render-job.h"

/* More threads would add much scratch, and little speed. */
#define NIS_MOST_SWEEPS 16

/* In bytes, for each thread. */
size_t nis_sweeps_count_scratch (const NisReconstruction *reconstruction);

int nis_sweeps_count (const NisReconstruction *reconstruction, int n_threads);
void nis_sweeps_run (
    const NisRenderJob *job, int index, int n_sweeps, void *scratch);
