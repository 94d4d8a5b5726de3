/* SPDX-License-Identifier: MIT */

/* The reconstruction's history buffers, and a rendered frame as the CPU sees
 * it. */

#pragma once

#include "core/picture/frame.h"
#include "cpu/tiers/tiers.h"

typedef struct {
  NisHistoryBuffer irradiances[2], colours[2];
  /* For nis_reconstruction_fill_tables(). */
  float *to_linear;
  uint16_t *codes;
  /* In bytes, with all that it points to. */
  size_t size;
} NisRenderHistory;

/* For free(), or NULL if memory runs out. */
NisRenderHistory *nis_render_history_new (
    const NisReconstruction *reconstruction);

/* Repeats the ends of row @y in the border, once that row is written. */
void nis_history_buffer_extend_row (const NisHistoryBuffer *buffer, int y);

/* The floats or words from one plane of a row to the next. */
ptrdiff_t nis_render_plane_length (int width);

typedef struct {
  const NisKernels *kernels;
  const NisReconstruction *reconstruction;
  const NisRenderHistory *history;
  const NisReconstructParams *params;
  const NisGuide *guides;
  /* The input's. */
  const NisPlane *planes;
} NisRenderJob;

/* The linear colour of @count input pixels, before the exposure. */
void nis_render_job_read_colour (const NisRenderJob *job, float *planes,
    ptrdiff_t plane_length, int x, int y, int count);
