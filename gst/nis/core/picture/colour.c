/* SPDX-License-Identifier: MIT */

#include "core/picture/colour.h"

#include <assert.h>
#include <math.h>

#define N NIS_MAX_CHANNELS

/* The codes of a component are zero + span times its value. */
typedef struct {
  double zero, span;
} Range;

static Range
range_of (const NisPicture *picture, int component)
{
  const int depth = picture->format->groups[0].depth;
  const bool chroma = component > 0 && !nis_format_is_rgb (picture->format);
  const double unit = 1 << (depth - 8);

  if (picture->limited_range)
    return (Range){ (chroma ? 128 : 16) * unit, (chroma ? 224 : 219) * unit };
  return (Range){ chroma ? 128 * unit : 0, (1 << depth) - 1 };
}

int
nis_picture_black (const NisPicture *picture)
{
  return (int) range_of (picture, 0).zero;
}

int
nis_picture_white (const NisPicture *picture)
{
  return nis_picture_black (picture) + (int) range_of (picture, 0).span;
}

NisMatrix
nis_matrix_identity (void)
{
  NisMatrix matrix = { 0 };

  for (int i = 0; i < N; i++)
    matrix.rows[i][i] = 1;
  return matrix;
}

/* One component of @to, less its zero, for a colour with R, G, B in 0..1. */
static double
encode (const NisPicture *to, int component, const double rgb[3])
{
  const NisYuvWeights w = to->weights;
  const double luma =
      w.kr * rgb[0] + (1 - w.kr - w.kb) * rgb[1] + w.kb * rgb[2];
  const double yuv[3] = { luma, (rgb[2] - luma) / (2 - 2 * w.kb),
    (rgb[0] - luma) / (2 - 2 * w.kr) };

  return range_of (to, component).span *
      (nis_format_is_rgb (to->format) ? rgb : yuv)[component];
}

/* What one code more of a component of @from adds to R, G and B. */
static void
decode (double rgb[3], const NisPicture *from, int component)
{
  const NisYuvWeights w = from->weights;
  double value[3] = { 0 };

  value[component] = 1 / range_of (from, component).span;
  for (int i = 0; i < 3; i++)
    rgb[i] = value[i];
  if (!nis_format_is_rgb (from->format)) {
    rgb[0] = value[0] + (2 - 2 * w.kr) * value[2];
    rgb[2] = value[0] + (2 - 2 * w.kb) * value[1];
    rgb[1] = (value[0] - w.kr * rgb[0] - w.kb * rgb[2]) / (1 - w.kr - w.kb);
  }
}

/* Each code of input j above @zeros[j] adds the colour @colours[j]. */
static NisMatrix
make_matrix (const NisPicture *to, int group, double colours[N][3],
    const double zeros[N])
{
  const NisGroup *channels = &to->format->groups[group];
  const int first = nis_format_component (to->format, group);
  NisMatrix matrix = { 0 };

  assert (first >= 0 && first <= NIS_ALPHA);
  for (int i = 0; i < channels->channels; i++) {
    if (first + i >= NIS_ALPHA) {
      matrix.offset[i] = (float) nis_group_max_code (channels, i);
      continue;
    }

    double offset = range_of (to, first + i).zero;

    for (int j = 0; j < N; j++) {
      const double factor = encode (to, first + i, colours[j]);

      /* What cancels on paper leaves a trace. */
      matrix.rows[i][j] = fabs (factor) < 1e-12 ? 0 : (float) factor;
      offset -= factor * zeros[j];
    }
    matrix.offset[i] = (float) offset;
  }
  return matrix;
}

NisMatrix
nis_matrix_black (const NisPicture *to, int group)
{
  return make_matrix (to, group, (double[N][3]){ 0 }, (double[N]){ 0 });
}

NisMatrix
nis_matrix_convert (const NisPicture *from, const NisPicture *to, int group)
{
  const bool is_grey = !nis_format_is_rgb (from->format) &&
      !nis_format_has_chroma (from->format);
  const int alpha = NIS_ALPHA - nis_format_component (to->format, group);
  double colours[N][3] = { 0 }, zeros[N] = { 0 };

  for (int i = 0; i < (is_grey ? 1 : 3); i++) {
    decode (colours[i], from, i);
    zeros[i] = range_of (from, i).zero;
  }

  NisMatrix matrix = make_matrix (to, group, colours, zeros);

  if (alpha < to->format->groups[group].channels &&
      nis_format_max_alpha (from->format) &&
      nis_format_max_alpha (to->format)) {
    matrix.rows[alpha][NIS_ALPHA] =
        matrix.offset[alpha] / (float) nis_format_max_alpha (from->format);
    matrix.offset[alpha] = 0;
  }
  return matrix;
}

NisMatrix
nis_matrix_paint_edges (const NisPicture *to, int group)
{
  const double on = 1.0 / UINT8_MAX;
  double colours[N][3] = { { on, 0, 0 }, { on, on, 0 }, { 0, on, 0 },
    { 0, 0, on } };

  return make_matrix (to, group, colours, (double[N]){ 0 });
}
