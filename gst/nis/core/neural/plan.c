/* SPDX-License-Identifier: MIT */

#include "core/neural/plan.h"

#include "core/denoise/plan.h"
#include "core/neural/history.h"
#include "core/neural/network.h"
#include "core/nis/plan.h"
#include "core/resample/cubic.h"

#define TWICE ((NisAxis){ -1, 2, 4 })

/* With no default, so that the compiler points here for a new method. */
static const NisNetwork *
network_of (NisMethod method)
{
  switch (method) {
    case NIS_METHOD_NEURAL_FAST:
      return &nis_network_fast;
    case NIS_METHOD_NEURAL:
      return &nis_network_small;
    case NIS_METHOD_NEURAL_LARGE:
      return &nis_network_large;
    case NIS_METHOD_NIS:
    case NIS_METHOD_RECONSTRUCT:
    case NIS_METHOD_AUTO:
      break;
  }
  return NULL;
}

static const NisNetwork *
temporal_network_of (NisMethod method)
{
  if (method == NIS_METHOD_NEURAL)
    return &nis_network_small_temporal;
  return method == NIS_METHOD_NEURAL_LARGE ? &nis_network_large_temporal : NULL;
}

static bool
enlarges (const NisAxis *axis)
{
  return axis->step < axis->divisor;
}

static bool
has_room_to_double (const NisPlanner *planner)
{
  const NisRect viewport = planner->job->in.viewport;

  return 2 * viewport.width <= NIS_MAX_SIZE &&
      2 * viewport.height <= NIS_MAX_SIZE;
}

bool
nis_plan_neural_applies (const NisPlanner *planner, const NisPass *pass)
{
  return network_of (planner->job->method) && has_room_to_double (planner) &&
      (enlarges (&pass->x) || enlarges (&pass->y));
}

/* The same outputs, among twice as many inputs. */
static NisAxis
from_doubled (NisAxis axis)
{
  return (NisAxis){ 4 * axis.start + axis.divisor, 4 * axis.step,
    2 * axis.divisor };
}

static bool
is_done (const NisPass *rest, int width, int height)
{
  return !nis_pass_resamples (rest) && width == rest->out.width &&
      height == rest->out.height;
}

/* Adds @step, whose output has that size, and makes @rest start from there. It
 * writes the final output if that leaves nothing to do. */
static void
add_step (
    NisPlanner *planner, NisPass step, NisPass *rest, int width, int height)
{
  step.in[0] = rest->in[0];
  step.out = is_done (rest, width, height)
      ? rest->out
      : nis_planner_add_plane (planner, rest->out.group, width, height);
  nis_planner_add_pass (planner, step);
  rest->in[0] = step.out;
}

/* The vectors are those of the job's input, so they do not fit a picture that
 * has been doubled already, or shrunk along one axis. */
static bool
can_have_history (const NisPlanner *planner, const NisPass *doubling)
{
  const NisJob *job = planner->job;
  const NisView searched = nis_picture_input_view (&job->in, 0, planner->field);

  return job->is_temporal && temporal_network_of (job->method) &&
      doubling->stage == NIS_STAGE_DOUBLE &&
      doubling->in->width == searched.width &&
      doubling->in->height == searched.height && doubling->out.height > 0;
}

/* Adds the pass that reads the history, and makes @doubling temporal. */
static void
add_residual (NisPlanner *planner, NisPass *doubling)
{
  const NisView in = doubling->in[0];
  const NisGroup quads = nis_group_simplify (
      &(NisGroup){ NIS_CONTENT_RGB, .depth = 8, .channels = 4 });
  NisPass residual = nis_pass_make (NIS_FILTER_RESIDUAL, NIS_STAGE_RESIDUAL, in,
      nis_planner_add_plane (planner, quads, in.width, in.height));
  const int index = nis_plan_denoise_need_motion (planner);
  NisNeuralConfig *config = nis_planner_need_state (planner, NIS_FAMILY_NEURAL);

  config->n_histories = index + 1;
  config->histories[index].scan = planner->scan;
  config->histories[index].width = in.width;
  config->histories[index].height = in.height;

  residual.alpha = doubling->alpha;
  residual.history = doubling->history = index;
  residual.network = doubling->network =
      temporal_network_of (planner->job->method);
  nis_planner_add_pass (planner, residual);
  doubling->n_refs = 1;
  doubling->refs[0] = residual.out;
}

static void
add_doubling (NisPlanner *planner, NisPass *rest, NisStage stage)
{
  NisPass step = *rest;

  step.filter = NIS_FILTER_DOUBLE;
  step.stage = stage;
  step.x = step.y = TWICE;
  step.network = network_of (planner->job->method);
  if (can_have_history (planner, &step))
    add_residual (planner, &step);
  rest->x = from_doubled (rest->x);
  rest->y = from_doubled (rest->y);
  /* The doubling has bled the colour further than any later filter reaches. */
  rest->alpha = (NisGroup){ 0 };
  add_step (planner, step, rest, 2 * rest->in->width, 2 * rest->in->height);
}

static void
add_reduction (NisPlanner *planner, NisPass *rest, bool is_down)
{
  NisPass step = nis_pass_make (
      is_down ? NIS_FILTER_REDUCE_DOWN : NIS_FILTER_REDUCE_ACROSS,
      is_down ? NIS_STAGE_SETTLE_DOWN : NIS_STAGE_SETTLE_ACROSS, rest->in[0],
      rest->out);
  NisAxis *axis = is_down ? &rest->y : &rest->x;

  *(is_down ? &step.y : &step.x) = *axis;
  *axis = NIS_AXIS_IDENTITY;
  add_step (planner, step, rest, (is_down ? rest->in : &rest->out)->width,
      (is_down ? &rest->out : rest->in)->height);
}

static bool
at_least_doubles (const NisAxis *axis)
{
  return 2 * axis->step <= axis->divisor;
}

bool
nis_plan_neural_helps_chroma (const NisPlanner *planner)
{
  return planner->plan->levels.has_network &&
      planner->job->method != NIS_METHOD_NEURAL_FAST;
}

bool
nis_plan_neural_takes_cubic (const NisPlanner *planner, const NisPass *pass)
{
  return planner->plan->levels.has_network &&
      network_of (planner->job->method)->corrects_cubic &&
      nis_pass_resamples (pass) && nis_cubic_suits (pass);
}

void
nis_plan_neural_filter (NisPlanner *planner, NisPass pass)
{
  planner->plan->levels.has_network = true;
  add_doubling (planner, &pass, NIS_STAGE_DOUBLE);
  if (at_least_doubles (&pass.x) && at_least_doubles (&pass.y))
    add_doubling (planner, &pass, NIS_STAGE_DOUBLE_AGAIN);
  if (nis_plan_neural_takes_cubic (planner, &pass)) {
    pass.filter = NIS_FILTER_CUBIC;
    nis_planner_add_pass (planner, pass);
    return;
  }
  if (nis_axis_shrinks (&pass.y))
    add_reduction (planner, &pass, true);
  if (nis_axis_shrinks (&pass.x))
    add_reduction (planner, &pass, false);
  if (!is_done (&pass, pass.in->width, pass.in->height))
    nis_plan_nis_filter (planner, pass);
}
