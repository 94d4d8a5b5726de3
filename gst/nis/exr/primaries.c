/* SPDX-License-Identifier: MIT */

#include "exr/primaries.h"

#include <string.h>

#include "common/matrix.h"

#define D65 0.3127f, 0.329f
#define ACES_WHITE 0.32168f, 0.33767f
/* Programs round the same primaries differently. */
#define SAME 0.002

/* The Color Interop Forum's names, less "scene" or "display". */
static const struct {
  const char *prefix;
  exr_attr_chromaticities_t xy;
} spaces[] = {
  { "lin_rec709_", { 0.64f, 0.33f, 0.3f, 0.6f, 0.15f, 0.06f, D65 } },
  { "lin_rec2020_", { 0.708f, 0.292f, 0.17f, 0.797f, 0.131f, 0.046f, D65 } },
  { "lin_p3d65_", { 0.68f, 0.32f, 0.265f, 0.69f, 0.15f, 0.06f, D65 } },
  { "lin_adobergb_", { 0.64f, 0.33f, 0.21f, 0.71f, 0.15f, 0.06f, D65 } },
  { "lin_ap1_", { 0.713f, 0.293f, 0.165f, 0.83f, 0.128f, 0.044f, ACES_WHITE } },
  { "lin_ap0_", { 0.7347f, 0.2653f, 0, 1, 0.0001f, -0.077f, ACES_WHITE } },
};

/* From XYZ to the cones in which white is adapted. */
static const double bradford[9] = { 0.8951, 0.2664, -0.1614, -0.7502, 1.7135,
  0.0367, 0.0389, -0.0685, 1.0296 };

/* From RGB to those cones, each over what white gives it. */
static void
find_cones (double cones[9], const exr_attr_chromaticities_t *xy)
{
  const double xyz[] = { xy->red_x, xy->green_x, xy->blue_x, xy->red_y,
    xy->green_y, xy->blue_y, 1.0 - xy->red_x - xy->red_y,
    1.0 - xy->green_x - xy->green_y, 1.0 - xy->blue_x - xy->blue_y };
  const double white[] = { xy->white_x, xy->white_y,
    1.0 - xy->white_x - xy->white_y };
  double inverse[9], amounts[3], white_cones[3];

  nis_matrix_invert (inverse, xyz);
  nis_matrix_apply (amounts, inverse, white);
  nis_matrix_apply (white_cones, bradford, white);
  nis_matrix_multiply (cones, bradford, xyz);
  for (int i = 0; i < 9; i++)
    cones[i] *= amounts[i % 3] / white_cones[i / 3];
}

static GstNisExrPrimaries
convert_from (const exr_attr_chromaticities_t *xy)
{
  GstNisExrPrimaries primaries = { 0 };
  double given[9], wanted[9], inverse[9], matrix[9];

  find_cones (given, xy);
  find_cones (wanted, &spaces[0].xy);
  if (!nis_matrix_invert (inverse, given))
    return (GstNisExrPrimaries){ "impossible chromaticities" };
  nis_matrix_invert (inverse, wanted);
  nis_matrix_multiply (matrix, inverse, given);
  for (int i = 0; i < 9; i++) {
    primaries.matrix[i] = (float) matrix[i];
    primaries.differs |= fabs (matrix[i] - (i % 4 == 0)) > SAME;
  }
  return primaries;
}

static const exr_attribute_t *
find_attribute (exr_const_context_t context, int part, const char *name,
    exr_attribute_type_t type)
{
  const exr_attribute_t *attribute;

  if (exr_get_attribute_by_name (context, part, name, &attribute) !=
          EXR_ERR_SUCCESS &&
      exr_get_attribute_by_name (context, 0, name, &attribute) !=
          EXR_ERR_SUCCESS)
    return NULL;
  return attribute->type == type ? attribute : NULL;
}

GstNisExrPrimaries
gst_nis_exr_primaries_read (exr_const_context_t context, int part)
{
  const exr_attribute_t *id =
      find_attribute (context, part, GST_NIS_EXR_COLOUR_ID, EXR_ATTR_STRING);
  const exr_attribute_t *xy =
      find_attribute (context, part, "chromaticities", EXR_ATTR_CHROMATICITIES);
  const char *name = id && id->string->str ? id->string->str : "data";

  for (size_t i = 0; i < sizeof spaces / sizeof *spaces; i++) {
    if (strncmp (name, spaces[i].prefix, strlen (spaces[i].prefix)) == 0)
      return convert_from (&spaces[i].xy);
  }
  if (xy)
    return convert_from (xy->chromaticities);
  return (GstNisExrPrimaries){ strcmp (name, "data") == 0 ? NULL : name };
}

void
gst_nis_exr_primaries_convert (
    const GstNisExrPrimaries *primaries, float *colours, size_t count)
{
  const float *m = primaries->matrix;

  for (size_t i = 0; primaries->differs && i < count; i++, colours += 3) {
    const float red = colours[0], green = colours[1], blue = colours[2];

    colours[0] = m[0] * red + m[1] * green + m[2] * blue;
    colours[1] = m[3] * red + m[4] * green + m[5] * blue;
    colours[2] = m[6] * red + m[7] * green + m[8] * blue;
  }
}
