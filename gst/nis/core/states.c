/* SPDX-License-Identifier: MIT */

#include "core/states.h"

#include <stdlib.h>
#include <string.h>

#include "core/denoise/denoiser.h"
#include "core/neural/history.h"
#include "core/reconstruct/reconstructor.h"
#include "core/repair/repairer.h"

static const NisStateOps *const families[NIS_N_FAMILIES] = {
  [NIS_FAMILY_NEURAL] = &nis_neural_state,
  [NIS_FAMILY_DENOISE] = &nis_denoise_state,
  [NIS_FAMILY_REPAIR] = &nis_repair_state,
  [NIS_FAMILY_RECONSTRUCT] = &nis_reconstruct_state,
};

bool
nis_state_carries_over (
    const NisPlan *old, const NisPlan *plan, NisFamily family)
{
  const void *before = nis_plan_find_state (old, family),
             *config = nis_plan_find_state (plan, family);

  return families[family] && before && config &&
      families[family]->fits (before, config);
}

static void
drop (NisState *state)
{
  free (state->data);
  *state = (NisState){ 0 };
}

bool
nis_states_configure (
    NisStates *states, const NisPlan *old, const NisPlan *plan)
{
  for (NisFamily family = 0; family < NIS_N_FAMILIES; family++) {
    if (!nis_state_carries_over (old, plan, family))
      drop (&states->of[family]);
  }
  for (int i = 0; i < plan->n_states; i++) {
    NisState *state = &states->of[plan->states[i].family];

    state->ops = families[plan->states[i].family];
    if (!state->data && !(state->data = calloc (1, state->ops->size)))
      return false;
  }
  return true;
}

void
nis_states_clear (NisStates *states)
{
  for (NisFamily family = 0; family < NIS_N_FAMILIES; family++)
    drop (&states->of[family]);
}

void
nis_states_forget (NisStates *states)
{
  for (NisFamily family = 0; family < NIS_N_FAMILIES; family++) {
    const NisState *state = &states->of[family];

    if (state->data)
      memset (state->data, 0, state->ops->size);
  }
}

static void
begin (NisStates *states, const NisPlan *plan, const NisFrameInfo *frame)
{
  for (int i = 0; i < plan->n_states; i++) {
    const NisState *state = &states->of[plan->states[i].family];

    if (state->ops->begin)
      state->ops->begin (state->data, plan->states[i].config, frame);
  }
}

static NisRun
prepare (NisStates *states, const NisPlan *plan, const NisFrameInfo *frame)
{
  NisRun run = { 0 };

  for (int i = 0; i < plan->n_states; i++) {
    const NisFamily family = plan->states[i].family;
    const NisState *state = &states->of[family];
    bool is_analysis = false;

    run.params[family] = state->ops->prepare (
        state->data, plan->states[i].config, frame, &is_analysis);
    run.is_analysis |= is_analysis;
  }
  return run;
}

/* Returns whether any state wants another run. */
static bool
review (NisStates *states, const NisPlan *plan)
{
  bool repeats = false;

  for (int i = 0; i < plan->n_states; i++) {
    const NisState *state = &states->of[plan->states[i].family];

    if (state->ops->review)
      repeats |= state->ops->review (state->data, plan->states[i].config);
  }
  return repeats;
}

static void
commit (NisStates *states, const NisPlan *plan)
{
  for (int i = 0; i < plan->n_states; i++) {
    const NisState *state = &states->of[plan->states[i].family];

    state->ops->commit (state->data, plan->states[i].config);
  }
}

bool
nis_states_process (NisStates *states, const NisPlan *plan,
    const NisFrameInfo *frame, NisRunFunc func, void *data)
{
  NisRun run;

  begin (states, plan, frame);
  do {
    run = prepare (states, plan, frame);
    if (!func (&run, data))
      return false;
  } while (review (states, plan) || run.is_analysis);
  commit (states, plan);
  return true;
}

NisStateStats
nis_states_report (const NisStates *states)
{
  NisStateStats all = { 0 };

  for (NisFamily family = 0; family < NIS_N_FAMILIES; family++) {
    const NisState *state = &states->of[family];
    const NisStateStats one = state->data && state->ops->report
        ? state->ops->report (state->data)
        : (NisStateStats){ 0 };

    if (one.history_frames > all.history_frames)
      all.history_frames = one.history_frames;
    if (one.noise > all.noise)
      all.noise = one.noise;
  }
  return all;
}
