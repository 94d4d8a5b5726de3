/* SPDX-License-Identifier: MIT */

#pragma once

#include <stddef.h>
#include <stdint.h>

#define NIS_MAX_PLANES 3
#define NIS_MAX_CHANNELS 4

/* What one pixel of a plane holds. Every channel is a byte. */
typedef enum {
  NIS_PLANE_LUMA,
  NIS_PLANE_CHROMA,
  NIS_PLANE_CHROMA_PAIR,
  NIS_PLANE_RGBA,
} NisPlaneKind;

#define NIS_N_PLANE_KINDS (NIS_PLANE_RGBA + 1)

typedef struct {
  /* As GStreamer spells it. */
  const char *name;
  int n_planes;
  NisPlaneKind planes[NIS_MAX_PLANES];
  /* Luma samples to one chroma sample. */
  int subsample_x, subsample_y;
} NisFormat;

/* The table of formats: NULL past its end, or for a name it lacks. */
const NisFormat *nis_format_nth (size_t index);
const NisFormat *nis_format_find (const char *name);

int nis_plane_kind_channels (NisPlaneKind kind);
