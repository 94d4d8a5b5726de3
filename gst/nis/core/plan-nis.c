/* SPDX-License-Identifier: MIT */

#include "core/plan-nis.h"

static const NisGroup edge_weights = { NIS_CONTENT_RGB, 0, NIS_TEXEL_RGBA8, 4,
  8, 4, { 0, 8, 16, 24 }, true };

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
  const NisPicture *target = &planner->target.picture;
  const NisPass luma = nis_planner_prepare (planner, 0);
  const NisView weights = nis_planner_add_plane (
      planner, edge_weights, luma.in[0].width, luma.in[0].height);

  nis_planner_add_pass (planner,
      nis_pass_make (NIS_FILTER_EDGES, NIS_STAGE_FILTER, luma.in[0], weights));
  for (int i = 0; i < target->format->n_groups; i++) {
    NisPass pass = nis_pass_make (NIS_FILTER_MIX, NIS_STAGE_DEBUG_VIEW, weights,
        nis_planner_output_view (planner, &planner->target, i));

    pass.x = luma.x;
    pass.y = luma.y;
    if (pass.out.group.content == NIS_CONTENT_CHROMA) {
      pass.x.step *= target->format->subsample_x;
      pass.y.step *= target->format->subsample_y;
    }
    pass.matrix = nis_matrix_paint_edges (target, i);
    nis_planner_add_pass (planner, pass);
  }
}
