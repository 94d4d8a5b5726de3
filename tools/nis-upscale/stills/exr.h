/* SPDX-License-Identifier: MIT */

/* What FFmpeg does not do with EXR files: reading their colour space, and
 * writing them with it. */

#pragma once

#include <stdio.h>

#include "libav.h"

/* nisscale's frames hold integers, so light that is to be written goes through
 * it in PQ, darkened by these stops. It then reaches 788 times white. */
#define EXR_HEADROOM 4

typedef struct ExrColours ExrColours;

gboolean exr_can_write (void);

/* NULL if they cannot be read. They then count as Rec. 709. */
ExrColours *exr_colours_read (const char *path);
/* To linear Rec. 709. */
void exr_colours_convert (const ExrColours *colours, float rgb[3]);
/* Their name if they cannot be converted, and else NULL. */
const char *exr_colours_get_unknown (const ExrColours *colours);

/* From light, in which white is 1, to that signal. */
float exr_encode_light (float light);
/* @frame is RGBA64 with that signal. */
void exr_write (const ExrColours *colours, const AVFrame *frame,
    gboolean is_premultiplied, FILE *file);
