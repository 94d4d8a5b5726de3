/* SPDX-License-Identifier: MIT */

#include "core/plan.h"

#include <string.h>

#include "core/plan-nis.h"

static NisSide
add_side (NisPlan *plan, const NisJob *job, const NisPicture *picture)
{
  const NisSide side = { *picture, plan->n_planes };

  for (int i = 0; i < NIS_MAX_PLANES; i++) {
    plan->planes[plan->n_planes++] = nis_picture_shape (
        picture, i, job->interlacing == NIS_INTERLACING_ALTERNATE);
  }
  return side;
}

static void
add_conversion (
    NisPlanner *planner, NisStage stage, const NisSide *from, const NisSide *to)
{
  for (int i = 0; i < to->picture.format->n_groups; i++) {
    /* It must write what the next stage reads, or read what the last wrote. */
    NisView (*view) (const NisPlanner *, const NisSide *, int) =
        stage == NIS_STAGE_FROM_RGB ? nis_planner_input_view
                                    : nis_planner_output_view;
    NisPass pass = nis_pass_make (
        NIS_FILTER_MIX, stage, view (planner, from, 0), view (planner, to, i));

    for (; pass.n_inputs < from->picture.format->n_groups; pass.n_inputs++)
      pass.in[pass.n_inputs] = view (planner, from, pass.n_inputs);
    pass.matrix = nis_matrix_convert (
        &from->picture, &to->picture, i, planner->job->yuv_weights);
    nis_planner_add_pass (planner, pass);
  }
}

static void
add_filters (NisPlanner *planner)
{
  for (int i = 0; i < planner->target.picture.format->n_groups; i++) {
    NisPass pass = nis_planner_prepare (planner, i);

    if (pass.out.group.content == NIS_CONTENT_CHROMA) {
      pass.filter =
          nis_pass_resamples (&pass) ? NIS_FILTER_INTERPOLATE : NIS_FILTER_COPY;
      nis_planner_add_pass (planner, pass);
    } else {
      nis_plan_nis_filter (planner, pass);
    }
    if (planner->job->debug_view == NIS_DEBUG_VIEW_SPLIT) {
      pass.filter = NIS_FILTER_MIX;
      pass.stage = NIS_STAGE_DEBUG_VIEW;
      pass.out.width /= 2;
      nis_planner_add_pass (planner, pass);
    }
  }
}

static void
add_borders (NisPlanner *planner, int group)
{
  const NisPicture *picture = &planner->out.picture;
  const NisView whole = nis_picture_whole_view (picture, group, planner->field);
  const NisView shown = nis_planner_output_view (planner, &planner->out, group);
  const int top = (shown.y - whole.y) / whole.row_step;
  const int bottom = top + shown.height, right = shown.x + shown.width;
  const NisRect bars[] = {
    { 0, 0, whole.width, top },
    { 0, top, shown.x, shown.height },
    { right, top, whole.width - right, shown.height },
    { 0, bottom, whole.width, whole.height - bottom },
  };

  for (size_t i = 0; i < sizeof bars / sizeof bars[0]; i++) {
    const NisView bar = { shown.group, bars[i].x,
      whole.y + bars[i].y * whole.row_step, bars[i].width, bars[i].height,
      whole.row_step };
    NisPass pass = nis_pass_make (NIS_FILTER_MIX, NIS_STAGE_FILTER, bar, bar);

    pass.n_inputs = 0;
    pass.matrix = nis_matrix_black (picture, group);
    nis_planner_add_pass (planner, pass);
  }
}

static void
add_field (NisPlanner *planner, NisScan scan, NisField field)
{
  planner->scan = scan;
  planner->field = field;

  if (planner->source.first_plane != NIS_FIRST_INPUT)
    add_conversion (
        planner, NIS_STAGE_FROM_RGB, &planner->in, &planner->source);
  if (planner->job->debug_view == NIS_DEBUG_VIEW_EDGES)
    nis_plan_nis_edge_view (planner);
  else
    add_filters (planner);
  if (planner->target.first_plane != NIS_FIRST_OUTPUT)
    add_conversion (planner, NIS_STAGE_TO_RGB, &planner->target, &planner->out);
  for (int i = 0; i < planner->out.picture.format->n_groups; i++)
    add_borders (planner, i);
}

/* The codes of @yuv in the geometry of @rgb. @format is filled in, and must
 * outlive the result. */
static NisPicture
stand_in (NisFormat *format, const NisPicture *rgb, const NisPicture *yuv)
{
  NisPicture picture = *rgb;

  *format = *yuv->format;
  format->subsample_x = format->subsample_y = 1;
  picture.format = format;
  picture.limited_range = yuv->limited_range;
  return picture;
}

void
nis_plan_init (NisPlan *plan, const NisJob *job)
{
  const bool from_rgb = nis_format_is_rgb (job->in.format);
  const bool to_rgb = nis_format_is_rgb (job->out.format);
  NisPlanner planner = { .plan = plan, .job = job };
  NisFormat full_chroma;

  memset (plan, 0, sizeof *plan);
  planner.source = planner.in = add_side (plan, job, &job->in);
  planner.target = planner.out = add_side (plan, job, &job->out);
  if (from_rgb != to_rgb) {
    const NisPicture picture = stand_in (&full_chroma,
        from_rgb ? &job->in : &job->out, from_rgb ? &job->out : &job->in);

    *(from_rgb ? &planner.source : &planner.target) =
        add_side (plan, job, &picture);
  }
  plan->levels = (NisLevels){
    .hdr_mode = job->hdr_mode,
    .depth = job->in.format->groups[0].depth,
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
