/* SPDX-License-Identifier: MIT */

/* A plan while it is made, and the steps that every family's planner takes. */

#pragma once

#include "core/plan.h"

/* A picture, and where its planes are in the plan. */
typedef struct {
  NisPicture picture;
  int first_plane;
} NisSide;

typedef struct {
  NisPlan *plan;
  const NisJob *job;
  NisSide in, out;
  /* Between RGB and YUV, NIS works on the YUV, which is cheaper; so one of
   * these may be a 4:4:4 stand-in for its side. */
  NisSide source, target;
  NisScan scan;
  NisField field;
} NisPlanner;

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

/* A bilinear pass from the source to @group of the target, for the caller to
 * give a filter and add. Any shrinking has been added before it. */
NisPass nis_planner_prepare (NisPlanner *planner, int group);
