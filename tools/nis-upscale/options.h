/* SPDX-License-Identifier: MIT */

/* The command line. */

#pragma once

#include "formats.h"

typedef struct {
  char *input;
  char *output;
  const Format *format;

  /* As nisscale's properties of the same names. */
  double scale;
  int width, height;
  /* Negative to leave the element's default. */
  double sharpness;

  gboolean force;
  gboolean quiet;
} Options;

/* Also initialises GStreamer. */
gboolean options_parse (
    Options *options, int argc, char **argv, GError **error);
void options_clear (Options *options);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Options, options_clear)
