/* SPDX-License-Identifier: MIT */

#include "core/plan.h"

#include <string.h>

#include "core/plan-mix.h"
#include "core/plan-neural.h"
#include "core/plan-nis.h"

static void
init_outer_side (NisPlanner *planner, NisSide *side, const NisPicture *picture)
{
  NisPlan *plan = planner->plan;

  nis_side_init (side, picture);
  for (int i = 0; i < side->format.n_groups; i++)
    side->format.groups[i].plane += plan->n_planes;
  for (int i = 0; i < NIS_MAX_PLANES; i++) {
    plan->planes[plan->n_planes++] = nis_picture_shape (
        picture, i, planner->job->interlacing == NIS_INTERLACING_ALTERNATE);
  }
}

/* Alpha is bilinear in a plane of its own, as it is beside RGB. Chroma that
 * stays in its place may still have a colour to hide. */
static void
add_plain_filter (NisPlanner *planner, NisPass pass)
{
  if (pass.out.group.content == NIS_CONTENT_CHROMA &&
      (nis_pass_resamples (&pass) || pass.cover.channels > 0))
    pass.filter = NIS_FILTER_INTERPOLATE;
  else if (!nis_pass_resamples (&pass) &&
      nis_group_is_laid_out_as (&pass.in->group, &pass.out.group))
    pass.filter = NIS_FILTER_COPY;
  nis_planner_add_pass (planner, pass);
}

static void
add_filter (NisPlanner *planner, int group)
{
  const NisSide *target = &planner->target;

  if (planner->source.format.groups[group].channels == 0) {
    nis_plan_mix_black (planner, target, group,
        nis_planner_output_view (planner, target, group));
    return;
  }

  NisPass pass = nis_planner_prepare (planner, group);

  if (group == 0 && nis_plan_neural_applies (planner, &pass))
    nis_plan_neural_filter (planner, pass);
  else if (group == 0)
    nis_plan_nis_filter (planner, pass);
  else
    add_plain_filter (planner, pass);
  if (planner->job->debug_view == NIS_DEBUG_VIEW_SPLIT) {
    pass.stage = NIS_STAGE_DEBUG_VIEW;
    pass.out.width /= 2;
    nis_planner_add_pass (planner, pass);
  }
}

static void
add_field (NisPlanner *planner, NisScan scan, NisField field)
{
  planner->scan = scan;
  planner->field = field;

  nis_plan_mix_to_source (planner);
  if (planner->job->debug_view == NIS_DEBUG_VIEW_EDGES) {
    nis_plan_nis_edge_view (planner);
  } else {
    for (int i = 0; i < planner->target.format.n_groups; i++)
      add_filter (planner, i);
  }
  nis_plan_mix_from_target (planner);
  nis_plan_mix_borders (planner);
}

void
nis_plan_init (NisPlan *plan, const NisJob *job)
{
  NisPlanner planner = { .plan = plan, .job = job };

  memset (plan, 0, sizeof *plan);
  init_outer_side (&planner, &planner.in, &job->in);
  init_outer_side (&planner, &planner.out, &job->out);
  nis_plan_mix_choose_sides (&planner);
  plan->levels = (NisLevels){
    .hdr_mode = job->hdr_mode,
    .is_rgb = planner.source.format.groups[0].content == NIS_CONTENT_RGB,
    .depth = planner.source.format.groups[0].depth,
    .black = nis_picture_black (&planner.source.picture),
    .white = nis_picture_white (&planner.source.picture),
  };

  if (job->interlacing == NIS_INTERLACING_NONE ||
      job->interlacing == NIS_INTERLACING_MIXED)
    add_field (&planner, NIS_SCAN_PROGRESSIVE, (NisField){ 0 });
  for (int parity = 0; parity < 2 && job->interlacing != NIS_INTERLACING_NONE;
       parity++) {
    const bool alone = job->interlacing == NIS_INTERLACING_ALTERNATE;

    add_field (&planner,
        alone ? NIS_SCAN_TOP_FIELD + parity : NIS_SCAN_BOTH_FIELDS,
        (NisField){ true, parity, alone });
  }
}
