/* SPDX-License-Identifier: MIT */

/* The CPU's half of all the states of a plan. */

#pragma once

#include "cpu/rows/band.h"

/* Starts zeroed. */
typedef struct {
  /* By family, or NULL. */
  void *of[NIS_N_FAMILIES];
} NisCpuStates;

/* Keeps the states that carry over from @old, which may be NULL, and makes the
 * rest of @plan's anew. Fails if memory runs out. */
bool nis_cpu_states_configure (
    NisCpuStates *states, const NisPlan *old, const NisPlan *plan);
void nis_cpu_states_clear (NisCpuStates *states);

/* @n_threads, or fewer if a state has no use for so many. */
int nis_cpu_states_limit_threads (const NisCpuStates *states, int n_threads);
/* In bytes. */
size_t nis_cpu_states_count_memory (const NisCpuStates *states);
