/* SPDX-License-Identifier: MIT */

/* The buffers of the denoiser's histories. */

#pragma once

#include "cpu/denoise/kernels/table.h"

typedef struct {
  NisHistoryPlanes planes[NIS_MAX_HISTORIES][2][NIS_MAX_HISTORY_CHANNELS];
  /* In bytes, with all that the planes point to. */
  size_t size;
} NisHistories;

/* For free(), or NULL if memory runs out. */
NisHistories *nis_histories_new (const NisDenoiseConfig *config);

/* Fill @area of a plane from rows that start at its corner, and the margin
 * beside it. The area is in samples, and the stride in elements. */
void nis_history_store_samples (
    const NisHistoryPlanes *planes, NisRect area, NisRows rows);
void nis_history_store_lowres (
    const NisHistoryPlanes *planes, NisRect area, NisRows rows);
void nis_history_store_variances (const NisHistoryPlanes *planes, NisRect area,
    const uint8_t *rows, ptrdiff_t stride);
