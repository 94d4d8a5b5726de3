/* SPDX-License-Identifier: MIT */

/* A plan while it is made, and the steps that every family's planner takes. */

#pragma once

#include "core/plan/plan.h"

/* A side is one step on the way from the input to the output: a picture whose
 * groups name planes of the plan. It points into itself, so copy it only with
 * nis_side_init(). */
typedef struct {
  NisPicture picture;
  NisFormat format;
} NisSide;

typedef struct {
  NisPlan *plan;
  const NisJob *job;
  /* If the job cleans the picture, @in is the result. The denoiser writes
   * @unrepaired, which is @in again if nothing is repaired. */
  NisSide unrepaired, in, out;
  /* The planes from this one on were added for the sides below. */
  int first_own_plane;
  /* What the scaling filters read and write. The two have the same groups with
   * the same codes. They use the planes of @in and @out wherever no conversion
   * is needed. A group that the input cannot fill has no channels in the
   * source. */
  NisSide source, target;
  /* The input with chroma at every pixel, if a conversion needs that. */
  NisSide widened;
  /* The source, but with its plane of alpha at the size of its chroma. */
  NisSide chroma_alpha;
  bool keeps_alpha;
  NisScan scan;
  NisField field;
  /* Of the current field. All the groups of chroma share them. */
  NisView chroma_refs[NIS_MAX_REFS];
} NisPlanner;

void nis_side_init (NisSide *side, const NisPicture *picture);
/* Gives @group of @side a simple layout in a new plane. */
void nis_planner_detach_group (NisPlanner *planner, NisSide *side, int group);

/* The same for all of the planner's input but its alpha. */
void nis_planner_detach_input (NisPlanner *planner);

/* Of the current field. */
NisView nis_planner_input_view (
    const NisPlanner *planner, const NisSide *side, int group);
NisView nis_planner_output_view (
    const NisPlanner *planner, const NisSide *side, int group);

/* Returns all of the new plane. */
NisView nis_planner_add_plane (
    NisPlanner *planner, NisGroup group, int width, int height);
/* A pass with no output is left out. */
void nis_planner_add_pass (NisPlanner *planner, NisPass pass);

/* If @copy is all that a cleaned group still needs, makes the pass that cleans
 * it write there directly. Returns whether it did. */
bool nis_planner_absorb_copy (NisPlanner *planner, const NisPass *copy);

/* The config of @family's state. The first call adds it to the plan, zeroed. */
void *nis_planner_need_state (NisPlanner *planner, NisFamily family);

/* Takes any shrinking out of @pass, into passes of its own. */
void nis_planner_reduce (NisPlanner *planner, NisPass *pass);

/* A bilinear pass from the source to @group of the target, for the caller to
 * give a filter and add. Any shrinking has been added before it. */
NisPass nis_planner_prepare (NisPlanner *planner, int group);
