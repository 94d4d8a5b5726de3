/* SPDX-License-Identifier: MIT */

/* Guides of no real scene, but with all that the kernels branch on. */

#pragma once

#include "core/picture/camera.h"
#include "core/picture/guides.h"
#include "core/plan/plan.h"
#include "random.h"

typedef struct {
  NisRenderInfo info;
  NisCamera camera;
  NisGuide guides[NIS_N_GUIDES];
} Rendering;

/* Makes @job one of reconstruction. */
void rendering_choose (NisJob *job, Random *random);

/* The same for the same arguments. Each guide has memory of its exact size. */
Rendering rendering_make (const NisView *in, int frame);
void rendering_clear (Rendering *rendering);
