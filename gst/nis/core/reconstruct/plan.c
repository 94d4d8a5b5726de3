/* SPDX-License-Identifier: MIT */

#include "core/reconstruct/plan.h"

#include "common/minmax.h"
#include "core/reconstruct/reconstruction.h"

_Static_assert(sizeof (NisReconstruction) <= NIS_MAX_STATE_CONFIG,
    "The config fits the plan");
_Static_assert(NIS_N_GUIDES <= NIS_SHOW_PICTURE, "Each view has its number");

typedef struct {
  /* A NIS_SHOW_ or NIS_GUIDE_ number. */
  int shown;
  /* No other filter has this view. */
  bool needs_guides;
} DebugView;

/* With no default, so that the compiler points here for a new view. */
static DebugView
look_up_view (NisDebugView view)
{
  switch (view) {
    case NIS_DEBUG_VIEW_NONE:
    case NIS_DEBUG_VIEW_EDGES:
      break;
    case NIS_DEBUG_VIEW_SPLIT:
      return (DebugView){ NIS_SHOW_SPLIT, false };
    case NIS_DEBUG_VIEW_MOTION:
      return (DebugView){ NIS_GUIDE_MOTION, false };
    case NIS_DEBUG_VIEW_HISTORY:
      return (DebugView){ NIS_SHOW_HISTORY, false };
    case NIS_DEBUG_VIEW_RADIANCE:
      return (DebugView){ NIS_GUIDE_RADIANCE, true };
    case NIS_DEBUG_VIEW_DEPTH:
      return (DebugView){ NIS_GUIDE_DEPTH, true };
    case NIS_DEBUG_VIEW_NORMALS:
      return (DebugView){ NIS_GUIDE_NORMALS, true };
    case NIS_DEBUG_VIEW_ROUGHNESS:
      return (DebugView){ NIS_GUIDE_ROUGHNESS, true };
    case NIS_DEBUG_VIEW_DIFFUSE_ALBEDO:
      return (DebugView){ NIS_GUIDE_DIFFUSE_ALBEDO, true };
    case NIS_DEBUG_VIEW_SPECULAR_ALBEDO:
      return (DebugView){ NIS_GUIDE_SPECULAR_ALBEDO, true };
    case NIS_DEBUG_VIEW_SPECULAR_MOTION:
      return (DebugView){ NIS_GUIDE_SPECULAR_MOTION, true };
    case NIS_DEBUG_VIEW_OVERLAY:
      return (DebugView){ NIS_GUIDE_OVERLAY, true };
    case NIS_DEBUG_VIEW_REACTIVE:
      return (DebugView){ NIS_GUIDE_REACTIVE, true };
    case NIS_DEBUG_VIEW_JITTER:
      return (DebugView){ NIS_SHOW_JITTER, true };
    case NIS_DEBUG_VIEW_HIT_DISTANCE:
      return (DebugView){ NIS_GUIDE_HIT_DISTANCE, true };
  }
  return (DebugView){ NIS_SHOW_PICTURE, false };
}

bool
nis_plan_reconstruct_applies (NisMethod method, NisDebugView view)
{
  return method == NIS_METHOD_RECONSTRUCT || look_up_view (view).needs_guides;
}

static NisCodedColour
levels_of (const NisPicture *picture, const NisColourSpace *space)
{
  return (NisCodedColour){ *space, nis_picture_black (picture),
    nis_picture_white (picture) };
}

/* Other ratios are left to the passes after it. */
static int
choose_length (int in, int out)
{
  return nis_clamp (out, in, NIS_MAX_RECONSTRUCT_RATIO * in);
}

static bool
can_write_output (const NisPlanner *planner, int width, int height)
{
  const NisGroup *group = planner->out.format.groups;
  const NisRect viewport = planner->out.picture.viewport;

  return group->content == NIS_CONTENT_RGB &&
      (group->texel == NIS_TEXEL_RGBA8 || group->texel == NIS_TEXEL_RGBA16) &&
      viewport.width == width && viewport.height == height &&
      planner->job->debug_view != NIS_DEBUG_VIEW_EDGES;
}

static void
replace_input (NisPlanner *planner, int width, int height)
{
  const bool is_deep = planner->out.format.groups->depth > 8;
  const NisPicture picture = { nis_format_find (is_deep ? "RGBA64_LE" : "RGBx"),
    width, height, { 0, 0, width, height },
    .weights = planner->out.picture.weights };

  nis_side_init (&planner->in, &picture);
  nis_planner_detach_group (planner, &planner->in, 0);
}

bool
nis_plan_reconstruct (NisPlanner *planner)
{
  const NisJob *job = planner->job;
  const NisView in = nis_planner_input_view (planner, &planner->in, 0);
  const int width = choose_length (in.width, job->out.viewport.width),
            height = choose_length (in.height, job->out.viewport.height);
  const bool is_last = can_write_output (planner, width, height);
  const NisSide *side = is_last ? &planner->out : &planner->in;
  NisReconstruction *reconstruction =
      nis_planner_need_state (planner, NIS_FAMILY_RECONSTRUCT);

  planner->plan->guided = in;
  if (!is_last)
    replace_input (planner, width, height);
  *reconstruction = (NisReconstruction){ in, width, height,
    levels_of (&job->in, &job->in_space),
    levels_of (&side->picture, &job->out_space),
    .shown = look_up_view (job->debug_view).shown };
  reconstruction->converts_primaries = nis_colour_space_convert_primaries (
      reconstruction->primaries, &job->in_space, &job->out_space);
  nis_planner_add_pass (planner,
      nis_pass_make (NIS_FILTER_RECONSTRUCT, NIS_STAGE_RECONSTRUCT, in,
          nis_planner_output_view (planner, side, 0)));
  return is_last;
}
