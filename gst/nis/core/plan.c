/* SPDX-License-Identifier: MIT */

#include "core/plan.h"

#include <assert.h>
#include <string.h>

/* A picture, and where its planes are in the plan. */
typedef struct {
  NisPicture picture;
  int first_plane;
} Side;

typedef struct {
  NisPlan *plan;
  const NisJob *job;
  Side in, out;
  /* Between RGB and YUV, NIS works on the YUV, which is cheaper; so one of
   * these may be a 4:4:4 stand-in for its side. */
  Side source, target;
  NisScan scan;
  NisField field;
} Planner;

static const NisGroup edge_weights = { NIS_CONTENT_RGB, 0, NIS_TEXEL_RGBA8, 4,
  8, 4, { 0, 8, 16, 24 }, true };

static NisView
input_view (const Planner *planner, const Side *side, int group)
{
  NisView view = nis_picture_input_view (&side->picture, group, planner->field);

  view.group.plane += side->first_plane;
  return view;
}

static NisView
output_view (const Planner *planner, const Side *side, int group)
{
  NisView view =
      nis_picture_output_view (&side->picture, group, planner->field);

  view.group.plane += side->first_plane;
  return view;
}

static NisView
add_plane (NisPlan *plan, NisGroup group, int width, int height)
{
  assert (plan->n_planes < NIS_MAX_PLAN_PLANES);
  group.plane = plan->n_planes++;
  plan->planes[group.plane] =
      (NisShape){ group.texel, width * group.step, height };
  return (NisView){ group, 0, 0, width, height, 1 };
}

static Side
add_side (NisPlan *plan, const NisJob *job, const NisPicture *picture)
{
  const Side side = { *picture, plan->n_planes };

  for (int i = 0; i < NIS_MAX_PLANES; i++) {
    plan->planes[plan->n_planes++] = nis_picture_shape (
        picture, i, job->interlacing == NIS_INTERLACING_ALTERNATE);
  }
  return side;
}

static NisPass
make_pass (NisFilter filter, NisStage stage, NisView in, NisView out)
{
  return (NisPass){
    .filter = filter,
    .stage = stage,
    .n_inputs = 1,
    .in = { in },
    .out = out,
    .x = NIS_AXIS_IDENTITY,
    .y = NIS_AXIS_IDENTITY,
    .matrix = nis_matrix_identity (),
  };
}

static void
add_pass (Planner *planner, NisPass pass)
{
  NisPlan *plan = planner->plan;

  assert (plan->n_passes < NIS_MAX_PASSES);
  pass.scan = planner->scan;
  if (pass.out.width > 0 && pass.out.height > 0)
    plan->passes[plan->n_passes++] = pass;
}

static void
add_conversion (
    Planner *planner, NisStage stage, const Side *from, const Side *to)
{
  for (int i = 0; i < to->picture.format->n_groups; i++) {
    /* It must write what the next stage reads, or read what the last wrote. */
    NisView (*view) (const Planner *, const Side *, int) =
        stage == NIS_STAGE_FROM_RGB ? input_view : output_view;
    NisPass pass = make_pass (
        NIS_FILTER_MIX, stage, view (planner, from, 0), view (planner, to, i));

    for (; pass.n_inputs < from->picture.format->n_groups; pass.n_inputs++)
      pass.in[pass.n_inputs] = view (planner, from, pass.n_inputs);
    pass.matrix = nis_matrix_convert (
        &from->picture, &to->picture, i, planner->job->yuv_weights);
    add_pass (planner, pass);
  }
}

/* Takes the shrinking out of @pass and puts it in passes of its own. */
static void
add_reductions (Planner *planner, NisPass *pass)
{
  NisView *in = &pass->in[0];

  /* Down comes first because it is the cheaper of the two. */
  if (nis_axis_shrinks (&pass->y)) {
    NisPass reduction =
        make_pass (NIS_FILTER_REDUCE_DOWN, NIS_STAGE_REDUCE_DOWN, *in,
            add_plane (planner->plan, in->group, in->width, pass->out.height));

    reduction.y = pass->y;
    pass->y = NIS_AXIS_IDENTITY;
    *in = reduction.out;
    add_pass (planner, reduction);
  }
  if (nis_axis_shrinks (&pass->x)) {
    NisPass reduction =
        make_pass (NIS_FILTER_REDUCE_ACROSS, NIS_STAGE_REDUCE_ACROSS, *in,
            add_plane (planner->plan, in->group, pass->out.width, in->height));

    reduction.x = pass->x;
    pass->x = NIS_AXIS_IDENTITY;
    *in = reduction.out;
    add_pass (planner, reduction);
  }
}

/* The pass that makes a group of the target, not yet added. */
static NisPass
prepare_filter (Planner *planner, int group)
{
  const Side *from = &planner->source, *to = &planner->target;
  NisPass pass = make_pass (NIS_FILTER_SCALE, NIS_STAGE_FILTER,
      input_view (planner, from, group), output_view (planner, to, group));

  if (pass.out.height == 0)
    return pass;

  pass.x = nis_axis_across (&from->picture, &to->picture, group);
  pass.y = nis_axis_down (&from->picture, &to->picture, group, planner->field);
  add_reductions (planner, &pass);

  const bool same_size =
      nis_axis_is_identity (&pass.x) && nis_axis_is_identity (&pass.y);

  if (pass.out.group.content == NIS_CONTENT_CHROMA)
    pass.filter = same_size ? NIS_FILTER_COPY : NIS_FILTER_INTERPOLATE;
  else if (same_size)
    pass.filter = NIS_FILTER_SHARPEN;
  return pass;
}

static void
add_filters (Planner *planner)
{
  for (int i = 0; i < planner->target.picture.format->n_groups; i++) {
    NisPass pass = prepare_filter (planner, i);

    add_pass (planner, pass);
    if (planner->job->debug_view == NIS_DEBUG_VIEW_SPLIT) {
      pass.filter = NIS_FILTER_MIX;
      pass.stage = NIS_STAGE_DEBUG_VIEW;
      pass.out.width /= 2;
      add_pass (planner, pass);
    }
  }
}

static void
add_edge_view (Planner *planner)
{
  const NisPicture *target = &planner->target.picture;
  const NisPass luma = prepare_filter (planner, 0);
  const NisView weights = add_plane (
      planner->plan, edge_weights, luma.in[0].width, luma.in[0].height);

  add_pass (planner,
      make_pass (NIS_FILTER_EDGES, NIS_STAGE_FILTER, luma.in[0], weights));
  for (int i = 0; i < target->format->n_groups; i++) {
    NisPass pass = make_pass (NIS_FILTER_MIX, NIS_STAGE_DEBUG_VIEW, weights,
        output_view (planner, &planner->target, i));

    pass.x = luma.x;
    pass.y = luma.y;
    if (i > 0) {
      pass.x.step *= target->format->subsample_x;
      pass.y.step *= target->format->subsample_y;
    }
    pass.matrix = nis_matrix_paint_edges (target, i, planner->job->yuv_weights);
    add_pass (planner, pass);
  }
}

static void
add_borders (Planner *planner, int group)
{
  const NisPicture *picture = &planner->out.picture;
  const NisView whole = nis_picture_whole_view (picture, group, planner->field);
  const NisView shown = output_view (planner, &planner->out, group);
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
    NisPass pass = make_pass (NIS_FILTER_MIX, NIS_STAGE_FILTER, bar, bar);

    pass.n_inputs = 0;
    pass.matrix = nis_matrix_black (picture, group);
    add_pass (planner, pass);
  }
}

static void
add_field (Planner *planner, NisScan scan, NisField field)
{
  planner->scan = scan;
  planner->field = field;

  if (planner->source.first_plane != NIS_FIRST_INPUT)
    add_conversion (
        planner, NIS_STAGE_FROM_RGB, &planner->in, &planner->source);
  if (planner->job->debug_view == NIS_DEBUG_VIEW_EDGES)
    add_edge_view (planner);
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
  Planner planner = { .plan = plan, .job = job };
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

bool
nis_pass_reduces (const NisPass *pass)
{
  return pass->filter == NIS_FILTER_REDUCE_ACROSS ||
      pass->filter == NIS_FILTER_REDUCE_DOWN;
}

NisReduction
nis_pass_reduction (const NisPass *pass)
{
  if (pass->filter == NIS_FILTER_REDUCE_DOWN)
    return nis_reduction_make (&pass->y, pass->in[0].height, pass->out.height);
  return nis_reduction_make (&pass->x, pass->in[0].width, pass->out.width);
}
