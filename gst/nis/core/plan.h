/* SPDX-License-Identifier: MIT */

/* A job, and the passes that it comes down to. The back ends know only the
 * passes: formats, fields, borders and debug views are all settled here. */

#pragma once

#include "core/colour.h"
#include "core/reduction.h"
#include "core/tuning.h"

typedef enum {
  NIS_INTERLACING_NONE,
  NIS_INTERLACING_INTERLEAVED,
  /* Each frame says whether it is interlaced. */
  NIS_INTERLACING_MIXED,
  /* Each buffer holds one field. */
  NIS_INTERLACING_ALTERNATE,
} NisInterlacing;

/* What one buffer holds. */
typedef enum {
  NIS_SCAN_PROGRESSIVE,
  NIS_SCAN_BOTH_FIELDS,
  NIS_SCAN_TOP_FIELD,
  NIS_SCAN_BOTTOM_FIELD,
} NisScan;

typedef enum {
  NIS_DEBUG_VIEW_NONE,
  NIS_DEBUG_VIEW_SPLIT,
  NIS_DEBUG_VIEW_EDGES,
} NisDebugView;

/* Each viewport must lie inside its picture, and the formats must convert. */
typedef struct {
  NisPicture in, out;
  NisYuvWeights yuv_weights;
  NisHdrMode hdr_mode;
  NisInterlacing interlacing;
  NisDebugView debug_view;
} NisJob;

/* Only the two reductions shrink, and the mix by half at most. */
typedef enum {
  NIS_FILTER_SCALE,
  NIS_FILTER_SHARPEN,
  /* The smooth bank alone, for chroma. */
  NIS_FILTER_INTERPOLATE,
  NIS_FILTER_REDUCE_ACROSS,
  NIS_FILTER_REDUCE_DOWN,
  /* The matrix times the bilinear samples of the inputs, if there are any. */
  NIS_FILTER_MIX,
  /* A mix that changes nothing, between pixels that are laid out alike. */
  NIS_FILTER_COPY,
  /* The four edge weights of each pixel, as RGBA. */
  NIS_FILTER_EDGES,
} NisFilter;

/* A pass reads only what earlier stages wrote. */
typedef enum {
  NIS_STAGE_FROM_RGB,
  NIS_STAGE_REDUCE_DOWN,
  NIS_STAGE_REDUCE_ACROSS,
  NIS_STAGE_FILTER,
  NIS_STAGE_DEBUG_VIEW,
  NIS_STAGE_TO_RGB,
  NIS_N_STAGES,
} NisStage;

typedef struct {
  NisFilter filter;
  NisStage stage;
  /* It runs for buffers of this kind only. */
  NisScan scan;
  /* The inputs differ in nothing but their group. Each group's plane is one
   * of the plan's. */
  int n_inputs;
  NisView in[NIS_MAX_PLANES], out;
  NisAxis x, y;
  NisMatrix matrix;
} NisPass;

/* A plan's planes are the input's, the output's, and then those that the back
 * end keeps between passes. */
#define NIS_FIRST_INPUT 0
#define NIS_FIRST_OUTPUT NIS_MAX_PLANES
#define NIS_FIRST_INTERNAL (2 * NIS_MAX_PLANES)

/* Mixed video needs passes for a frame and for two fields. For each group of
 * each: a conversion, two reductions, a filter, a debug view, four borders. */
#define NIS_MAX_PASSES (3 * NIS_MAX_PLANES * 9)
#define NIS_MAX_PLAN_PLANES \
  (NIS_FIRST_INTERNAL + NIS_MAX_PLANES + 3 * (2 * NIS_MAX_PLANES + 1))

/* All that a back end needs to know before it sees a frame. A plain value that
 * owns nothing and does not change once made. */
typedef struct {
  /* Of the luma or RGB that NIS works on. */
  NisLevels levels;
  /* A plane that the format lacks has no rows. */
  int n_planes;
  NisShape planes[NIS_MAX_PLAN_PLANES];
  /* Each comes after those whose output it reads. */
  int n_passes;
  NisPass passes[NIS_MAX_PASSES];
} NisPlan;

void nis_plan_init (NisPlan *plan, const NisJob *job);

bool nis_pass_reduces (const NisPass *pass);
NisReduction nis_pass_reduction (const NisPass *pass);
