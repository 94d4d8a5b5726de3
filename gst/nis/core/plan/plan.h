/* SPDX-License-Identifier: MIT */

/* A job, and the passes that it comes down to. The back ends know only the
 * passes: formats, fields, borders and debug views are all settled here. */

#pragma once

#include <stddef.h>

#include "core/picture/colour-space.h"
#include "core/picture/levels.h"
#include "core/plan/pass.h"

typedef enum {
  NIS_INTERLACING_NONE,
  NIS_INTERLACING_INTERLEAVED,
  /* Each frame says whether it is interlaced. */
  NIS_INTERLACING_MIXED,
  /* Each buffer holds one field. */
  NIS_INTERLACING_ALTERNATE,
} NisInterlacing;

typedef enum {
  NIS_DEBUG_VIEW_NONE,
  NIS_DEBUG_VIEW_SPLIT,
  NIS_DEBUG_VIEW_EDGES,
  NIS_DEBUG_VIEW_MOTION,
  NIS_DEBUG_VIEW_HISTORY,
  NIS_DEBUG_VIEW_RADIANCE,
  NIS_DEBUG_VIEW_DEPTH,
  NIS_DEBUG_VIEW_NORMALS,
  NIS_DEBUG_VIEW_ROUGHNESS,
  NIS_DEBUG_VIEW_DIFFUSE_ALBEDO,
  NIS_DEBUG_VIEW_SPECULAR_ALBEDO,
  NIS_DEBUG_VIEW_SPECULAR_MOTION,
  NIS_DEBUG_VIEW_OVERLAY,
  NIS_DEBUG_VIEW_REACTIVE,
  NIS_DEBUG_VIEW_JITTER,
  NIS_DEBUG_VIEW_HIT_DISTANCE,
} NisDebugView;

typedef enum {
  NIS_METHOD_NIS,
  NIS_METHOD_NEURAL,
  NIS_METHOD_NEURAL_LARGE,
  NIS_METHOD_RECONSTRUCT,
  NIS_METHOD_NEURAL_FAST,
  /* The element puts a network in its place before it plans. */
  NIS_METHOD_AUTO,
} NisMethod;

/* For the denoiser, and for the repair. */
typedef enum {
  NIS_CLEANING_NONE,
  NIS_CLEANING_FIRST,
  /* With sharpness=0: a plane that needs no scaling is not sharpened
   * either. */
  NIS_CLEANING_ALONE,
} NisCleaning;

/* Each viewport must lie inside its picture. */
typedef struct {
  NisPicture in, out;
  NisHdrMode hdr_mode;
  NisInterlacing interlacing;
  NisDebugView debug_view;
  NisMethod method;
  /* A network that can also draws on its last output. */
  bool is_temporal;
  NisCleaning denoising, repairing;
  /* For the reconstruction, which takes no interlaced video. */
  NisColourSpace in_space, out_space;
} NisJob;

/* A plan's planes are the input's, the output's, and then those that the back
 * end keeps between passes. */
#define NIS_FIRST_INPUT 0
#define NIS_FIRST_OUTPUT NIS_MAX_PLANES
#define NIS_FIRST_INTERNAL (2 * NIS_MAX_PLANES)

/* Mixed video needs passes for a frame and for two fields. Each group of each
 * may be denoised and repaired, and have a filter, a debug view and four
 * borders. Before the filter, and again before a split view of the noise, it
 * may have its chroma widened, a conversion, two reductions and two of its
 * alpha. Luma may have a residual, two doublings, two more reductions, and
 * three passes for each of chroma's references. The planes are the sides', and
 * those between these. */
#define NIS_MAX_PASSES (3 * (NIS_MAX_PLANES * (8 + 2 * 6) + 11))
#define NIS_MAX_PLAN_PLANES \
  (NIS_FIRST_INTERNAL + 6 * NIS_MAX_PLANES + 3 * (8 * NIS_MAX_PLANES + 11))

#define NIS_MAX_STATE_CONFIG 1024

/* Says that @family keeps state from frame to frame: see core/plan/state.h. */
typedef struct {
  NisFamily family;
  /* A struct of the family's own, with sizes and layouts but no pixels. */
  _Alignas(max_align_t) unsigned char config[NIS_MAX_STATE_CONFIG];
} NisPlanState;

/* All that a back end needs to know before it sees a frame. A plain value that
 * owns nothing and does not change once made. */
typedef struct {
  /* Of the luma or RGB that NIS works on. */
  NisLevels levels;
  /* A plane that the format lacks, or that no pass uses, has no rows. */
  int n_planes;
  NisShape planes[NIS_MAX_PLAN_PLANES];
  /* Each comes after those whose output it reads. */
  int n_passes;
  NisPass passes[NIS_MAX_PASSES];
  /* At most one for each family. Each frame updates them in this order, before
   * any pass runs. */
  int n_states;
  NisPlanState states[NIS_N_FAMILIES];
  /* The part of the input that each frame must bring guides for. It has no
   * width if the plan reads none. */
  NisView guided;
} NisPlan;

/* The config of @family's state, or NULL if it has none in @plan. */
const void *nis_plan_find_state (const NisPlan *plan, NisFamily family);
