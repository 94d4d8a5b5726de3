/* SPDX-License-Identifier: MIT */

#pragma once

#include <stdbool.h>

#include "core/frame.h"
#include "core/tuning.h"

#define NIS_MAX_SIZE 16384

typedef struct {
  int x, y, width, height;
} NisRect;

/* One side of a job, in luma samples. */
typedef struct {
  int width, height;
  /* The part that is read, or written. An output's starts on a chroma sample,
   * and the rest of the frame becomes black. */
  NisRect viewport;
  /* Chroma lies on the first luma sample it covers, not between them. */
  bool cosited_x, cosited_y;
} NisPicture;

/* One dimension of one plane, in that plane's samples. */
typedef struct {
  int in_size, in_origin, in_length;
  int out_size, out_origin, out_length;
  /* Output i of the viewport lies at (start + i step) / divisor in the input's
   * viewport. step never exceeds divisor. */
  int64_t start, step, divisor;
} NisAxis;

typedef struct {
  /* May lie a sample outside the viewport. */
  int whole;
  /* 0 to NIS_FRACTION_ONE - 1. */
  int fraction;
} NisPosition;

typedef enum {
  NIS_FILTER_SCALE,
  NIS_FILTER_SHARPEN,
  /* The smooth bank alone, for chroma. */
  NIS_FILTER_INTERPOLATE,
  NIS_FILTER_COPY,
} NisFilter;

/* How one output plane is made from the input plane of the same index. */
typedef struct {
  NisPlaneKind kind;
  NisFilter filter;
  int channels;
  NisAxis x, y;
  uint8_t black[NIS_MAX_CHANNELS];
} NisPass;

/* All that a back end needs to know before it sees a frame. A plain value that
 * owns nothing and does not change once made. */
typedef struct {
  NisLevels levels;
  int n_passes;
  NisPass passes[NIS_MAX_PLANES];
} NisPlan;

/* Each viewport must lie inside its picture, and the output's must be at least
 * as wide and as high as the input's. */
NisPlan nis_plan_make (const NisFormat *format, const NisLevels *levels,
    const NisPicture *in, const NisPicture *out);

NisPosition nis_axis_position (const NisAxis *axis, int index);

bool nis_pass_has_borders (const NisPass *pass);

/* Copies the viewport unfiltered. Fails, writing nothing, if the plan scales or
 * has borders. */
bool nis_plan_copy (
    const NisPlan *plan, const NisFrame *in, const NisFrame *out);

/* The plane from @x, @y on, counted from the corner of the viewport. */
NisPlane nis_pass_input_at (const NisPass *pass, NisPlane in, int x, int y);
NisPlane nis_pass_output_at (const NisPass *pass, NisPlane out, int x, int y);
