/* SPDX-License-Identifier: MIT */

#include "core/denoise/plan.h"

#include "core/denoise/history.h"
#include "core/resample/plan.h"

bool
nis_plan_denoise_is_viewed (const NisJob *job)
{
  return job->debug_view == NIS_DEBUG_VIEW_MOTION ||
      job->debug_view == NIS_DEBUG_VIEW_HISTORY;
}

_Static_assert(sizeof (NisDenoiseConfig) <= NIS_MAX_STATE_CONFIG,
    "The config fits the plan");

static NisDenoiseConfig *
need_config (NisPlanner *planner)
{
  return nis_planner_need_state (planner, NIS_FAMILY_DENOISE);
}

/* Returns the index of the current field's. */
static int
need_history (NisPlanner *planner)
{
  NisDenoiseConfig *config = need_config (planner);
  NisHistory *history = &config->histories[config->n_histories];

  for (int i = 0; i < config->n_histories; i++) {
    if (config->histories[i].scan == planner->scan &&
        config->histories[i].parity == planner->field.parity)
      return i;
  }
  *history =
      nis_history_make (&planner->job->in, planner->scan, planner->field);
  if (!config->is_filtered)
    history->n_channels = 1;
  return config->n_histories++;
}

int
nis_plan_denoise_need_motion (NisPlanner *planner)
{
  need_config (planner)->lends_motion = true;
  return need_history (planner);
}

static const NisHistory *
current_history (NisPlanner *planner)
{
  NisDenoiseConfig *config = need_config (planner);

  config->is_filtered = true;
  return &config->histories[need_history (planner)];
}

static void
add_reader (NisPlanner *planner, NisFilter filter, int channel, NisView out)
{
  NisPass pass = nis_pass_make (filter, NIS_STAGE_DENOISE,
      current_history (planner)->channels[channel].in, out);

  pass.history = need_history (planner);
  pass.first_channel = channel;
  nis_planner_add_pass (planner, pass);
}

void
nis_plan_denoise_filters (NisPlanner *planner)
{
  const NisHistory *history = current_history (planner);

  for (int i = 0, group = 0; i < history->n_channels; i++) {
    if (history->channels[i].in_channel == 0)
      add_reader (planner, NIS_FILTER_DENOISE, i,
          nis_planner_input_view (planner, &planner->unrepaired, group++));
  }
}

void
nis_plan_denoise_view (NisPlanner *planner)
{
  const NisPicture *in = &planner->in.picture, *out = &planner->target.picture;
  const NisView weights = nis_plan_mix_add_weights (
      planner, &current_history (planner)->channels->in);
  NisPass luma = nis_pass_make (NIS_FILTER_MIX, NIS_STAGE_FILTER, weights,
      nis_planner_output_view (planner, &planner->target, 0));

  add_reader (planner,
      planner->job->debug_view == NIS_DEBUG_VIEW_MOTION
          ? NIS_FILTER_SHOW_MOTION
          : NIS_FILTER_SHOW_HISTORY,
      0, weights);
  luma.x = nis_axis_across (in, out, 0);
  luma.y = nis_axis_down (in, out, 0, planner->field);
  nis_planner_reduce (planner, &luma);
  nis_plan_mix_paint (planner, &luma, luma.in[0]);
}
