/* SPDX-License-Identifier: MIT */

/* Reading that cannot go out of bounds. */

#pragma once

#include <glib.h>
#include <string.h>

typedef struct {
  const guint8 *data;
  gsize size;
} Bytes;

static inline Bytes
bytes_of (GBytes *bytes)
{
  return (Bytes){ g_bytes_get_data (bytes, NULL), g_bytes_get_size (bytes) };
}

/* As much of that range as there is. */
static inline Bytes
bytes_part (Bytes bytes, guint64 at, guint64 size)
{
  return at < bytes.size
      ? (Bytes){ bytes.data + at, MIN (size, bytes.size - at) }
      : (Bytes){ 0 };
}

static inline gboolean
bytes_match (Bytes bytes, guint64 at, const char *text, gsize size)
{
  const Bytes part = bytes_part (bytes, at, size);

  return part.data && part.size == size && memcmp (part.data, text, size) == 0;
}

#define BYTES_MATCH(bytes, at, text) \
  bytes_match (bytes, at, text, sizeof (text) - 1)

/* A number of up to 8 bytes, or 0 if they are not all there. */
static inline guint64
bytes_number (Bytes bytes, guint64 at, gsize size, gboolean is_little)
{
  const Bytes part = bytes_part (bytes, at, size);
  guint64 number = 0;

  for (gsize i = 0; part.data && part.size == size && i < size; i++)
    number = number << 8 | part.data[is_little ? size - 1 - i : i];
  return number;
}

#define BYTES_BIG(bytes, at, size) bytes_number (bytes, at, size, FALSE)
#define BYTES_LITTLE(bytes, at, size) bytes_number (bytes, at, size, TRUE)

/* NULL if it is empty. */
static inline GBytes *
bytes_copy (Bytes bytes)
{
  return bytes.size > 0 ? g_bytes_new (bytes.data, bytes.size) : NULL;
}
