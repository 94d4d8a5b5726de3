/* SPDX-License-Identifier: MIT */

/* What codes stand for, and the affine maps between them. */

#pragma once

#include "core/picture/geometry.h"

/* Output channel i is offset[i] plus row i times the inputs. */
typedef struct {
  float rows[NIS_MAX_CHANNELS][NIS_MAX_CHANNELS];
  float offset[NIS_MAX_CHANNELS];
} NisMatrix;

int nis_picture_black (const NisPicture *picture);
int nis_picture_white (const NisPicture *picture);

NisMatrix nis_matrix_identity (void);

/* These make the channels of one @group of @to. */

/* Opaque, and from no input at all. */
NisMatrix nis_matrix_black (const NisPicture *to, int group);
/* From the components of @from. One that makes no difference has a column of
 * zeros. */
NisMatrix nis_matrix_convert (
    const NisPicture *from, const NisPicture *to, int group);
/* From the edge weights for 0, 45, 90 and 135 degrees, as bytes, to opaque red,
 * yellow, green and blue. */
NisMatrix nis_matrix_paint_edges (const NisPicture *to, int group);
