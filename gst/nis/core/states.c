/* SPDX-License-Identifier: MIT */

#include "core/states.h"

#include <stdlib.h>
#include <string.h>

#include "core/denoise/denoiser.h"
#include "core/reconstruct/reconstructor.h"

static const NisStateOps *const families[NIS_N_FAMILIES] = {
  [NIS_FAMILY_DENOISE] = &nis_denoise_state,
  [NIS_FAMILY_RECONSTRUCT] = &nis_reconstruct_state,
};

bool
nis_state_carries_over (
    const NisPlan *old, const NisPlan *plan, NisFamily family)
{
  const void *before = nis_plan_find_state (old, family),
             *config = nis_plan_find_state (plan, family);

  return before && config && families[family]->fits (before, config);
}

bool
nis_states_configure (
    NisStates *states, const NisPlan *old, const NisPlan *plan)
{
  bool is_complete = true;

  for (NisFamily family = 0; family < NIS_N_FAMILIES; family++) {
    void **state = &states->of[family];

    if (*state && nis_state_carries_over (old, plan, family))
      continue;
    free (*state);
    *state = NULL;
    if (nis_plan_find_state (plan, family) &&
        !(*state = calloc (1, families[family]->size)))
      is_complete = false;
  }
  return is_complete;
}

void
nis_states_clear (NisStates *states)
{
  for (NisFamily family = 0; family < NIS_N_FAMILIES; family++)
    free (states->of[family]);
  *states = (NisStates){ 0 };
}

void
nis_states_forget (NisStates *states)
{
  for (NisFamily family = 0; family < NIS_N_FAMILIES; family++) {
    if (states->of[family])
      memset (states->of[family], 0, families[family]->size);
  }
}

static NisRun
prepare (NisStates *states, const NisPlan *plan, const NisFrameInfo *frame)
{
  NisRun run = { 0 };

  for (int i = 0; i < plan->n_states; i++) {
    const NisFamily family = plan->states[i].family;
    bool is_analysis = false;

    run.params[family] = families[family]->prepare (
        states->of[family], plan->states[i].config, frame, &is_analysis);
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
    const NisFamily family = plan->states[i].family;

    if (families[family]->review)
      repeats |=
          families[family]->review (states->of[family], plan->states[i].config);
  }
  return repeats;
}

bool
nis_states_process (NisStates *states, const NisPlan *plan,
    const NisFrameInfo *frame, NisRunFunc func, void *data)
{
  const NisPlanState *end = plan->states + plan->n_states;
  NisRun run;

  for (const NisPlanState *s = plan->states; s < end; s++) {
    if (families[s->family]->begin)
      families[s->family]->begin (states->of[s->family], s->config, frame);
  }
  do {
    run = prepare (states, plan, frame);
    if (!func (&run, data))
      return false;
  } while (review (states, plan) || run.is_analysis);
  for (const NisPlanState *s = plan->states; s < end; s++)
    families[s->family]->commit (states->of[s->family], s->config);
  return true;
}

NisStateStats
nis_states_report (const NisStates *states)
{
  NisStateStats all = { 0 };

  for (NisFamily family = 0; family < NIS_N_FAMILIES; family++) {
    if (!states->of[family])
      continue;

    const NisStateStats one = families[family]->report (states->of[family]);

    if (one.history_frames > all.history_frames)
      all.history_frames = one.history_frames;
    if (one.noise > all.noise)
      all.noise = one.noise;
  }
  return all;
}
