/* SPDX-License-Identifier: MIT */

/* A plan made ready for the CPU: its tables, and its work as numbered slices.
 */

#pragma once

#include "cpu/chain.h"

typedef struct {
  NisPlan plan;
  NisFixedBanks banks;
  NisPassTables tables[NIS_MAX_PASSES];
  int n_chains;
  NisChain *chains[NIS_MAX_PASSES];
  /* In bytes. Each thread needs a NisScratch of @scratch_size, which ends with
   * the patch and the windows of a chain. */
  size_t memory, scratch_size, patch_offset, windows_offset;
} NisSchedule;

/* NULL if memory runs out. */
NisSchedule *nis_schedule_new (const NisPlan *plan);
void nis_schedule_free (NisSchedule *schedule);

/* Borrows from all of its arguments. The caller adds any guides and states. */
NisFrameJob nis_schedule_make_job (const NisSchedule *schedule,
    const NisKernels *kernels, const NisTuning *tuning, NisScan scan,
    const NisFrame *in, const NisFrame *out);

/* The slices of a frame may run in any order, and at the same time. */
int nis_schedule_count_slices (const NisSchedule *schedule, NisScan scan);
void nis_schedule_run_slice (const NisSchedule *schedule,
    const NisFrameJob *job, int slice, NisScratch *scratch);
