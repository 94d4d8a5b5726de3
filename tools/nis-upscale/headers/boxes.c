/* SPDX-License-Identifier: MIT */

#include "headers/boxes.h"

#include <unistd.h>

#include "report.h"

#define HEADER 8
#define LONG_HEADER 16
#define MAX_DEPTH 8
#define NO_CHILDREN G_MAXSIZE

/* Where the children of a box start in its @body. Others are left whole. */
static gsize
find_children (guint32 id, guint32 parent, const guint8 *body, gsize size)
{
  static const char *const plain[] = { "moov", "trak", "mdia", "minf", "stbl",
    "udta", "tref", "ilst" };
  static const char *const pictures[] = { "avc1", "avc3", "hvc1", "hev1",
    "vp09", "av01" };

  for (gsize i = 0; i < G_N_ELEMENTS (plain); i++) {
    if (id == BOX (plain[i]) || parent == BOX ("ilst"))
      return 0;
  }
  for (gsize i = 0; i < G_N_ELEMENTS (pictures); i++) {
    if (id == BOX (pictures[i]))
      return 78;
  }
  if (id == BOX ("Opus"))
    return 28;
  /* QuickTime's has no version. */
  if (id == BOX ("meta"))
    return size >= HEADER && BOX (body + 4) == BOX ("hdlr") ? 0 : 4;
  return id == BOX ("stsd") ? 8 : NO_CHILDREN;
}

static Node *
parse (guint32 id, guint32 parent, const guint8 *body, gsize size, int depth)
{
  gsize at = depth < MAX_DEPTH
      ? MIN (find_children (id, parent, body, size), size)
      : size;
  Node *node = node_new (id, body, at);

  while (size - at >= HEADER) {
    const gsize length = BOX (body + at);

    if (length < HEADER || length > size - at)
      break;
    g_ptr_array_add (node->children,
        parse (BOX (body + at + 4), id, body + at + HEADER, length - HEADER,
            depth + 1));
    at += length;
  }
  return node;
}

static guint64
find_movie_header (const Node *body)
{
  guint64 at = 0;

  while (node_get_number (body, at, 4) >= HEADER &&
      node_get_number (body, at + 4, 4) != BOX ("mvhd"))
    at += node_get_number (body, at, 4);
  return at + HEADER;
}

Movie
movie_read (int fd)
{
  const guint64 end = lseek (fd, 0, SEEK_END);
  Movie movie = { 0 };

  for (guint64 at = 0, length; at + HEADER <= end; at += length) {
    g_autoptr (Node) head = node_read (fd, at, LONG_HEADER);
    const guint32 id = node_get_number (head, 4, 4);
    const gsize skip = node_get_number (head, 0, 4) == 1 ? LONG_HEADER : HEADER;

    length = skip == HEADER ? node_get_number (head, 0, 4)
                            : node_get_number (head, HEADER, 8);
    /* The first must be a box, and anything may follow the last. */
    if (length < skip || !g_ascii_isalpha (id >> 24) ||
        !g_ascii_isalpha (id >> 16 & 0xff))
      break;
    if (length > end - at) {
      movie.is_cut_short = id == BOX ("mdat") || id == BOX ("moof");
      break;
    }
    movie.is_fragmented |= id == BOX ("moof");
    if (id == BOX ("moov") && !movie.moov) {
      g_autoptr (Node) body = node_read (fd, at + skip, length - skip);

      movie.moov = parse (id, 0, body->data->data, body->data->len, 0);
      movie.offset = at;
      movie.header_offset = at + skip + find_movie_header (body);
    }
  }
  return movie;
}

static void
append (Node *out, const Node *box)
{
  const gsize start = out->data->len;

  node_put_number (out, start + 4, 4, box->id);
  g_byte_array_append (out->data, box->data->data, box->data->len);
  for (guint i = 0; i < box->children->len; i++)
    append (out, box->children->pdata[i]);
  node_put_number (out, start, 4, out->data->len - start);
}

void
movie_write (const Movie *movie, int fd)
{
  g_autoptr (Node) out = node_new (0, NULL, 0);

  append (out, movie->moov);
  write_at (fd, movie->offset, out->data);
  if (ftruncate (fd, (off_t) (movie->offset + out->data->len)) != 0)
    report_failure ("the result's header cannot be written");
}
