/* SPDX-License-Identifier: MIT */

/* The core's half of all the states of a plan. */

#pragma once

#include "core/plan/state.h"

typedef struct {
  const NisStateOps *ops;
  /* NULL if the family has no state in the plan. */
  void *data;
} NisState;

/* Starts zeroed. */
typedef struct {
  NisState of[NIS_N_FAMILIES];
} NisStates;

/* Whether @family's state carries over from the plan @old to @plan. The core
 * and the back ends all go by this, so their halves stay in step. */
bool nis_state_carries_over (
    const NisPlan *old, const NisPlan *plan, NisFamily family);

/* Keeps the states that carry over, and makes the rest of @plan's anew. Fails
 * if memory runs out. */
bool nis_states_configure (
    NisStates *states, const NisPlan *old, const NisPlan *plan);
void nis_states_clear (NisStates *states);

/* The next frame does not follow from those before. */
void nis_states_forget (NisStates *states);

/* Runs a back end over the frame, and returns whether that worked. */
typedef bool (*NisRunFunc) (const NisRun *run, void *data);

/* Takes one frame through @func: usually once, and again as often as a state
 * asks for it. After a failure, each history is as it was, or empty. */
bool nis_states_process (NisStates *states, const NisPlan *plan,
    const NisFrameInfo *frame, NisRunFunc func, void *data);

NisStateStats nis_states_report (const NisStates *states);
