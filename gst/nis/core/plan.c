/* SPDX-License-Identifier: MIT */

#include "core/plan.h"

#include "core/constants.h"

#define NEUTRAL_CHROMA 128

/* One dimension of a NisPicture. */
typedef struct {
  int size, origin, length;
  bool cosited;
} Extent;

static Extent
horizontal (const NisPicture *p)
{
  return (Extent){ p->width, p->viewport.x, p->viewport.width, p->cosited_x };
}

static Extent
vertical (const NisPicture *p)
{
  return (Extent){ p->height, p->viewport.y, p->viewport.height, p->cosited_y };
}

static int
divide_up (int value, int divisor)
{
  return (value + divisor - 1) / divisor;
}

/* How far the first sample of a plane lies from the picture's edge, in halves
 * of a luma sample. */
static int64_t
first_sample_offset (Extent extent, int subsample)
{
  return extent.cosited ? 1 : subsample;
}

static NisAxis
make_axis (Extent in, Extent out, int subsample)
{
  const int skipped = in.origin % subsample;
  const int64_t in_offset =
      first_sample_offset (in, subsample) - 2 * (int64_t) skipped;
  const int64_t out_offset = first_sample_offset (out, subsample);

  return (NisAxis){
    .in_size = divide_up (in.size, subsample),
    .in_origin = in.origin / subsample,
    .in_length = divide_up (skipped + in.length, subsample),
    .out_size = divide_up (out.size, subsample),
    .out_origin = out.origin / subsample,
    .out_length = divide_up (out.length, subsample),
    .start = out_offset * in.length - in_offset * out.length,
    .step = 2 * (int64_t) subsample * in.length,
    .divisor = 2 * (int64_t) subsample * out.length,
  };
}

static bool
is_identity (const NisAxis *axis)
{
  return axis->start == 0 && axis->step == axis->divisor;
}

static NisPass
make_pass (const NisFormat *format, NisPlaneKind kind, int black,
    const NisPicture *in, const NisPicture *out)
{
  const bool chroma = kind == NIS_PLANE_CHROMA || kind == NIS_PLANE_CHROMA_PAIR;
  const uint8_t fill = (uint8_t) (chroma ? NEUTRAL_CHROMA : black);
  NisPass pass = {
    .kind = kind,
    .channels = nis_plane_kind_channels (kind),
    .x = make_axis (
        horizontal (in), horizontal (out), chroma ? format->subsample_x : 1),
    .y = make_axis (
        vertical (in), vertical (out), chroma ? format->subsample_y : 1),
    .black = { fill, fill, fill, UINT8_MAX },
  };

  if (is_identity (&pass.x) && is_identity (&pass.y))
    pass.filter = chroma ? NIS_FILTER_COPY : NIS_FILTER_SHARPEN;
  else
    pass.filter = chroma ? NIS_FILTER_INTERPOLATE : NIS_FILTER_SCALE;
  return pass;
}

NisPlan
nis_plan_make (const NisFormat *format, const NisLevels *levels,
    const NisPicture *in, const NisPicture *out)
{
  NisPlan plan = { .levels = *levels, .n_passes = format->n_planes };

  for (int i = 0; i < plan.n_passes; i++)
    plan.passes[i] =
        make_pass (format, format->planes[i], levels->black, in, out);
  return plan;
}

NisPosition
nis_axis_position (const NisAxis *axis, int index)
{
  /* One sample is added so that the division never sees a negative number. */
  const int64_t exact =
      (axis->start + index * axis->step + axis->divisor) * NIS_FRACTION_ONE;
  const int64_t below = exact / axis->divisor;
  const int64_t nearest = (exact + axis->divisor / 2) / axis->divisor;
  /* Rounding makes fractions such as 1/6 and 5/6 sum to exactly 1, which the
   * diagonal filters depend on; but it must not move into the next phase. */
  const int64_t position =
      nearest >> NIS_PHASE_SHIFT == below >> NIS_PHASE_SHIFT ? nearest : below;

  return (NisPosition){
    .whole = (int) (position / NIS_FRACTION_ONE) - 1,
    .fraction = (int) (position % NIS_FRACTION_ONE),
  };
}

bool
nis_pass_has_borders (const NisPass *pass)
{
  return pass->x.out_length < pass->x.out_size ||
      pass->y.out_length < pass->y.out_size;
}

bool
nis_plan_copy (const NisPlan *plan, const NisFrame *in, const NisFrame *out)
{
  if (plan->passes[0].filter != NIS_FILTER_SHARPEN ||
      nis_pass_has_borders (&plan->passes[0]))
    return false;

  for (int i = 0; i < plan->n_passes; i++) {
    const NisPass *pass = &plan->passes[i];

    nis_plane_copy (out->planes[i],
        nis_pass_input_at (pass, in->planes[i], 0, 0),
        (size_t) pass->x.out_length * pass->channels, pass->y.out_length);
  }
  return true;
}

NisPlane
nis_pass_input_at (const NisPass *pass, NisPlane in, int x, int y)
{
  in.data += (pass->y.in_origin + y) * in.stride +
      (ptrdiff_t) (pass->x.in_origin + x) * pass->channels;
  return in;
}

NisPlane
nis_pass_output_at (const NisPass *pass, NisPlane out, int x, int y)
{
  out.data += (pass->y.out_origin + y) * out.stride +
      (ptrdiff_t) (pass->x.out_origin + x) * pass->channels;
  return out;
}
