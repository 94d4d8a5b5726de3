/* SPDX-License-Identifier: MIT */

#include "parsers/parsers.h"

enum {
  EXTENSION = '!',
  IMAGE = ',',
  TRAILER = ';',
  /* In bytes, up to the palette. The flags are within them. */
  HEADER_SIZE = 13,
  HEADER_FLAGS = 10,
  DESCRIPTOR_SIZE = 10,
};

static gsize
palette_size (guint64 flags)
{
  return flags & 0x80 ? 3 * (2U << (flags & 7)) : 0;
}

/* It is past the end of the file if the block is not whole. */
static gsize
find_end_of_block (Bytes file, gsize at)
{
  if (file.data[at] == EXTENSION)
    at += 2;
  else
    at += DESCRIPTOR_SIZE + 1 +
        palette_size (BYTES_BIG (file, at + DESCRIPTOR_SIZE - 1, 1));
  while (at < file.size && file.data[at] > 0)
    at += 1 + file.data[at];
  return at + 1;
}

GBytes *
gif_clean (Bytes file, Length *length)
{
  GString *clean = g_string_new (NULL);
  gsize at = MIN (file.size,
      HEADER_SIZE + palette_size (BYTES_BIG (file, HEADER_FLAGS, 1)));

  *length = LENGTH_UNKNOWN;
  g_string_append_len (clean, (const char *) file.data, (gssize) at);
  while (at < file.size && file.data[at] != TRAILER) {
    if (file.data[at] != EXTENSION && file.data[at] != IMAGE) {
      at++;
      continue;
    }

    const gsize end = find_end_of_block (file, at);

    if (end > file.size)
      *length = LENGTH_CUT_SHORT;
    else
      g_string_append_len (
          clean, (const char *) file.data + at, (gssize) (end - at));
    at = end;
  }
  return g_string_free_to_bytes (g_string_append_c (clean, TRAILER));
}
