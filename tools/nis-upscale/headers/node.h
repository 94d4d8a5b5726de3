/* SPDX-License-Identifier: MIT */

/* The header of an MP4 or a Matroska file, as a tree that can be changed. */

#pragma once

#include <glib.h>

typedef struct {
  guint32 id;
  /* What comes before its children, or all of it if it has none. */
  GByteArray *data;
  GPtrArray *children;
} Node;

Node *node_new (guint32 id, const void *data, gsize size);
void node_free (Node *node);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (Node, node_free)

/* Down the IDs of a path. NULL if there is none, as also from a NULL @node. */
#define NODE_FIND(node, ...) \
  node_find (node, (const guint32[]){ __VA_ARGS__, 0 })
Node *node_find (const Node *node, const guint32 *path);

/* Each returns the child. */
Node *node_add (Node *parent, guint32 id, const void *data, gsize size);
Node *node_set (Node *parent, guint32 id, const void *data, gsize size);
Node *node_ensure (Node *parent, guint32 id);
void node_remove (Node *parent, guint32 id);

/* Numbers are big-endian. What lies past the data's end reads as 0. */
guint64 node_get_number (const Node *node, gsize offset, gsize size);
void node_put_number (Node *node, gsize offset, gsize size, guint64 value);
/* To the end of the data, as valid UTF-8. NULL if it is empty. */
char *node_get_text (const Node *node, gsize offset);

/* The file's bytes, as the data of a node. They are fewer at the file's end. */
Node *node_read (int fd, guint64 offset, guint64 size);
/* A failure ends the process. */
void write_at (int fd, guint64 offset, const GByteArray *bytes);
