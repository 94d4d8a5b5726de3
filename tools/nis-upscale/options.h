/* SPDX-License-Identifier: MIT */

/* The command line. */

#pragma once

#include "formats.h"

typedef struct {
  GStrv inputs;
  /* One of the two is NULL. */
  char *output, *output_dir;
  /* NULL to follow each input. */
  const Format *format;
  /* NULL and 0 for the format's own. */
  const Codec *codec;
  int quality;

  /* As nisscale's properties of the same names. */
  double scale;
  int width, height;
  double denoise;
  /* Negative to leave the element's default. */
  double sharpness;
  /* NULL for the same. */
  char *method;

  /* For EXR: nisexrdec's properties, and the frame rate. */
  double exposure;
  char *tone_curve;
  int rate_frames, rate_seconds;

  gboolean force;
  gboolean quiet;
} Options;

/* Also initialises GStreamer. */
gboolean options_parse (
    Options *options, int argc, char **argv, GError **error);
/* Whether they can be followed for a file of @format. */
gboolean options_suit (
    const Options *options, const Format *format, GError **error);
void options_clear (Options *options);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Options, options_clear)
