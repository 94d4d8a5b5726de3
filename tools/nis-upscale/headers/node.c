/* SPDX-License-Identifier: MIT */

#include "headers/node.h"

#include <errno.h>
#include <unistd.h>

#include "report.h"

/* Far more than the header of a day's video. */
#define MAX_READ (1u << 29)

Node *
node_new (guint32 id, const void *data, gsize size)
{
  Node *node = g_new (Node, 1);

  *node =
      (Node){ id, g_byte_array_append (g_byte_array_new (), data, (guint) size),
        g_ptr_array_new_with_free_func ((GDestroyNotify) node_free) };
  return node;
}

void
node_free (Node *node)
{
  g_byte_array_unref (node->data);
  g_ptr_array_unref (node->children);
  g_free (node);
}

Node *
node_find (const Node *node, const guint32 *path)
{
  for (guint i = 0; node && i < node->children->len; i++) {
    Node *child = node->children->pdata[i];

    if (child->id == *path)
      return path[1] ? node_find (child, path + 1) : child;
  }
  return NULL;
}

Node *
node_add (Node *parent, guint32 id, const void *data, gsize size)
{
  Node *child = node_new (id, data, size);

  g_ptr_array_add (parent->children, child);
  return child;
}

Node *
node_ensure (Node *parent, guint32 id)
{
  Node *child = NODE_FIND (parent, id);

  return child ? child : node_add (parent, id, NULL, 0);
}

Node *
node_set (Node *parent, guint32 id, const void *data, gsize size)
{
  Node *child = node_ensure (parent, id);

  g_byte_array_append (
      g_byte_array_set_size (child->data, 0), data, (guint) size);
  return child;
}

void
node_remove (Node *parent, guint32 id)
{
  while (
      parent && g_ptr_array_remove (parent->children, NODE_FIND (parent, id)))
    ;
}

guint64
node_get_number (const Node *node, gsize offset, gsize size)
{
  guint64 value = 0;

  for (gsize i = offset; node && i < offset + size; i++)
    value = value << 8 | (i < node->data->len ? node->data->data[i] : 0);
  return value;
}

void
node_put_number (Node *node, gsize offset, gsize size, guint64 value)
{
  while (node->data->len < offset + size)
    g_byte_array_append (node->data, &(guint8){ 0 }, 1);
  for (gsize i = offset + size; i-- > offset; value >>= 8)
    node->data->data[i] = (guint8) value;
}

char *
node_get_text (const Node *node, gsize offset)
{
  if (!node || offset >= node->data->len || !node->data->data[offset])
    return NULL;

  g_autofree char *text =
      g_strndup ((char *) node->data->data + offset, node->data->len - offset);

  return g_utf8_make_valid (text, -1);
}

Node *
node_read (int fd, guint64 offset, guint64 size)
{
  const guint64 end = lseek (fd, 0, SEEK_END);
  Node *node = node_new (0, NULL, 0);

  g_byte_array_set_size (
      node->data, offset < end ? MIN (MIN (size, end - offset), MAX_READ) : 0);

  const gssize count =
      pread (fd, node->data->data, node->data->len, (off_t) offset);

  g_byte_array_set_size (node->data, MAX (count, 0));
  return node;
}

void
write_at (int fd, guint64 offset, const GByteArray *bytes)
{
  for (gsize done = 0; done < bytes->len;) {
    const gssize count = pwrite (
        fd, bytes->data + done, bytes->len - done, (off_t) (offset + done));

    if (count < 0)
      report_failure ("the result cannot be written: %s", g_strerror (errno));
    done += count;
  }
}
