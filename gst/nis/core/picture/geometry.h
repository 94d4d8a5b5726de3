/* SPDX-License-Identifier: MIT */

/* Where samples lie. Cropping, chroma siting and field parity all come down to
 * offsets here. */

#pragma once

#include "core/picture/format.h"

#define NIS_MAX_SIZE 16384

typedef struct {
  int x, y, width, height;
} NisRect;

/* The shares of red and blue in the luma of a YUV picture. */
typedef struct {
  double kr, kb;
} NisYuvWeights;

/* One side of a job, in luma samples of the whole frame. */
typedef struct {
  const NisFormat *format;
  int width, height;
  /* The part that is read, or written. An output's starts on a chroma sample
   * of the top field, and the rest of the frame becomes black. */
  NisRect viewport;
  /* Chroma lies on the first luma sample it covers, not between them. */
  bool cosited_x, cosited_y;
  /* Black is at 16 and white at 235, for 8 bits. */
  bool limited_range;
  NisYuvWeights weights;
} NisPicture;

/* The rows that make one picture in time. */
typedef struct {
  /* Otherwise these are all the rows of the frame. */
  bool is_field;
  /* 0 for the top field, 1 for the bottom one. */
  int parity;
  /* The buffer holds this field and not the other. */
  bool is_alone;
} NisField;

/* The extent of one plane in memory. */
typedef struct {
  NisTexel texel;
  int row_bytes, rows;
} NisShape;

/* A rectangle of one group's pixels. Its row i is row y + i row_step of the
 * plane. */
typedef struct {
  NisGroup group;
  int x, y, width, height;
  int row_step;
} NisView;

/* Output i of a view lies at (start + i step) / divisor in the input's. */
typedef struct {
  int64_t start, step, divisor;
} NisAxis;

#define NIS_AXIS_IDENTITY ((NisAxis){ 0, 1, 1 })

typedef struct {
  /* May lie two samples outside the view. */
  int whole;
  /* 0 to NIS_FRACTION_ONE - 1. */
  int fraction;
} NisPosition;

NisShape nis_picture_shape (
    const NisPicture *picture, int plane, bool one_field);

/* Never empty: a field with no row of its own borrows the other's. */
NisView nis_picture_input_view (
    const NisPicture *picture, int group, NisField field);
/* The viewport, which may be empty, and all of the plane. */
NisView nis_picture_output_view (
    const NisPicture *picture, int group, NisField field);
NisView nis_picture_whole_view (
    const NisPicture *picture, int group, NisField field);

/* Between the input view and the output view of @group. */
NisAxis nis_axis_across (
    const NisPicture *in, const NisPicture *out, int group);
NisAxis nis_axis_down (
    const NisPicture *in, const NisPicture *out, int group, NisField field);

/* From the luma of @in to the chroma of @out. */
NisAxis nis_axis_across_to_chroma (const NisPicture *in, const NisPicture *out);
NisAxis nis_axis_down_to_chroma (
    const NisPicture *in, const NisPicture *out, NisField field);

bool nis_axis_is_identity (const NisAxis *axis);
bool nis_axis_shrinks (const NisAxis *axis);
NisPosition nis_axis_position (const NisAxis *axis, int index);
