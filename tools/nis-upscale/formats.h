/* SPDX-License-Identifier: MIT */

/* The kinds of file that can be written. */

#pragma once

#include <glib.h>

typedef struct {
  const char *extension;
  /* What the encoder takes and common players can show. */
  const char *raw_caps;
  /* In gst-launch syntax. */
  const char *video_encoder;
  /* Both NULL for a still image. */
  const char *audio_encoder;
  const char *muxer;
  gboolean needs_even_size;
} Format;

/* Goes by the extension of @path. */
const Format *format_for_path (const char *path, GError **error);
