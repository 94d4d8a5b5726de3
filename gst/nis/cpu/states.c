/* SPDX-License-Identifier: MIT */

#include "cpu/states.h"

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
    ops_of (family)->free (states->of[family]);
  states->of[family] = NULL;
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
    const NisCpuStateOps *ops = ops_of (plan->states[i].family);
    void **state = &states->of[plan->states[i].family];

    if (!*state && !(*state = ops->create (plan->states[i].config)))
      return false;
    ops->configure (*state, plan->states[i].config);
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
