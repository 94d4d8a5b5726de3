/* SPDX-License-Identifier: MIT */

#include "core/nis/plan.h"

#include "core/resample/plan.h"

void
nis_plan_nis_filter (NisPlanner *planner, NisPass pass)
{
  pass.filter =
      nis_pass_resamples (&pass) ? NIS_FILTER_SCALE : NIS_FILTER_SHARPEN;
  nis_planner_add_pass (planner, pass);
}

void
nis_plan_nis_edge_view (NisPlanner *planner)
{
  const NisPass luma = nis_planner_prepare (planner, 0);
  const NisView weights = nis_plan_mix_add_weights (planner, luma.in);

  nis_planner_add_pass (planner,
      nis_pass_make (NIS_FILTER_EDGES, NIS_STAGE_FILTER, luma.in[0], weights));
  nis_plan_mix_paint (planner, &luma, weights);
}
