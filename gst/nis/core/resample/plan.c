/* SPDX-License-Identifier: MIT */

#include "core/resample/plan.h"

static bool
is_packed_rgb (const NisSide *side)
{
  return side->format.groups[0].content == NIS_CONTENT_RGB;
}

static bool
changes_matrix (const NisPlanner *planner)
{
  const NisYuvWeights from = planner->in.picture.weights,
                      to = planner->out.picture.weights;

  return nis_format_has_chroma (&planner->in.format) &&
      !nis_format_is_rgb (&planner->out.format) &&
      (from.kr != to.kr || from.kb != to.kb);
}

/* The codes and groups of @codes, at the size of @geometry. */
static void
init_stand_in (NisSide *side, const NisSide *geometry, const NisSide *codes)
{
  nis_side_init (side, &geometry->picture);
  side->format = codes->format;
  side->format.subsample_x = geometry->format.subsample_x;
  side->format.subsample_y = geometry->format.subsample_y;
  side->picture.limited_range = codes->picture.limited_range;
  side->picture.weights = codes->picture.weights;
}

/* NIS needs the three colours of a pixel together. */
static void
choose_rgb_sides (NisPlanner *planner)
{
  const NisSide *in = &planner->in;
  const NisGroup *given = in->format.groups;
  NisSide *source = &planner->source, *target = &planner->target;

  nis_side_init (target, &planner->out.picture);
  if (!is_packed_rgb (target)) {
    target->format.n_groups = 1;
    target->format.groups[0].content = NIS_CONTENT_RGB;
    target->format.groups[0].channels = NIS_MAX_CHANNELS;
    target->format.groups[0].has_alpha = planner->keeps_alpha;
    nis_planner_detach_group (planner, target, 0);
  }

  init_stand_in (source, in, target);
  if (is_packed_rgb (in) && given->depth == target->format.groups->depth &&
      nis_group_max_code (given, NIS_ALPHA) ==
          nis_group_max_code (target->format.groups, NIS_ALPHA) &&
      in->picture.limited_range == target->picture.limited_range) {
    source->format = in->format;
  } else {
    source->format.groups[0].has_alpha = planner->keeps_alpha;
    nis_planner_detach_group (planner, source, 0);
  }
}

/* The YUV is scaled, which is cheaper, and converted at the output's size. */
static void
choose_sides_to_rgb (NisPlanner *planner)
{
  NisSide *target = &planner->target;

  nis_side_init (&planner->source, &planner->in.picture);
  init_stand_in (target, &planner->out, &planner->in);
  if (nis_format_max_alpha (&target->format) && !planner->keeps_alpha)
    target->format.n_groups--;
  for (int i = 0; i < target->format.n_groups; i++)
    nis_planner_detach_group (planner, target, i);
}

/* The input's group that has the codes of @group of the source, or NULL. */
static const NisGroup *
find_ready_group (const NisPlanner *planner, int group)
{
  const NisSide *in = &planner->in, *source = &planner->source;
  const NisGroup *wanted = &source->format.groups[group];

  if (wanted->content != NIS_CONTENT_ALPHA &&
      (in->picture.limited_range != source->picture.limited_range ||
          changes_matrix (planner)))
    return NULL;
  for (int i = 0; i < in->format.n_groups; i++) {
    const NisGroup *given = &in->format.groups[i];

    if (given->content == wanted->content && given->depth == wanted->depth &&
        given->channels == wanted->channels &&
        nis_format_component (&in->format, i) ==
            nis_format_component (&source->format, group))
      return given;
  }
  return NULL;
}

static bool
input_fills (const NisPlanner *planner, NisContent content)
{
  const NisFormat *in = &planner->in.format;

  if (content == NIS_CONTENT_CHROMA)
    return nis_format_is_rgb (in) || nis_format_has_chroma (in);
  return content != NIS_CONTENT_ALPHA || planner->keeps_alpha;
}

/* The input is converted first, as it is usually the smaller. */
static void
choose_sides_to_yuv (NisPlanner *planner)
{
  NisSide *source = &planner->source, *widened = &planner->widened;

  nis_side_init (&planner->target, &planner->out.picture);
  init_stand_in (source, &planner->in, &planner->out);
  for (int i = 0; i < source->format.n_groups; i++) {
    NisGroup *group = &source->format.groups[i];
    const NisGroup *ready = find_ready_group (planner, i);

    if (ready)
      *group = *ready;
    else if (input_fills (planner, group->content))
      nis_planner_detach_group (planner, source, i);
    else
      group->channels = 0;
  }

  /* Another matrix puts some of the chroma into the luma. */
  if (changes_matrix (planner) && widened->format.subsample_x > 1) {
    widened->format.subsample_x = widened->format.subsample_y = 1;
    for (int i = 0; i < widened->format.n_groups; i++) {
      if (widened->format.groups[i].content == NIS_CONTENT_CHROMA)
        nis_planner_detach_group (planner, widened, i);
    }
  }
}

static bool
needs_chroma_alpha (const NisPlanner *planner)
{
  return planner->keeps_alpha && planner->source.format.subsample_x > 1;
}

/* Each sample has the mean alpha of the pixels that it colours. */
static void
choose_chroma_alpha (NisPlanner *planner)
{
  NisSide *side = &planner->chroma_alpha;
  const int alpha = planner->source.format.n_groups - 1;

  nis_side_init (side, &planner->source.picture);
  if (needs_chroma_alpha (planner)) {
    side->picture.cosited_x = side->picture.cosited_y = false;
    side->format.groups[alpha].content = NIS_CONTENT_CHROMA;
    nis_planner_detach_group (planner, side, alpha);
  }
}

void
nis_plan_mix_choose_sides (NisPlanner *planner)
{
  planner->first_own_plane = planner->plan->n_planes;
  planner->keeps_alpha = nis_format_max_alpha (&planner->in.format) &&
      nis_format_max_alpha (&planner->out.format);
  nis_side_init (&planner->widened, &planner->in.picture);
  if (!nis_format_is_rgb (&planner->out.format))
    choose_sides_to_yuv (planner);
  else if (nis_format_is_rgb (&planner->in.format))
    choose_rgb_sides (planner);
  else
    choose_sides_to_rgb (planner);
  choose_chroma_alpha (planner);
}

static bool
is_own (const NisPlanner *planner, const NisSide *side, int group)
{
  return side->format.groups[group].plane >= planner->first_own_plane;
}

static bool
has_effect (const NisMatrix *matrix, int first_column, int n_columns)
{
  for (int i = 0; i < NIS_MAX_CHANNELS * n_columns; i++) {
    if (matrix->rows[i / n_columns][first_column + i % n_columns] != 0)
      return true;
  }
  return false;
}

/* Reads only the groups that matter, which all have the size of @group. */
static void
add_conversion (NisPlanner *planner, NisStage stage, const NisSide *from,
    const NisSide *to, int group)
{
  /* It must write what the next stage reads, or read what the last wrote. */
  NisView (*view) (const NisPlanner *, const NisSide *, int) =
      stage == NIS_STAGE_TO_SOURCE ? nis_planner_input_view
                                   : nis_planner_output_view;
  const NisView out = view (planner, to, group);
  const NisMatrix whole =
      nis_matrix_convert (&from->picture, &to->picture, group);
  NisPass pass = nis_pass_make (NIS_FILTER_MIX, stage, out, out);
  int column = 0;

  pass.n_inputs = 0;
  pass.matrix = (NisMatrix){ 0 };
  for (int i = 0; i < from->format.n_groups; i++) {
    const int first = nis_format_component (&from->format, i);
    const int channels = from->format.groups[i].channels;

    if (!has_effect (&whole, first, channels))
      continue;
    pass.in[pass.n_inputs++] = view (planner, from, i);
    for (int c = 0; c < channels; c++, column++) {
      for (int row = 0; row < NIS_MAX_CHANNELS; row++)
        pass.matrix.rows[row][column] = whole.rows[row][first + c];
    }
  }
  for (int row = 0; row < NIS_MAX_CHANNELS; row++)
    pass.matrix.offset[row] = whole.offset[row];
  nis_planner_add_pass (planner, pass);
}

/* Bilinear, between two sides at the input's size. */
static void
add_resampling (NisPlanner *planner, NisStage stage, const NisSide *from,
    const NisSide *to, int group)
{
  NisPass pass = nis_pass_make (NIS_FILTER_MIX, stage,
      nis_planner_input_view (planner, from, group),
      nis_planner_input_view (planner, to, group));

  pass.x = nis_axis_across (&from->picture, &to->picture, group);
  pass.y = nis_axis_down (&from->picture, &to->picture, group, planner->field);
  nis_planner_add_pass (planner, pass);
}

void
nis_plan_mix_to_source (NisPlanner *planner)
{
  const NisSide *in = &planner->in, *source = &planner->source;

  for (int i = 0; i < in->format.n_groups; i++) {
    if (is_own (planner, &planner->widened, i))
      add_resampling (
          planner, NIS_STAGE_WIDEN_CHROMA, in, &planner->widened, i);
  }
  for (int i = 0; i < source->format.n_groups; i++) {
    if (is_own (planner, source, i))
      add_conversion (planner, NIS_STAGE_TO_SOURCE,
          i == 0 ? &planner->widened : in, source, i);
  }
  if (needs_chroma_alpha (planner))
    add_resampling (planner, NIS_STAGE_CHROMA_ALPHA, source,
        &planner->chroma_alpha, source->format.n_groups - 1);
}

void
nis_plan_mix_from_target (NisPlanner *planner)
{
  if (!is_own (planner, &planner->target, 0))
    return;
  for (int i = 0; i < planner->out.format.n_groups; i++)
    add_conversion (
        planner, NIS_STAGE_FROM_TARGET, &planner->target, &planner->out, i);
}

void
nis_plan_mix_black (
    NisPlanner *planner, const NisSide *side, int group, NisView view)
{
  NisPass pass = nis_pass_make (NIS_FILTER_MIX, NIS_STAGE_FILTER, view, view);

  pass.n_inputs = 0;
  pass.matrix = nis_matrix_black (&side->picture, group);
  nis_planner_add_pass (planner, pass);
}

static void
add_borders (NisPlanner *planner, int group)
{
  const NisSide *out = &planner->out;
  const NisView whole =
      nis_picture_whole_view (&out->picture, group, planner->field);
  const NisView shown = nis_planner_output_view (planner, out, group);
  const int top = (shown.y - whole.y) / whole.row_step;
  const int bottom = top + shown.height, right = shown.x + shown.width;
  const NisRect bars[] = {
    { 0, 0, whole.width, top },
    { 0, top, shown.x, shown.height },
    { right, top, whole.width - right, shown.height },
    { 0, bottom, whole.width, whole.height - bottom },
  };

  for (size_t i = 0; i < sizeof bars / sizeof bars[0]; i++) {
    nis_plan_mix_black (planner, out, group,
        (NisView){ shown.group, bars[i].x, whole.y + bars[i].y * whole.row_step,
            bars[i].width, bars[i].height, whole.row_step });
  }
}

void
nis_plan_mix_borders (NisPlanner *planner)
{
  for (int i = 0; i < planner->out.format.n_groups; i++)
    add_borders (planner, i);
}

NisView
nis_plan_mix_add_weights (NisPlanner *planner, const NisView *like)
{
  static const NisGroup weights = { NIS_CONTENT_RGB, 0, NIS_TEXEL_RGBA8, 4, 8,
    4, { 0, 8, 16, 24 }, true };

  return nis_planner_add_plane (planner, weights, like->width, like->height);
}

void
nis_plan_mix_paint (NisPlanner *planner, const NisPass *luma, NisView weights)
{
  const NisPicture *target = &planner->target.picture;

  for (int i = 0; i < target->format->n_groups; i++) {
    NisPass pass = nis_pass_make (NIS_FILTER_MIX, NIS_STAGE_DEBUG_VIEW, weights,
        nis_planner_output_view (planner, &planner->target, i));

    pass.x = luma->x;
    pass.y = luma->y;
    if (pass.out.group.content == NIS_CONTENT_CHROMA) {
      pass.x.step *= target->format->subsample_x;
      pass.y.step *= target->format->subsample_y;
    }
    pass.matrix = nis_matrix_paint_edges (target, i);
    nis_planner_add_pass (planner, pass);
  }
}
