/* SPDX-License-Identifier: MIT */

/* MP4's and QuickTime's boxes. */

#pragma once

#include "headers/node.h"

#define BOX(name)                                                  \
  ((guint32) (guint8) (name)[0] << 24 | (guint8) (name)[1] << 16 | \
      (guint8) (name)[2] << 8 | (guint8) (name)[3])

/* From 1904, when the times in a header start, to 1970. */
#define BOX_EPOCH G_GINT64_CONSTANT (2082844800)

typedef struct {
  /* The movie box. NULL if the file is of another kind. */
  Node *moov;
  guint64 offset, header_offset;
  gboolean is_cut_short, is_fragmented;
} Movie;

Movie movie_read (int fd);
/* It must be the last box of the file. */
void movie_write (const Movie *movie, int fd);

static inline void
movie_clear (Movie *movie)
{
  g_clear_pointer (&movie->moov, node_free);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Movie, movie_clear)

/* The bytes of each time in a mvhd, tkhd or mdhd. */
static inline gsize
box_time_size (const Node *header)
{
  return node_get_number (header, 0, 1) ? 8 : 4;
}
