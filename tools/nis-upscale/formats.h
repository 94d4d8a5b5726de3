/* SPDX-License-Identifier: MIT */

/* The kinds of file that can be written, and their codecs. */

#pragma once

#include "libav.h"

typedef enum {
  KIND_MP4 = 1 << 0,
  KIND_MOV = 1 << 1,
  KIND_MATROSKA = 1 << 2,
  KIND_WEBM = 1 << 3,
  KIND_Y4M = 1 << 4,
  KIND_PNG = 1 << 5,
  KIND_JPEG = 1 << 6,
  KIND_EXR = 1 << 7,
} FormatKind;

#define KINDS_ISO (KIND_MP4 | KIND_MOV)

typedef struct {
  const char *extension;
  FormatKind kind;
  /* NULL for pictures. */
  const char *muxer;
} Format;

typedef struct {
  /* For --codec, or NULL if only --encoder chooses it. */
  const char *name;
  const char *encoder;
  /* The FormatKinds that hold it, or 0 to ask FFmpeg. */
  guint kinds;
  /* Both are KEY=VALUE,... In the second, Q stands for the quantizer. */
  const char *settings, *quality;
  /* The quantizers for a quality of 0 and of 100. */
  int worst, best;
  /* It gets 4:2:0, which is all that players of it are sure to show. */
  gboolean is_for_players;
  gboolean needs_even_size, flags_fields, flags_full_range;
} Codec;

#define DEFAULT_QUALITY 80
#define DEFAULT_JPEG_QUALITY 95

/* Goes by the extension of @path. */
const Format *format_for_path (const char *path, GError **error);
/* That of @path if it can be written, else one that holds what it may have. */
const Format *format_like (const char *path);

/* For --codec, and for --encoder. */
const Codec *codec_find (const char *name, GError **error);
const Codec *codec_find_encoder (const char *name, GError **error);
const Codec *codec_choose (const Format *format, gboolean is_hdr);
/* @format itself, unless @codec needs another muxer under that name. */
const Format *format_adapt (const Format *format, const Codec *codec);
gboolean codec_fits (const Codec *codec, const Format *format);

/* Whether @path is one EXR file, or a pattern such as frames/%04d.exr. */
gboolean path_is_exr (const char *path);
/* Whether it stands for standard input or output. */
gboolean path_is_standard (const char *path);
