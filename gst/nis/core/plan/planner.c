/* SPDX-License-Identifier: MIT */

#include "core/plan/planner.h"

#include <assert.h>

void
nis_side_init (NisSide *side, const NisPicture *picture)
{
  side->format = *picture->format;
  side->picture = *picture;
  side->picture.format = &side->format;
}

void
nis_planner_detach_group (NisPlanner *planner, NisSide *side, int group)
{
  NisPlan *plan = planner->plan;
  NisGroup *own = &side->format.groups[group];

  assert (plan->n_planes < NIS_MAX_PLAN_PLANES);
  *own = nis_group_simplify (own);
  own->plane = plan->n_planes++;
  plan->planes[own->plane] = nis_picture_shape (&side->picture, own->plane,
      planner->job->interlacing == NIS_INTERLACING_ALTERNATE);
}

void
nis_planner_detach_input (NisPlanner *planner)
{
  for (int i = 0; i < planner->in.format.n_groups; i++) {
    if (planner->in.format.groups[i].content != NIS_CONTENT_ALPHA)
      nis_planner_detach_group (planner, &planner->in, i);
  }
}

NisView
nis_planner_input_view (
    const NisPlanner *planner, const NisSide *side, int group)
{
  return nis_picture_input_view (&side->picture, group, planner->field);
}

NisView
nis_planner_output_view (
    const NisPlanner *planner, const NisSide *side, int group)
{
  return nis_picture_output_view (&side->picture, group, planner->field);
}

NisView
nis_planner_add_plane (
    NisPlanner *planner, NisGroup group, int width, int height)
{
  NisPlan *plan = planner->plan;

  assert (plan->n_planes < NIS_MAX_PLAN_PLANES);
  if (nis_texel_is_loose (group.texel))
    group = nis_group_simplify (&group);
  group.plane = plan->n_planes++;
  plan->planes[group.plane] =
      (NisShape){ group.texel, width * group.step, height };
  return (NisView){ group, 0, 0, width, height, 1 };
}

void
nis_planner_add_pass (NisPlanner *planner, NisPass pass)
{
  NisPlan *plan = planner->plan;

  assert (plan->n_passes < NIS_MAX_PASSES);
  pass.scan = planner->scan;
  if (pass.out.width > 0 && pass.out.height > 0)
    plan->passes[plan->n_passes++] = pass;
}

bool
nis_planner_absorb_copy (NisPlanner *planner, const NisPass *copy)
{
  NisPlan *plan = planner->plan;

  if (copy->filter != NIS_FILTER_COPY ||
      copy->out.group.plane >= NIS_FIRST_INTERNAL ||
      copy->in->group.has_alpha != copy->out.group.has_alpha ||
      copy->in->width != copy->out.width ||
      copy->in->height != copy->out.height)
    return false;

  /* The latest is the current field's. */
  for (int i = plan->n_passes - 1; i >= 0; i--) {
    NisPass *pass = &plan->passes[i];

    if ((pass->filter == NIS_FILTER_DENOISE ||
            pass->filter == NIS_FILTER_REPAIR) &&
        pass->out.group.plane == copy->in->group.plane) {
      pass->out = copy->out;
      return true;
    }
  }
  return false;
}

void *
nis_planner_need_state (NisPlanner *planner, NisFamily family)
{
  NisPlan *plan = planner->plan;

  if (!nis_plan_find_state (plan, family))
    plan->states[plan->n_states++].family = family;
  return (void *) nis_plan_find_state (plan, family);
}

/* @reduction has all but its planes. */
static NisView
add_reduction (NisPlanner *planner, NisPass reduction, NisView in)
{
  reduction.in[0] = in;
  reduction.out = nis_planner_add_plane (
      planner, in.group, reduction.out.width, reduction.out.height);
  nis_planner_add_pass (planner, reduction);
  return reduction.out;
}

/* Takes the shrinking of one axis out of @pass, into passes of its own. */
static void
split_off_reduction (NisPlanner *planner, NisPass *pass, bool is_down)
{
  NisPass reduction = nis_pass_make (
      is_down ? NIS_FILTER_REDUCE_DOWN : NIS_FILTER_REDUCE_ACROSS,
      is_down ? NIS_STAGE_REDUCE_DOWN : NIS_STAGE_REDUCE_ACROSS, pass->in[0],
      pass->in[0]);
  const NisView alpha = nis_pass_alpha_view (pass);

  reduction.reduces_by_cubic = pass->reduces_by_cubic;
  if (is_down) {
    reduction.out.height = pass->out.height;
    reduction.y = pass->y;
    pass->y = NIS_AXIS_IDENTITY;
  } else {
    reduction.out.width = pass->out.width;
    reduction.x = pass->x;
    pass->x = NIS_AXIS_IDENTITY;
  }

  if (alpha.group.channels == 1)
    pass->alpha = add_reduction (planner, reduction, alpha).group;
  reduction.alpha = alpha.group;
  pass->in[0] = add_reduction (planner, reduction, pass->in[0]);
  if (alpha.group.content == NIS_CONTENT_RGB)
    pass->alpha = pass->in[0].group;
}

void
nis_planner_reduce (NisPlanner *planner, NisPass *pass)
{
  if (pass->out.height == 0)
    return;

  /* Down comes first because it is the cheaper of the two. */
  if (nis_axis_shrinks (&pass->y))
    split_off_reduction (planner, pass, true);
  if (nis_axis_shrinks (&pass->x))
    split_off_reduction (planner, pass, false);
}

static NisGroup
find_alpha (const NisPlanner *planner, NisContent content)
{
  const NisSide *side =
      content == NIS_CONTENT_CHROMA ? &planner->chroma_alpha : &planner->source;

  if (!planner->keeps_alpha || content == NIS_CONTENT_ALPHA)
    return (NisGroup){ 0 };
  return side->format.groups[side->format.n_groups - 1];
}

NisPass
nis_planner_prepare (NisPlanner *planner, int group)
{
  const NisSide *from = &planner->source, *to = &planner->target;
  NisPass pass = nis_pass_make (NIS_FILTER_MIX, NIS_STAGE_FILTER,
      nis_planner_input_view (planner, from, group),
      nis_planner_output_view (planner, to, group));

  if (pass.out.height == 0)
    return pass;

  pass.x = nis_axis_across (&from->picture, &to->picture, group);
  pass.y = nis_axis_down (&from->picture, &to->picture, group, planner->field);
  pass.alpha = find_alpha (planner, pass.out.group.content);
  nis_planner_reduce (planner, &pass);
  return pass;
}
