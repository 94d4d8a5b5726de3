/* SPDX-License-Identifier: MIT */

#include "core/picture/frame.h"

#include <string.h>

size_t
nis_plane_copy (NisPlane to, NisPlane from, NisShape shape)
{
  for (int y = 0; y < shape.rows; y++)
    memcpy (
        to.data + y * to.stride, from.data + y * from.stride, shape.row_bytes);
  return (size_t) shape.row_bytes * shape.rows;
}
