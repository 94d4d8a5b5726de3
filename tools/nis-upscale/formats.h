/* SPDX-License-Identifier: MIT */

/* The kinds of file that can be written, and their codecs. */

#pragma once

#include <glib.h>

typedef enum {
  KIND_MP4,
  KIND_MATROSKA,
  KIND_WEBM,
  KIND_PNG,
  KIND_JPEG,
} FormatKind;

typedef struct {
  const char *extension;
  FormatKind kind;
  /* NULL for a still image. */
  const char *muxer;
} Format;

typedef struct {
  const char *name, *element;
  /* In gst-launch syntax. Q stands for the quantizer. */
  const char *settings, *without_b_frames, *parser;
  /* The quantizers for a quality of 0 and of 100. */
  int worst, best;
  gboolean is_for_webm, needs_even_size;
} Codec;

#define DEFAULT_QUALITY 80
#define DEFAULT_JPEG_QUALITY 95

/* Goes by the extension of @path. */
const Format *format_for_path (const char *path, GError **error);
/* That of @path if it can be written, else one that holds what it may have. */
const Format *format_like (const char *path);

const Codec *codec_find (const char *name, GError **error);
const Codec *codec_choose (const Format *format, gboolean is_hdr);
/* The encoder and its parser, in gst-launch syntax. */
char *codec_describe (
    const Codec *codec, int quality, gboolean allows_b_frames);

/* Whether @path is one EXR file, or a pattern such as frames/%04d.exr. */
gboolean path_is_exr (const char *path);
