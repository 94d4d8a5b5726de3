/* SPDX-License-Identifier: MIT */

#include "core/planning.h"

#include <string.h>

#include "core/chroma/plan.h"
#include "core/denoise/plan.h"
#include "core/neural/plan.h"
#include "core/nis/plan.h"
#include "core/reconstruct/plan.h"
#include "core/repair/plan.h"
#include "core/resample/plan.h"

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

/* A separate plane of alpha is scaled bilinearly, as the alpha of RGB is.
 * Chroma that needs no scaling may still need alpha bleeding. */
static void
add_plain_filter (NisPlanner *planner, NisPass pass)
{
  const bool is_chroma = pass.out.group.content == NIS_CONTENT_CHROMA;

  if (is_chroma && nis_plan_neural_takes_cubic (planner, &pass))
    pass.filter = NIS_FILTER_CUBIC;
  else if (is_chroma && (nis_pass_resamples (&pass) || pass.alpha.channels > 0))
    pass.filter = NIS_FILTER_INTERPOLATE;
  else if (!nis_pass_resamples (&pass) &&
      nis_group_is_laid_out_as (&pass.in->group, &pass.out.group))
    pass.filter = NIS_FILTER_COPY;
  if (!nis_planner_absorb_copy (planner, &pass))
    nis_planner_add_pass (planner, pass);
}

static void
add_network (NisPlanner *planner, NisPass pass)
{
  if (!nis_plan_chroma_splits_rgb (planner, &pass)) {
    nis_plan_neural_filter (planner, pass);
    return;
  }

  const NisPass luma = nis_plan_chroma_split_rgb (planner, &pass);

  nis_plan_neural_filter (planner, luma);
  nis_plan_chroma_join_rgb (planner, pass, &luma);
}

static bool
is_left_unsharpened (const NisPlanner *planner, const NisPass *pass)
{
  const NisJob *job = planner->job;

  return (job->denoising == NIS_CLEANING_ALONE ||
             job->repairing == NIS_CLEANING_ALONE) &&
      !nis_pass_resamples (pass);
}

static void
add_filter (NisPlanner *planner, NisPlanner *noisy, int group)
{
  const NisSide *target = &planner->target;

  if (planner->source.format.groups[group].channels == 0) {
    nis_plan_mix_black (planner, target, group,
        nis_planner_output_view (planner, target, group));
    return;
  }

  NisPass pass = nis_planner_prepare (planner, group);

  if (group == 0 && nis_plan_neural_applies (planner, &pass))
    add_network (planner, pass);
  else if (group == 0 && !is_left_unsharpened (planner, &pass))
    nis_plan_nis_filter (planner, pass);
  else if (nis_plan_neural_helps_chroma (planner) &&
      nis_plan_chroma_suits_yuv (planner))
    nis_plan_chroma_filter_yuv (planner, pass, group);
  else
    add_plain_filter (planner, pass);
  if (planner->job->debug_view == NIS_DEBUG_VIEW_SPLIT) {
    if (noisy != planner)
      pass = nis_planner_prepare (noisy, group);
    pass.stage = NIS_STAGE_DEBUG_VIEW;
    pass.out.width /= 2;
    nis_planner_add_pass (planner, pass);
  }
}

static void
add_picture (NisPlanner *planner, NisPlanner *noisy)
{
  if (noisy != planner && planner->job->denoising != NIS_CLEANING_NONE)
    nis_plan_denoise_filters (planner);
  if (noisy != planner && planner->job->repairing != NIS_CLEANING_NONE)
    nis_plan_repair_filters (planner);
  nis_plan_mix_to_source (planner);
  if (planner->job->debug_view == NIS_DEBUG_VIEW_EDGES) {
    nis_plan_nis_edge_view (planner);
    return;
  }
  if (noisy != planner && planner->job->debug_view == NIS_DEBUG_VIEW_SPLIT)
    nis_plan_mix_to_source (noisy);
  for (int i = 0; i < planner->target.format.n_groups; i++)
    add_filter (planner, noisy, i);
}

/* @noisy plans from the input before it is cleaned, for the left half of the
 * split view. It is @planner itself if nothing is cleaned. */
static void
add_field (NisPlanner *planner, NisPlanner *noisy, NisScan scan, NisField field)
{
  planner->scan = noisy->scan = scan;
  planner->field = noisy->field = field;

  if (nis_plan_denoise_is_viewed (planner->job))
    nis_plan_denoise_view (planner);
  else
    add_picture (planner, noisy);
  nis_plan_mix_from_target (planner);
  nis_plan_mix_borders (planner);
}

/* Makes @planner start from the cleaned input, and @noisy from the
 * original. */
static void
split_off_noisy (NisPlanner *planner, NisPlanner *noisy)
{
  nis_side_init (&noisy->in, &planner->in.picture);
  nis_side_init (&noisy->out, &planner->out.picture);
  if (planner->job->denoising != NIS_CLEANING_NONE)
    nis_planner_detach_input (planner);
  nis_side_init (&planner->unrepaired, &planner->in.picture);
  if (planner->job->repairing != NIS_CLEANING_NONE)
    nis_planner_detach_input (planner);
  if (planner->job->debug_view == NIS_DEBUG_VIEW_SPLIT)
    nis_plan_mix_choose_sides (noisy);
}

static void
choose_sides (NisPlanner *planner)
{
  const NisSide *source = &planner->source;

  nis_plan_mix_choose_sides (planner);
  planner->plan->levels = (NisLevels){
    .hdr_mode = planner->job->hdr_mode,
    .is_rgb = source->format.groups[0].content == NIS_CONTENT_RGB,
    .depth = source->format.groups[0].depth,
    .black = nis_picture_black (&source->picture),
    .white = nis_picture_white (&source->picture),
  };
}

static void
add_video (NisPlanner *planner)
{
  const NisJob *job = planner->job;
  NisPlanner second = { .plan = planner->plan, .job = job };
  const bool cleans = job->denoising != NIS_CLEANING_NONE ||
      job->repairing != NIS_CLEANING_NONE;
  NisPlanner *noisy =
      !cleans || nis_plan_denoise_is_viewed (job) ? planner : &second;

  if (noisy != planner)
    split_off_noisy (planner, noisy);
  choose_sides (planner);
  nis_side_init (&second.target, &planner->target.picture);

  if (job->interlacing == NIS_INTERLACING_NONE ||
      job->interlacing == NIS_INTERLACING_MIXED)
    add_field (planner, noisy, NIS_SCAN_PROGRESSIVE, (NisField){ 0 });
  for (int parity = 0; parity < 2 && job->interlacing != NIS_INTERLACING_NONE;
       parity++) {
    const bool alone = job->interlacing == NIS_INTERLACING_ALTERNATE;

    add_field (planner, noisy,
        alone ? NIS_SCAN_TOP_FIELD + parity : NIS_SCAN_BOTH_FIELDS,
        (NisField){ true, parity, alone });
  }
}

/* The reconstruction comes first. Any passes after it only fit its picture to
 * the output, and do not sharpen it again. */
static void
add_rendering (NisPlanner *planner)
{
  const NisJob *job = planner->job;
  const bool is_done = nis_plan_reconstruct (planner);
  NisJob rest = *job;

  rest.method = NIS_METHOD_NIS;
  rest.denoising = NIS_CLEANING_ALONE;
  if (job->debug_view != NIS_DEBUG_VIEW_EDGES)
    rest.debug_view = NIS_DEBUG_VIEW_NONE;
  planner->job = &rest;
  if (is_done) {
    nis_side_init (&planner->in, &planner->out.picture);
    choose_sides (planner);
    nis_plan_mix_borders (planner);
  } else {
    choose_sides (planner);
    add_field (planner, planner, NIS_SCAN_PROGRESSIVE, (NisField){ 0 });
  }
  planner->job = job;
}

/* Planes are set aside before the passes are known, and some end up unused: the
 * denoiser's, for one, where it can write the output directly. */
static void
drop_unused_planes (NisPlan *plan)
{
  for (int plane = NIS_FIRST_INTERNAL; plane < plan->n_planes; plane++) {
    bool is_used = false;

    for (int i = 0; !is_used && i < plan->n_passes; i++)
      is_used = nis_pass_uses_plane (&plan->passes[i], plane);
    if (!is_used)
      plan->planes[plane].rows = 0;
  }
}

void
nis_plan_init (NisPlan *plan, const NisJob *job)
{
  NisPlanner planner = { .plan = plan, .job = job };

  memset (plan, 0, sizeof *plan);
  init_outer_side (&planner, &planner.in, &job->in);
  init_outer_side (&planner, &planner.out, &job->out);
  if (nis_plan_reconstruct_applies (job->method, job->debug_view))
    add_rendering (&planner);
  else
    add_video (&planner);
  drop_unused_planes (plan);
}
