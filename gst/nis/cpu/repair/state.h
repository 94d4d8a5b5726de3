/* SPDX-License-Identifier: MIT */

/* The CPU's half of the repair's state: the cells of the frame at hand. */

#pragma once

#include "core/repair/repairer.h"
#include "cpu/rows/family.h"

typedef struct {
  NisRepairConfig config;
  uint32_t *cells;
  /* Of the run at hand. */
  const NisRepairParams *params;
} NisCpuRepairer;

extern const NisCpuStateOps nis_cpu_repair_state;
