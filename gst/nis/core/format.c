/* SPDX-License-Identifier: MIT */

#include "core/format.h"

#include <string.h>

static const NisFormat formats[] = {
  { "NV12", 2, { NIS_PLANE_LUMA, NIS_PLANE_CHROMA_PAIR }, 2, 2 },
  { "I420", 3, { NIS_PLANE_LUMA, NIS_PLANE_CHROMA, NIS_PLANE_CHROMA }, 2, 2 },
  { "RGBA", 1, { NIS_PLANE_RGBA }, 1, 1 },
};

const NisFormat *
nis_format_nth (size_t index)
{
  return index < sizeof formats / sizeof formats[0] ? &formats[index] : NULL;
}

const NisFormat *
nis_format_find (const char *name)
{
  const NisFormat *format;

  for (size_t i = 0; (format = nis_format_nth (i)); i++) {
    if (strcmp (format->name, name) == 0)
      break;
  }
  return format;
}

int
nis_plane_kind_channels (NisPlaneKind kind)
{
  switch (kind) {
    case NIS_PLANE_RGBA:
      return 4;
    case NIS_PLANE_CHROMA_PAIR:
      return 2;
    default:
      return 1;
  }
}
