/* SPDX-License-Identifier: MIT */

/* A device's half of all the states of a plan. */

#pragma once

#include "core/plan/state.h"
#include "vulkan/passes/recording.h"

/* Starts zeroed. */
typedef struct {
  /* By family, or NULL. */
  void *of[NIS_N_FAMILIES];
  NisVkDispatchPool pool;
} NisVkStates;

/* For a new plan, in this order. The first frees the states that do not carry
 * over, which leaves their memory to that plan, and the second makes the rest.
 */
void nis_vk_states_retire (NisVkStates *states, const NisVkDevice *device,
    const NisPlan *old, const NisPlan *plan);
gboolean nis_vk_states_configure (NisVkStates *states,
    const NisVkDevice *device, NisVkPipelines *pipelines, const NisPlan *plan,
    GError **error);
void nis_vk_states_clear (NisVkStates *states, const NisVkDevice *device);

/* For each run: before its passes are recorded, and after it has ended. */
gboolean nis_vk_states_record (NisVkStates *states, const NisPlan *plan,
    const NisRun *run, const NisVkRecording *recording, GError **error);
gboolean nis_vk_states_finish (
    NisVkStates *states, const NisVkDevice *device, GError **error);

/* In bytes. */
size_t nis_vk_states_count_memory (const NisVkStates *states);
