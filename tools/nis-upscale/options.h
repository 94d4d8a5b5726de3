/* SPDX-License-Identifier: MIT */

/* The command line. */

#pragma once

#include "formats.h"

typedef enum {
  DEINTERLACE_AUTO,
  DEINTERLACE_ON,
  DEINTERLACE_OFF,
} Deinterlace;

typedef struct {
  int width, height, x, y;
} Crop;

typedef struct {
  GStrv inputs;
  /* One of the two is NULL. */
  char *output, *output_dir;
  /* NULL to follow each input. */
  const Format *format;
  /* NULL and 0 for the format's own. */
  const Codec *codec;
  int quality;
  /* Each is KEY=VALUE. It may be NULL. */
  GStrv encoder_options;

  /* The excerpt, from the start of the input. The end may be G_MAXINT64. */
  int64_t start, end;
  Deinterlace deinterlace;
  /* FIELDS_NONE to find it out. */
  Fields field_order;
  /* Its width is 0 for none. */
  Crop crop;
  gboolean finds_crop;

  /* As nisscale's properties of the same names. */
  double scale;
  int width, height;
  double denoise, repair;
  gboolean temporal;
  /* Negative to leave the element's default. */
  double sharpness;
  /* NULL for the same. */
  char *method;

  /* For EXR: nisexrdec's properties. */
  double exposure;
  char *tone_curve;
  /* Of numbered pictures. */
  AVRational rate;

  gboolean force;
  gboolean quiet;
} Options;

/* Also initialises GStreamer. */
gboolean options_parse (
    Options *options, int argc, char **argv, GError **error);
/* Whether they can be followed for a file of @format. */
gboolean options_suit (
    const Options *options, const Format *format, GError **error);
gboolean options_want_excerpt (const Options *options);
void options_clear (Options *options);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Options, options_clear)
