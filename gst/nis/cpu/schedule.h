/* SPDX-License-Identifier: MIT */

/* A plan made ready for the CPU: its tables, the planes between its passes,
 * and its work as numbered bands. */

#pragma once

#include "cpu/band.h"

typedef struct {
  NisPlan plan;
  NisFixedBanks banks;
  NisPassTables tables[NIS_MAX_PASSES];
  NisPlane internal[NIS_MAX_PLAN_PLANES];
  /* In bytes. */
  size_t memory;
} NisSchedule;

/* Of a NisScratch that serves any schedule. */
size_t nis_schedule_scratch_size (void);

/* NULL if memory runs out. */
NisSchedule *nis_schedule_new (const NisPlan *plan);
void nis_schedule_free (NisSchedule *schedule);

/* Borrows from all of its arguments. */
NisFrameJob nis_schedule_make_job (const NisSchedule *schedule,
    const NisKernels *kernels, const NisTuning *tuning, NisScan scan,
    const NisFrame *in, const NisFrame *out);

/* The bands of one stage may run in any order, and at the same time. */
int nis_schedule_count_bands (
    const NisSchedule *schedule, NisScan scan, NisStage stage);
void nis_schedule_run_band (const NisSchedule *schedule, const NisFrameJob *job,
    NisStage stage, int band, NisScratch *scratch);
