/* SPDX-License-Identifier: MIT */

#include "core/chroma/plan.h"

#include <string.h>

#include "core/chroma/constants.h"
#include "core/nis/tuning.h"
#include "core/resample/cubic.h"

static void
add_filter (NisPlanner *planner, NisPass pass, NisView small, NisView large)
{
  pass.filter = NIS_FILTER_CHROMA;
  pass.stage = NIS_STAGE_CHROMA;
  pass.n_refs = 2;
  pass.refs[NIS_SMALL_LUMA] = small;
  pass.refs[NIS_LARGE_LUMA] = large;
  nis_planner_add_pass (planner, pass);
}

/* In linear light a filter's ringing is too strong beside a highlight, so the
 * colours stay bilinear there. */
bool
nis_plan_chroma_splits_rgb (const NisPlanner *planner, const NisPass *pass)
{
  return pass->in->group.content == NIS_CONTENT_RGB &&
      planner->job->hdr_mode != NIS_HDR_LINEAR;
}

NisPass
nis_plan_chroma_split_rgb (NisPlanner *planner, const NisPass *pass)
{
  const NisTuning tuning = nis_tuning_make (&planner->plan->levels, 0);
  const NisGroup grey = nis_group_simplify (&(NisGroup){
      NIS_CONTENT_LUMA, .depth = pass->in->group.depth, .channels = 1 });
  NisPass split = nis_pass_make (NIS_FILTER_BLEED_AND_MIX, NIS_STAGE_SPLIT_LUMA,
      pass->in[0],
      nis_planner_add_plane (planner, grey, pass->in->width, pass->in->height));
  NisPass luma = *pass;

  split.alpha = pass->alpha;
  split.matrix = (NisMatrix){ 0 };
  memcpy (
      split.matrix.rows[0], tuning.luma_weights, sizeof tuning.luma_weights);
  nis_planner_add_pass (planner, split);

  planner->plan->levels.is_rgb = false;
  luma.in[0] = split.out;
  luma.out =
      nis_planner_add_plane (planner, grey, pass->out.width, pass->out.height);
  luma.alpha = (NisGroup){ 0 };
  return luma;
}

void
nis_plan_chroma_join_rgb (
    NisPlanner *planner, NisPass pass, const NisPass *luma)
{
  add_filter (planner, pass, luma->in[0], luma->out);
}

/* Chroma's taps reach further than luma is bled, so with alpha the luma of
 * transparent pixels would show in the colour of the others. */
bool
nis_plan_chroma_suits_yuv (const NisPlanner *planner)
{
  return planner->source.format.subsample_x > 1 && !planner->keeps_alpha;
}

static bool
at_most_halves (const NisAxis *axis)
{
  return axis->step <= 2 * axis->divisor;
}

static NisPass
make_resampling (const NisPlanner *planner, const NisView *size)
{
  NisPass pass = nis_pass_make (NIS_FILTER_INTERPOLATE, NIS_STAGE_FILTER,
      nis_planner_input_view (planner, &planner->source, 0), *size);

  pass.out.group = nis_group_simplify (&pass.in->group);
  /* Encoders subsample with a short filter, and luma should get a like one. */
  pass.reduces_by_cubic = true;
  return pass;
}

/* Returns what @pass makes, which may be its input as it is. */
static NisView
add_resampling (NisPlanner *planner, NisPass pass)
{
  if (pass.filter != NIS_FILTER_CUBIC)
    nis_planner_reduce (planner, &pass);
  if (!nis_pass_resamples (&pass) && pass.in->width >= pass.out.width &&
      pass.in->height >= pass.out.height)
    return pass.in[0];
  pass.out = nis_planner_add_plane (
      planner, pass.out.group, pass.out.width, pass.out.height);
  nis_planner_add_pass (planner, pass);
  return pass.out;
}

/* Along an axis that shrinks, @chroma's input has the target's samples. */
static NisView
add_small_luma (NisPlanner *planner, const NisPass *chroma)
{
  const NisPicture *source = &planner->source.picture,
                   *target = &planner->target.picture;
  const NisAxis x = nis_axis_across (source, target, 1),
                y = nis_axis_down (source, target, 1, planner->field);
  NisPass pass = make_resampling (planner, chroma->in);

  pass.x = nis_axis_across_to_chroma (
      source, nis_axis_shrinks (&x) ? target : source);
  pass.y = nis_axis_down_to_chroma (
      source, nis_axis_shrinks (&y) ? target : source, planner->field);
  return add_resampling (planner, pass);
}

/* The output's own luma is sharper than the source's, but it can only be read
 * back from a plane of the plan's. */
static NisView
add_large_luma (NisPlanner *planner, const NisPass *chroma)
{
  const NisSide *target = &planner->target;
  NisPass pass = make_resampling (planner, &chroma->out);

  if (target->format.groups[0].plane >= NIS_FIRST_INTERNAL)
    return nis_planner_output_view (planner, target, 0);

  pass.x =
      nis_axis_across_to_chroma (&planner->source.picture, &target->picture);
  pass.y = nis_axis_down_to_chroma (
      &planner->source.picture, &target->picture, planner->field);
  if (nis_cubic_suits (&pass) && at_most_halves (&pass.x) &&
      at_most_halves (&pass.y))
    pass.filter = NIS_FILTER_CUBIC;
  return add_resampling (planner, pass);
}

void
nis_plan_chroma_filter_yuv (NisPlanner *planner, NisPass pass, int group)
{
  NisView *lumas = planner->chroma_refs;

  if (pass.out.height == 0)
    return;
  if (group == 1) {
    lumas[NIS_SMALL_LUMA] = add_small_luma (planner, &pass);
    lumas[NIS_LARGE_LUMA] = add_large_luma (planner, &pass);
  }
  add_filter (planner, pass, lumas[NIS_SMALL_LUMA], lumas[NIS_LARGE_LUMA]);
}
