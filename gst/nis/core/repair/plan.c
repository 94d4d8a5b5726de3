/* SPDX-License-Identifier: MIT */

#include "core/repair/plan.h"

#include "common/minmax.h"
#include "core/repair/layout.h"

_Static_assert(sizeof (NisRepairConfig) <= NIS_MAX_STATE_CONFIG,
    "The config fits the plan");

/* The damage and the cells are measured before any denoising, which would hide
 * the codec's grid. */
void
nis_plan_repair_filters (NisPlanner *planner)
{
  const NisJob *job = planner->job;
  NisRepairConfig *config = nis_planner_need_state (planner, NIS_FAMILY_REPAIR);
  const int picture = nis_repair_config_add_picture (
      config, &job->in, planner->scan, planner->field);

  config->depth =
      nis_min (job->in.format->groups->depth, job->out.format->groups->depth);
  for (int channel = 0, group = 0; channel < config->n_channels; group++) {
    NisPass pass = nis_pass_make (NIS_FILTER_REPAIR, NIS_STAGE_REPAIR,
        nis_planner_input_view (planner, &planner->unrepaired, group),
        nis_planner_input_view (planner, &planner->in, group));

    pass.history = picture;
    pass.first_channel = channel;
    nis_planner_add_pass (planner, pass);
    channel += nis_group_count_colours (&pass.out.group);
  }
}
