/* SPDX-License-Identifier: MIT */

#include "headers/ebml.h"

#include <gst/gst.h>
#include <math.h>
#include <string.h>

#include "report.h"

#define MAX_HEADER 12
#define MAX_DEPTH 6

/* An ID or a size tells its length by its leading zeros. */
static gsize
length_at (const Node *bytes, gsize at)
{
  return 8 - g_bit_nth_msf (node_get_number (bytes, at, 1), -1);
}

static Span
locate (const Node *bytes, gsize at)
{
  const gsize id_length = length_at (bytes, at),
              size_length = length_at (bytes, at + id_length);

  if (id_length > 4 || size_length > 8 ||
      at + id_length + size_length > bytes->data->len)
    return (Span){ 0 };

  const guint64 unknown = (G_GUINT64_CONSTANT (1) << 7 * size_length) - 1;
  const guint64 size =
      node_get_number (bytes, at + id_length, size_length) & unknown;
  const guint64 body = at + id_length + size_length;

  return (Span){ node_get_number (bytes, at, id_length), at, body,
    size == unknown ? EBML_NO_END : body + size };
}

Span
ebml_locate (int fd, guint64 offset)
{
  g_autoptr (Node) bytes = node_read (fd, offset, MAX_HEADER);
  const Span span = locate (bytes, 0);

  return (Span){ span.id, offset, offset + span.body,
    span.end == EBML_NO_END ? EBML_NO_END : offset + span.end };
}

Span
ebml_find (int fd, Span parent, guint32 id)
{
  for (Span span = { parent.id, .end = parent.body };
       span.id && span.end < parent.end;) {
    span = ebml_locate (fd, span.end);
    if (span.id == id)
      return span;
  }
  return (Span){ 0 };
}

Span
ebml_find_segment (int fd)
{
  const Span head = ebml_locate (fd, 0);

  return head.id == EBML_HEAD
      ? ebml_find (fd, (Span){ head.id, .end = EBML_NO_END }, EBML_SEGMENT)
      : (Span){ 0 };
}

/* Others are left whole. */
static gboolean
is_opened (guint32 id)
{
  static const guint32 ids[] = { EBML_HEAD, EBML_SEEK_HEAD, EBML_SEEK,
    EBML_INFO, EBML_TRACKS, EBML_TRACK, EBML_VIDEO, EBML_COLOUR, EBML_MASTERING,
    EBML_TAGS, EBML_TAG, EBML_SIMPLE_TAG, EBML_BLOCK_GROUP };

  for (gsize i = 0; i < G_N_ELEMENTS (ids); i++) {
    if (ids[i] == id)
      return TRUE;
  }
  return FALSE;
}

static Node *
parse (const Node *bytes, Span span, int depth)
{
  if (!is_opened (span.id) || depth == MAX_DEPTH)
    return node_new (
        span.id, bytes->data->data + span.body, span.end - span.body);

  Node *node = node_new (span.id, NULL, 0);

  for (Span child = locate (bytes, span.body);
       child.id && child.end <= span.end; child = locate (bytes, child.end)) {
    if (child.id != EBML_VOID)
      g_ptr_array_add (node->children, parse (bytes, child, depth + 1));
  }
  return node;
}

Node *
ebml_read (int fd, Span span)
{
  g_autoptr (Node) bytes =
      span.id ? node_read (fd, span.body, span.end - span.body) : NULL;

  return bytes ? parse (bytes, (Span){ span.id, .end = bytes->data->len }, 0)
               : NULL;
}

static gsize
measure_body (const Node *element)
{
  gsize size = element->data->len;

  for (guint i = 0; i < element->children->len; i++)
    size += ebml_measure (element->children->pdata[i]);
  return size;
}

static gsize
measure_id (guint32 id)
{
  return (g_bit_storage (id) + 7) / 8;
}

/* All ones would mean that it is unknown. */
static gsize
measure_size (gsize size)
{
  return (g_bit_storage (size + 1) + 6) / 7;
}

gsize
ebml_measure (const Node *element)
{
  const gsize size = measure_body (element);

  return measure_id (element->id) + measure_size (size) + size;
}

static void
append_header (Node *out, guint32 id, guint64 size, gsize size_length)
{
  node_put_number (out, out->data->len, measure_id (id), id);
  node_put_number (out, out->data->len, size_length,
      G_GUINT64_CONSTANT (1) << 7 * size_length | size);
}

static void
append_children (Node *out, const Node *element)
{
  for (guint i = 0; i < element->children->len; i++) {
    const Node *child = element->children->pdata[i];
    const gsize size = measure_body (child);

    append_header (out, child->id, size, measure_size (size));
    g_byte_array_append (out->data, child->data->data, child->data->len);
    append_children (out, child);
  }
}

void
ebml_write (int fd, const Node *list, guint64 start, guint64 end)
{
  g_autoptr (Node) out = node_new (0, NULL, 0);

  append_children (out, list);

  const gint64 left = (gint64) (end - start) - out->data->len;

  /* The least that can be filled is an ID and a size. */
  if (left < 0 || left == 1)
    report_failure ("the muxer left no room in the result's header");
  if (left > 0) {
    const gsize size_length = MIN (left - 1, 8);

    append_header (out, EBML_VOID, left - 1 - size_length, size_length);
    node_put_number (out, out->data->len, left - 1 - size_length, 0);
  }
  write_at (fd, start, out->data);
}

guint64
ebml_get_number (const Node *parent, guint32 id, guint64 otherwise)
{
  const Node *child = NODE_FIND (parent, id);

  return child ? node_get_number (child, 0, child->data->len) : otherwise;
}

double
ebml_get_float (const Node *parent, guint32 id)
{
  const Node *child = NODE_FIND (parent, id);
  const gsize size = child ? child->data->len : 0;
  const double value = size == 4 ? GST_READ_FLOAT_BE (child->data->data)
      : size == 8                ? GST_READ_DOUBLE_BE (child->data->data)
                                 : 0;

  return isfinite (value) ? value : 0;
}

void
ebml_set_number (Node *parent, guint32 id, guint64 value)
{
  node_put_number (node_set (parent, id, NULL, 0), 0, sizeof value, value);
}

void
ebml_set_float (Node *parent, guint32 id, double value)
{
  guint64 bits;

  memcpy (&bits, &value, sizeof bits);
  ebml_set_number (parent, id, bits);
}

void
ebml_set_text (Node *parent, guint32 id, const char *text)
{
  if (text)
    node_set (parent, id, text, strlen (text));
  else
    node_remove (parent, id);
}
