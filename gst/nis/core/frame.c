/* SPDX-License-Identifier: MIT */

#include "core/frame.h"

#include <string.h>

void
nis_plane_copy (NisPlane to, NisPlane from, size_t row_bytes, int rows)
{
  for (int y = 0; y < rows; y++)
    memcpy (to.data + y * to.stride, from.data + y * from.stride, row_bytes);
}
