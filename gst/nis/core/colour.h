/* SPDX-License-Identifier: MIT */

/* What codes stand for, and the affine maps between them. */

#pragma once

#include "core/geometry.h"

/* Output channel i is offset[i] plus row i times the inputs. */
typedef struct {
  float rows[NIS_MAX_CHANNELS][NIS_MAX_CHANNELS];
  float offset[NIS_MAX_CHANNELS];
} NisMatrix;

/* The shares of red and blue in the luma of a YUV picture. */
typedef struct {
  double kr, kb;
} NisYuvWeights;

int nis_picture_black (const NisPicture *picture);
int nis_picture_white (const NisPicture *picture);

NisMatrix nis_matrix_identity (void);

/* These make the channels of one @group of @to, and opaque alpha. */

/* From no input at all. */
NisMatrix nis_matrix_black (const NisPicture *to, int group);
/* From all the channels of @from, in order. */
NisMatrix nis_matrix_convert (const NisPicture *from, const NisPicture *to,
    int group, NisYuvWeights weights);
/* From the edge weights for 0, 45, 90 and 135 degrees, as bytes, to red,
 * yellow, green and blue. */
NisMatrix nis_matrix_paint_edges (
    const NisPicture *to, int group, NisYuvWeights weights);
