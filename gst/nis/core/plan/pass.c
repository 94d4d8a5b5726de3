/* SPDX-License-Identifier: MIT */

#include "core/plan/pass.h"

static const NisFamily families[] = {
  [NIS_FILTER_SCALE] = NIS_FAMILY_NIS,
  [NIS_FILTER_SHARPEN] = NIS_FAMILY_NIS,
  [NIS_FILTER_EDGES] = NIS_FAMILY_NIS,
  [NIS_FILTER_INTERPOLATE] = NIS_FAMILY_INTERPOLATE,
  [NIS_FILTER_CUBIC] = NIS_FAMILY_CUBIC,
  [NIS_FILTER_REDUCE_ACROSS] = NIS_FAMILY_REDUCE,
  [NIS_FILTER_REDUCE_DOWN] = NIS_FAMILY_REDUCE,
  [NIS_FILTER_MIX] = NIS_FAMILY_MIX,
  [NIS_FILTER_COPY] = NIS_FAMILY_MIX,
  [NIS_FILTER_BLEED_AND_MIX] = NIS_FAMILY_MIX,
  [NIS_FILTER_RESIDUAL] = NIS_FAMILY_RESIDUAL,
  [NIS_FILTER_DOUBLE] = NIS_FAMILY_NEURAL,
  [NIS_FILTER_CHROMA] = NIS_FAMILY_CHROMA,
  [NIS_FILTER_DENOISE] = NIS_FAMILY_DENOISE,
  [NIS_FILTER_SHOW_MOTION] = NIS_FAMILY_DENOISE,
  [NIS_FILTER_SHOW_HISTORY] = NIS_FAMILY_DENOISE,
  [NIS_FILTER_REPAIR] = NIS_FAMILY_REPAIR,
  [NIS_FILTER_RECONSTRUCT] = NIS_FAMILY_RECONSTRUCT,
};

NisPass
nis_pass_make (NisFilter filter, NisStage stage, NisView in, NisView out)
{
  return (NisPass){
    .filter = filter,
    .stage = stage,
    .n_inputs = 1,
    .in = { in },
    .out = out,
    .x = NIS_AXIS_IDENTITY,
    .y = NIS_AXIS_IDENTITY,
    .matrix = nis_matrix_identity (),
  };
}

NisView
nis_pass_alpha_view (const NisPass *pass)
{
  NisView view = pass->in[0];

  view.group = pass->alpha;
  return view;
}

int
nis_pass_count_channels (const NisPass *pass)
{
  int channels = 0;

  for (int i = 0; i < pass->n_inputs; i++)
    channels += pass->in[i].group.channels;
  return channels;
}

bool
nis_pass_uses_plane (const NisPass *pass, int plane)
{
  for (int i = 0; i < pass->n_inputs; i++) {
    if (pass->in[i].group.plane == plane)
      return true;
  }
  for (int i = 0; i < pass->n_refs; i++) {
    if (pass->refs[i].group.plane == plane)
      return true;
  }
  return pass->out.group.plane == plane ||
      (pass->alpha.channels > 0 && pass->alpha.plane == plane);
}

NisFamily
nis_pass_family (const NisPass *pass)
{
  return families[pass->filter];
}

bool
nis_pass_resamples (const NisPass *pass)
{
  return !nis_axis_is_identity (&pass->x) || !nis_axis_is_identity (&pass->y);
}
