/* SPDX-License-Identifier: MIT */

#include "vulkan/states.h"

#include "core/states.h"
#include "vulkan/families.h"

static const NisVkStateOps *
ops_of (NisFamily family)
{
  return nis_vk_family_get (family)->state;
}

static void
drop (NisVkStates *states, const NisVkDevice *device, NisFamily family)
{
  if (states->of[family])
    ops_of (family)->clear (states->of[family], device);
  g_clear_pointer (&states->of[family], g_free);
}

void
nis_vk_states_retire (NisVkStates *states, const NisVkDevice *device,
    const NisPlan *old, const NisPlan *plan)
{
  nis_vk_dispatch_pool_clear (&states->pool);
  for (NisFamily family = 0; family < NIS_N_FAMILIES; family++) {
    if (!nis_state_carries_over (old, plan, family))
      drop (states, device, family);
  }
}

gboolean
nis_vk_states_configure (NisVkStates *states, const NisVkDevice *device,
    NisVkPipelines *pipelines, const NisPlan *plan, GError **error)
{
  uint32_t n_dispatches = 0;

  for (int i = 0; i < plan->n_states; i++)
    n_dispatches += ops_of (plan->states[i].family)->max_dispatches;
  if (n_dispatches > 0 &&
      !nis_vk_dispatch_pool_init (
          &states->pool, device, pipelines, n_dispatches, error))
    return FALSE;

  for (int i = 0; i < plan->n_states; i++) {
    const NisVkStateOps *ops = ops_of (plan->states[i].family);
    const void *config = plan->states[i].config;
    void **state = &states->of[plan->states[i].family];

    if (!*state) {
      *state = g_malloc0 (ops->size);
      if (!ops->init (*state, config, device, error))
        return FALSE;
    }
    if (ops->configure &&
        !ops->configure (*state, config, &states->pool, error))
      return FALSE;
  }
  return TRUE;
}

void
nis_vk_states_clear (NisVkStates *states, const NisVkDevice *device)
{
  nis_vk_dispatch_pool_clear (&states->pool);
  for (NisFamily family = 0; family < NIS_N_FAMILIES; family++)
    drop (states, device, family);
}

gboolean
nis_vk_states_record (NisVkStates *states, const NisPlan *plan,
    const NisRun *run, const NisVkRecording *recording, GError **error)
{
  for (int i = 0; i < plan->n_states; i++) {
    const NisFamily family = plan->states[i].family;

    if (!ops_of (family)->record (
            states->of[family], run->params[family], recording, error))
      return FALSE;
  }
  return TRUE;
}

gboolean
nis_vk_states_finish (
    NisVkStates *states, const NisVkDevice *device, GError **error)
{
  for (NisFamily family = 0; family < NIS_N_FAMILIES; family++) {
    if (states->of[family] && ops_of (family)->finish &&
        !ops_of (family)->finish (states->of[family], device, error))
      return FALSE;
  }
  return TRUE;
}

size_t
nis_vk_states_count_memory (const NisVkStates *states)
{
  size_t memory = 0;

  for (NisFamily family = 0; family < NIS_N_FAMILIES; family++) {
    if (states->of[family])
      memory += ops_of (family)->count_memory (states->of[family]);
  }
  return memory;
}
