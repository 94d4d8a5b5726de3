/* SPDX-License-Identifier: MIT */

/* The CPU's half of the reconstruction's state. */

#pragma once

#include "cpu/reconstruct/history.h"
#include "cpu/reconstruct/partition.h"
#include "cpu/rows/family.h"

typedef struct {
  NisReconstruction config;
  NisRenderHistory *history;
  /* Each task sweeps one part. */
  NisPartition partition;
  /* Of the run at hand. */
  NisRenderJob job;
} NisCpuReconstructor;

extern const NisCpuStateOps nis_cpu_reconstruct_state;
