/* SPDX-License-Identifier: MIT */

#include "parsers/parsers.h"

enum {
  TAG_ORIENTATION = 274,
  TAG_X_RESOLUTION = 282,
  TAG_RESOLUTION_UNIT = 296,
  UNIT_NONE = 1,
  UNIT_CENTIMETRE = 3,
  ENTRY_SIZE = 12,
  ENTRY_VALUE = 8,
};

static guint64
get (Bytes exif, guint64 at, gsize size)
{
  return bytes_number (exif, at, size, BYTES_MATCH (exif, 0, "II"));
}

/* Where a field of the first image has its value, or else the end. */
static gsize
find (Bytes exif, guint tag)
{
  const guint64 directory = get (exif, 4, 4), count = get (exif, directory, 2);

  for (guint64 i = 0, at = directory + 2;
       i < count && at + ENTRY_SIZE <= exif.size; i++, at += ENTRY_SIZE) {
    if (get (exif, at, 2) == tag)
      return at + ENTRY_VALUE;
  }
  return exif.size;
}

int
exif_get_orientation (Bytes exif)
{
  const guint64 value = get (exif, find (exif, TAG_ORIENTATION), 2);

  return value >= 1 && value <= 8 ? (int) value : 1;
}

GBytes *
exif_make_upright (Bytes exif)
{
  guint8 *copy = g_memdup2 (exif.data, exif.size);
  const gsize at = find (exif, TAG_ORIENTATION);

  if (at < exif.size) {
    copy[at] = BYTES_MATCH (exif, 0, "II");
    copy[at + 1] = !BYTES_MATCH (exif, 0, "II");
  }
  return g_bytes_new_take (copy, exif.size);
}

double
exif_get_density (Bytes exif)
{
  const guint64 unit = get (exif, find (exif, TAG_RESOLUTION_UNIT), 2);
  const guint64 at = get (exif, find (exif, TAG_X_RESOLUTION), 4);
  const guint64 pixels = get (exif, at, 4), units = get (exif, at + 4, 4);

  if (at == 0 || units == 0 || unit == UNIT_NONE)
    return 0;
  return (unit == UNIT_CENTIMETRE ? 2.54 : 1) * (double) pixels /
      (double) units;
}
