/* SPDX-License-Identifier: MIT */

/* A frame of any format as one plane of codes for each component, in
 * GStreamer's order: Y, U, V or R, G, B, A. */

#pragma once

#include <gst/video/video.h>

#include "model/plane.h"

typedef struct {
  GstVideoInfo info;
  int n_planes;
  Plane planes[GST_VIDEO_MAX_COMPONENTS];
} Picture;

typedef struct {
  double psnr;
  /* The share of samples more than 2/255 of full scale away. */
  double outliers;
  /* The greatest difference, in codes. */
  double worst;
} Difference;

/* @fields are more of the caps, such as "colorimetry=bt709", or NULL. */
GstVideoInfo video_info (
    const char *format, int width, int height, const char *fields);

/* All codes 0. */
Picture *picture_new (GstVideoInfo info);
/* Edges at every angle, smooth ramps, grain and both extremes of the range. */
Picture *picture_new_scene (GstVideoInfo info, guint32 seed);
Picture *picture_new_flat (GstVideoInfo info, const int codes[4]);
/* @x and @y must lie on a chroma sample. */
Picture *picture_crop (
    const Picture *picture, int x, int y, int width, int height);
void picture_free (Picture *picture);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (Picture, picture_free)

int picture_max_code (const Picture *picture, int plane);
/* To the nearest codes that the format can hold. */
void picture_round (Picture *picture);
/* Bilinear colour often lies halfway between two codes. Either is right, so
 * this takes the one that @other has. */
void picture_round_ties_towards (Picture *picture, const Picture *other);

/* Over the first @n_planes, leaving out @margin top rows and left columns. */
Difference picture_compare (
    const Picture *a, const Picture *b, int n_planes, int margin);
/* The project's conformance bar. */
gboolean difference_conforms (Difference difference);
