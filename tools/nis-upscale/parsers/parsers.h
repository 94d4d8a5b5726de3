/* SPDX-License-Identifier: MIT */

/* The little that FFmpeg does not tell us of a file. These take any bytes, use
 * nothing but GLib, and are fuzzed. */

#pragma once

#include "parsers/bytes.h"

typedef enum {
  LENGTH_UNKNOWN,
  /* Every byte that the container promises is there, or some are not. */
  LENGTH_WHOLE,
  LENGTH_CUT_SHORT,
} Length;

/* For MP4, Matroska and AVI. */
Length container_check_length (Bytes file);

/* The blocks of a GIF without the stray bytes between them, at the first of
 * which FFmpeg would stop as if the file ended there. */
GBytes *gif_clean (Bytes file, Length *length);

/* The chunk of a WebP that has @name. It is empty if there is none. */
Bytes webp_find_chunk (Bytes file, const char *name);

/* From 1, which is upright, to 8. A TIFF file is its own Exif data. */
int exif_get_orientation (Bytes exif);
GBytes *exif_make_upright (Bytes exif);
/* Pixels to an inch across, or 0. */
double exif_get_density (Bytes exif);
