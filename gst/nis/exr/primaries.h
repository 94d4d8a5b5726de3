/* SPDX-License-Identifier: MIT */

/* The colour space of an EXR file. nis-upscale is built with this too. */

#pragma once

#include <openexr.h>
#include <stdbool.h>
#include <stddef.h>

#define GST_NIS_EXR_COLOUR_ID "colorInteropID"

typedef struct {
  /* What the file calls a space that cannot be converted, or NULL. It belongs
   * to the context. */
  const char *unknown;
  bool differs;
  /* By rows, to linear Rec. 709. */
  float matrix[9];
} GstNisExrPrimaries;

/* A part that says nothing is as the first, or else in Rec. 709. */
GstNisExrPrimaries gst_nis_exr_primaries_read (
    exr_const_context_t context, int part);

/* Of packed RGB. What lies outside Rec. 709 gets negative channels. */
void gst_nis_exr_primaries_convert (
    const GstNisExrPrimaries *primaries, float *colours, size_t count);
