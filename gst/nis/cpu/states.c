/* SPDX-License-Identifier: MIT */

#include "cpu/states.h"

#include <stdlib.h>

#include "common/minmax.h"
#include "core/states.h"
#include "cpu/families.h"

static const NisCpuStateOps *
ops_of (NisFamily family)
{
  return nis_cpu_family_get (family)->state;
}

static void
drop (NisCpuStates *states, NisFamily family)
{
  if (states->of[family])
    ops_of (family)->clear (states->of[family]);
  free (states->of[family]);
  states->of[family] = NULL;
}

static bool
create (NisCpuStates *states, NisFamily family, const void *config)
{
  states->of[family] = calloc (1, ops_of (family)->size);
  if (states->of[family] && ops_of (family)->init (states->of[family], config))
    return true;
  drop (states, family);
  return false;
}

bool
nis_cpu_states_configure (
    NisCpuStates *states, const NisPlan *old, const NisPlan *plan)
{
  for (NisFamily family = 0; family < NIS_N_FAMILIES; family++) {
    if (!old || !nis_state_carries_over (old, plan, family))
      drop (states, family);
  }
  for (int i = 0; i < plan->n_states; i++) {
    const NisFamily family = plan->states[i].family;
    const void *config = plan->states[i].config;

    if (!states->of[family] && !create (states, family, config))
      return false;
    if (ops_of (family)->configure)
      ops_of (family)->configure (states->of[family], config);
  }
  return true;
}

void
nis_cpu_states_clear (NisCpuStates *states)
{
  for (NisFamily family = 0; family < NIS_N_FAMILIES; family++)
    drop (states, family);
}

int
nis_cpu_states_limit_threads (const NisCpuStates *states, int n_threads)
{
  for (NisFamily family = 0; family < NIS_N_FAMILIES; family++) {
    if (states->of[family] && ops_of (family)->max_threads > 0)
      n_threads = nis_min (n_threads, ops_of (family)->max_threads);
  }
  return n_threads;
}

size_t
nis_cpu_states_count_memory (const NisCpuStates *states)
{
  size_t memory = 0;

  for (NisFamily family = 0; family < NIS_N_FAMILIES; family++) {
    if (states->of[family])
      memory += ops_of (family)->count_memory (states->of[family]);
  }
  return memory;
}
