/* SPDX-License-Identifier: MIT */

#include "parsers/parsers.h"

#define EBML_MAGIC "\x1a\x45\xdf\xa3"
#define MATROSKA_SEGMENT "\x18\x53\x80\x67"

static Length
compare_length (Bytes file, guint64 at, guint64 size)
{
  return at <= file.size && size <= file.size - at ? LENGTH_WHOLE
                                                   : LENGTH_CUT_SHORT;
}

static Length
check_boxes (Bytes file)
{
  guint64 size;

  for (guint64 at = 0; at + 8 <= file.size; at += size) {
    size = BYTES_BIG (file, at, 4);
    if (size == 1)
      size = BYTES_BIG (file, at + 8, 8);
    /* The first means "to the end", and some cameras append data of their own.
     */
    if (size < 8 || !g_ascii_isalpha (file.data[at + 4]) ||
        !g_ascii_isalpha (file.data[at + 5]))
      return LENGTH_UNKNOWN;
    if (compare_length (file, at, size) == LENGTH_CUT_SHORT)
      return LENGTH_CUT_SHORT;
  }
  return LENGTH_WHOLE;
}

/* Moves @at past it. Returns G_MAXUINT64 for the size that means "unknown". */
static guint64
read_ebml_size (Bytes file, guint64 *at)
{
  const int n_bytes = 9 - (int) g_bit_storage (BYTES_BIG (file, *at, 1));
  const guint64 mask = (G_GUINT64_CONSTANT (1) << 7 * n_bytes) - 1;
  const guint64 size = BYTES_BIG (file, *at, n_bytes) & mask;

  *at += n_bytes;
  return size == mask ? G_MAXUINT64 : size;
}

static Length
check_segment (Bytes file)
{
  guint64 at = 4, size = read_ebml_size (file, &at);

  if (size > file.size || !BYTES_MATCH (file, at + size, MATROSKA_SEGMENT))
    return LENGTH_UNKNOWN;
  at += size + 4;
  size = read_ebml_size (file, &at);
  return size == G_MAXUINT64 ? LENGTH_UNKNOWN : compare_length (file, at, size);
}

/* A long AVI is a row of RIFFs. One that was written to a pipe has no size. */
static Length
check_riffs (Bytes file)
{
  guint64 size;

  for (guint64 at = 0; BYTES_MATCH (file, at, "RIFF"); at += 8 + size) {
    size = BYTES_LITTLE (file, at + 4, 4);
    if (size != G_MAXUINT32 &&
        compare_length (file, at + 8, size) == LENGTH_CUT_SHORT)
      return LENGTH_CUT_SHORT;
  }
  return LENGTH_UNKNOWN;
}

Length
container_check_length (Bytes file)
{
  if (BYTES_MATCH (file, 4, "ftyp") || BYTES_MATCH (file, 4, "moov"))
    return check_boxes (file);
  return BYTES_MATCH (file, 0, EBML_MAGIC) ? check_segment (file)
                                           : check_riffs (file);
}

Bytes
webp_find_chunk (Bytes file, const char *name)
{
  guint64 size;

  for (guint64 at = 12; at + 8 < file.size; at += 8 + size + size % 2) {
    size = BYTES_LITTLE (file, at + 4, 4);
    if (bytes_match (file, at, name, 4))
      return bytes_part (file, at + 8, size);
  }
  return (Bytes){ 0 };
}
