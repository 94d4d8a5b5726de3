/* SPDX-License-Identifier: MIT */

/* A family of filters, as the CPU runs it. */

#pragma once

#include "cpu/rows/band.h"

struct NisCpuFamily {
  /* Optional. The bytes that it wants in the tables of @pass. */
  size_t (*tables_size) (const NisPass *pass);
  /* Optional. Fills them, and may change how the pass is cut. */
  void (*prepare) (NisPassTables *tables);
  /* The input rows that making @rows reads. They may overhang the view. */
  NisSpan (*rows_read) (const NisPassTables *tables, NisSpan rows);
  /* Makes one tile. */
  void (*run) (const NisBand *band);
  /* The bytes that it wants in each thread's scratch. */
  size_t scratch_size;
};

extern const NisCpuFamily nis_cpu_family_nis, nis_cpu_family_interpolate,
    nis_cpu_family_reduce, nis_cpu_family_mix, nis_cpu_family_neural,
    nis_cpu_family_denoise, nis_cpu_family_reconstruct;
