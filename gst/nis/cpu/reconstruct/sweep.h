/* SPDX-License-Identifier: MIT */

/* Updates the reconstruction's histories with a rendered frame. Each sweep
 * makes some of the rows. Sweeps may run at the same time, and the result does
 * not depend on where the frame is cut. */

#pragma once

#include "cpu/reconstruct/history.h"

/* In bytes, for each thread. */
size_t nis_sweep_count_scratch (const NisReconstruction *reconstruction);

/* Makes the output rows from @first up to @end. */
void nis_sweep_run (const NisRenderJob *job, int first, int end, void *scratch);
