/* SPDX-License-Identifier: MIT */

/* A family of filters, as the CPU runs it. */

#pragma once

#include "cpu/rows/band.h"

/* The CPU's half of a family's state: see core/plan/state.h. */
typedef struct {
  /* In bytes. The state starts zeroed. */
  size_t size;
  /* Fails if memory runs out. */
  bool (*init) (void *state, const void *config);
  /* Optional. For each plan, the first included. The state fits @config. */
  void (*configure) (void *state, const void *config);
  void (*clear) (void *state);

  /* Starts a run over a frame, and returns the number of its tasks. */
  int (*begin) (
      void *state, const void *params, const NisFrameJob *frame, int n_threads);
  /* Tasks may run in any order and at the same time. All of them end before the
   * next state begins, and before any pass runs. */
  void (*run_task) (
      void *state, const NisFrameJob *frame, int task, NisScratch *scratch);

  /* In bytes: what it holds, and optionally what it wants in each thread's
   * scratch. */
  size_t (*count_memory) (const void *state);
  size_t (*count_scratch) (const void *config);
  /* The most threads that a frame should use, or 0 for any number. */
  int max_threads;
} NisCpuStateOps;

struct NisCpuFamily {
  /* Optional. The bytes that it wants in the tables of @pass. */
  size_t (*tables_size) (const NisPass *pass);
  /* Optional. Fills them, and may change how the pass is cut. */
  void (*prepare) (NisPassTables *tables);
  /* The input rows that making @rows reads. They may overhang the view. */
  NisSpan (*rows_read) (const NisPassTables *tables, NisSpan rows);
  /* The same for each reference, if its passes have any. */
  NisSpan (*ref_rows_read) (const NisPassTables *tables, int ref, NisSpan rows);
  /* Makes one tile. */
  void (*run) (const NisBand *band);
  /* The bytes that it wants in each thread's scratch. */
  size_t scratch_size;
  /* NULL if it keeps none. */
  const NisCpuStateOps *state;
};

/* Each is defined in its folder, and listed in cpu/families.c. */
extern const NisCpuFamily nis_cpu_family_nis, nis_cpu_family_interpolate,
    nis_cpu_family_cubic, nis_cpu_family_reduce, nis_cpu_family_mix,
    nis_cpu_family_residual, nis_cpu_family_neural, nis_cpu_family_chroma,
    nis_cpu_family_denoise, nis_cpu_family_repair, nis_cpu_family_reconstruct;
