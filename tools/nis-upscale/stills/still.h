/* SPDX-License-Identifier: MIT */

/* What a still image holds besides its pixels. */

#pragma once

#include <stdio.h>

#include "libav.h"
#include "parsers/parsers.h"

/* PNG's names for what JPEG can hold too. */
#define TEXT_COMMENT "Comment"
#define TEXT_XMP "XML:com.adobe.xmp"

/* What is not known is 0. */
typedef struct {
  GBytes *profile, *exif;
  /* As in Exif. */
  int orientation;
  /* Pixels to an inch. */
  double density;
  AVDictionary *texts;
  /* PNG's gAMA, cHRM and sRGB. */
  double gamma, chromaticities[8];
  gboolean is_srgb;
  /* HEIF's. */
  enum AVColorPrimaries primaries;
  enum AVColorTransferCharacteristic transfer;
} Still;

/* Each fills @still from a file of its kind. If FFmpeg would get the pixels
 * wrong, it returns a PAM file of them, and else NULL. */
GBytes *still_read_png (Still *still, Bytes file);
GBytes *still_read_jpeg (Still *still, Bytes file);
GBytes *still_read_heif (Still *still, Bytes file);

/* @frame is upright, and in the format that the first of each pair chose for
 * @source. */
enum AVPixelFormat still_choose_for_png (enum AVPixelFormat source);
void still_write_png (const Still *still, const AVFrame *frame, FILE *file);
enum AVPixelFormat still_choose_for_jpeg (enum AVPixelFormat source);
void still_write_jpeg (
    const Still *still, const AVFrame *frame, int quality, FILE *file);

/* Empty unless the profile is for the kind of pixels in @frame. */
Bytes still_get_profile (const Still *still, const AVFrame *frame);
/* Whether it gives its colours by gamma or primaries that are not sRGB's. */
gboolean still_has_own_colours (const Still *still);

/* The header of a PAM file of RGB, to which the rows are to be appended. */
GString *still_start_pam (int width, int height, int depth, gboolean has_alpha);
