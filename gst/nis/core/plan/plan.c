/* SPDX-License-Identifier: MIT */

#include "core/plan/plan.h"

const void *
nis_plan_find_state (const NisPlan *plan, NisFamily family)
{
  for (int i = 0; i < plan->n_states; i++) {
    if (plan->states[i].family == family)
      return plan->states[i].config;
  }
  return NULL;
}
