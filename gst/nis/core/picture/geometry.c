/* SPDX-License-Identifier: MIT */

#include "core/picture/geometry.h"

#include "common/minmax.h"
#include "core/picture/constants.h"

/* One dimension of a picture's viewport, for one group. */
typedef struct {
  /* In luma samples. */
  int origin, length;
  int subsample;
  bool cosited;
} Extent;

static bool
is_chroma (const NisPicture *picture, int group)
{
  return picture->format->groups[group].content == NIS_CONTENT_CHROMA;
}

static Extent
horizontal (const NisPicture *p, int group)
{
  return (Extent){ p->viewport.x, p->viewport.width,
    is_chroma (p, group) ? p->format->subsample_x : 1, p->cosited_x };
}

static Extent
vertical (const NisPicture *p, int group)
{
  return (Extent){ p->viewport.y, p->viewport.height,
    is_chroma (p, group) ? p->format->subsample_y : 1, p->cosited_y };
}

static int
first_sample (Extent extent)
{
  return extent.origin / extent.subsample;
}

static int
count_samples (Extent extent)
{
  return nis_divide_up (extent.origin + extent.length, extent.subsample) -
      first_sample (extent);
}

NisShape
nis_picture_shape (const NisPicture *picture, int plane, bool one_field)
{
  const int height = nis_divide_up (picture->height, one_field ? 2 : 1);
  NisShape shape = { 0 };

  for (int i = 0; i < picture->format->n_groups; i++) {
    const NisGroup *group = &picture->format->groups[i];
    const int width =
        nis_divide_up (picture->width, horizontal (picture, i).subsample);

    if (group->plane == plane) {
      shape.texel = group->texel;
      shape.row_bytes = nis_max (shape.row_bytes, width * group->step);
      shape.rows = nis_divide_up (height, vertical (picture, i).subsample);
    }
  }
  return shape;
}

/* How many of the viewport's rows come before the first of @field: 0 or 1. */
static int
rows_before (Extent rows, NisField field)
{
  return (first_sample (rows) ^ field.parity) & 1;
}

static int
input_rows_before (Extent rows, NisField field)
{
  return count_samples (rows) > 1 ? rows_before (rows, field) : 0;
}

static NisView
make_view (
    const NisPicture *picture, int group, NisField field, int skipped_rows)
{
  const Extent x = horizontal (picture, group), y = vertical (picture, group);
  NisView view = { picture->format->groups[group], first_sample (x),
    first_sample (y), count_samples (x), count_samples (y), 1 };

  if (field.is_field) {
    view.y = (view.y + skipped_rows) / (field.is_alone ? 2 : 1);
    view.height = nis_divide_up (view.height - skipped_rows, 2);
    view.row_step = field.is_alone ? 1 : 2;
  }
  return view;
}

NisView
nis_picture_input_view (const NisPicture *picture, int group, NisField field)
{
  return make_view (picture, group, field,
      input_rows_before (vertical (picture, group), field));
}

NisView
nis_picture_output_view (const NisPicture *picture, int group, NisField field)
{
  NisView view = make_view (
      picture, group, field, rows_before (vertical (picture, group), field));

  /* A bottom field's buffer has as many rows as a top field's, even where the
   * frame has one fewer for it. */
  if (field.is_alone &&
      picture->viewport.y + picture->viewport.height == picture->height)
    view.height =
        nis_picture_shape (picture, view.group.plane, true).rows - view.y;
  return view;
}

NisView
nis_picture_whole_view (const NisPicture *picture, int group, NisField field)
{
  NisPicture whole = *picture;

  whole.viewport = (NisRect){ 0, 0, picture->width, picture->height };

  NisView view = nis_picture_output_view (&whole, group, field);

  /* Packed 4:2:2 of an odd width has a luma sample to spare. */
  view.width = nis_picture_shape (picture, view.group.plane, false).row_bytes /
      view.group.step;
  return view;
}

/* How far the first sample lies from the viewport's edge, in halves of a luma
 * sample. */
static int64_t
first_sample_offset (Extent extent)
{
  return (extent.cosited ? 1 : extent.subsample) -
      2 * (extent.origin % extent.subsample);
}

static NisAxis
make_axis (Extent in, Extent out)
{
  return (NisAxis){
    .start = first_sample_offset (out) * in.length -
        first_sample_offset (in) * out.length,
    .step = 2 * (int64_t) out.subsample * in.length,
    .divisor = 2 * (int64_t) in.subsample * out.length,
  };
}

NisAxis
nis_axis_across (const NisPicture *in, const NisPicture *out, int group)
{
  return make_axis (horizontal (in, group), horizontal (out, group));
}

static NisAxis
make_axis_down (Extent from, Extent to, NisField field)
{
  const NisAxis frame = make_axis (from, to);

  if (!field.is_field)
    return frame;
  return (NisAxis){
    .start = frame.start + rows_before (to, field) * frame.step -
        input_rows_before (from, field) * frame.divisor,
    .step = 2 * frame.step,
    .divisor = 2 * frame.divisor,
  };
}

NisAxis
nis_axis_down (
    const NisPicture *in, const NisPicture *out, int group, NisField field)
{
  return make_axis_down (vertical (in, group), vertical (out, group), field);
}

NisAxis
nis_axis_across_to_chroma (const NisPicture *in, const NisPicture *out)
{
  return make_axis (horizontal (in, 0), horizontal (out, 1));
}

NisAxis
nis_axis_down_to_chroma (
    const NisPicture *in, const NisPicture *out, NisField field)
{
  return make_axis_down (vertical (in, 0), vertical (out, 1), field);
}

bool
nis_axis_is_identity (const NisAxis *axis)
{
  return axis->start == 0 && axis->step == axis->divisor;
}

bool
nis_axis_shrinks (const NisAxis *axis)
{
  return axis->step > axis->divisor;
}

NisPosition
nis_axis_position (const NisAxis *axis, int index)
{
  /* Samples are added so that the division never sees a negative number. */
  const int lead = 4;
  const int64_t exact =
      (axis->start + index * axis->step + lead * axis->divisor) *
      NIS_FRACTION_ONE;
  const int64_t below = exact / axis->divisor;
  const int64_t nearest = (exact + axis->divisor / 2) / axis->divisor;
  /* Rounding makes fractions such as 1/6 and 5/6 sum to exactly 1, which the
   * diagonal filters depend on; but it must not move into the next phase. */
  const int64_t position =
      nearest >> NIS_PHASE_SHIFT == below >> NIS_PHASE_SHIFT ? nearest : below;

  return (NisPosition){
    .whole = (int) (position / NIS_FRACTION_ONE) - lead,
    .fraction = (int) (position % NIS_FRACTION_ONE),
  };
}
