/* SPDX-License-Identifier: MIT */

/* One filter, from a rectangle of one plane to a rectangle of another. */

#pragma once

#include "core/picture/colour.h"

/* What one buffer holds. */
typedef enum {
  NIS_SCAN_PROGRESSIVE,
  NIS_SCAN_BOTH_FIELDS,
  NIS_SCAN_TOP_FIELD,
  NIS_SCAN_BOTTOM_FIELD,
} NisScan;

/* A family is a set of filters that share their code and any state. Each back
 * end has a table with a row for each family, and only that row's files tell
 * the family's filters apart. */
typedef enum {
  NIS_FAMILY_NIS,
  NIS_FAMILY_INTERPOLATE,
  NIS_FAMILY_CUBIC,
  NIS_FAMILY_REDUCE,
  NIS_FAMILY_MIX,
  NIS_FAMILY_RESIDUAL,
  NIS_FAMILY_NEURAL,
  NIS_FAMILY_CHROMA,
  NIS_FAMILY_DENOISE,
  NIS_FAMILY_REPAIR,
  NIS_FAMILY_RECONSTRUCT,
  NIS_N_FAMILIES,
} NisFamily;

/* Only the two reductions can shrink by any ratio. The mix can shrink to a
 * quarter, the cubic to a half, and the others not at all. */
typedef enum {
  NIS_FILTER_SCALE,
  NIS_FILTER_SHARPEN,
  /* The smooth bank alone, for chroma. */
  NIS_FILTER_INTERPOLATE,
  /* Four taps each way, where nis_cubic_suits(). */
  NIS_FILTER_CUBIC,
  NIS_FILTER_REDUCE_ACROSS,
  NIS_FILTER_REDUCE_DOWN,
  /* The matrix times the bilinear samples of the inputs, if there are any. */
  NIS_FILTER_MIX,
  /* A mix that changes nothing, between pixels that are laid out alike. */
  NIS_FILTER_COPY,
  /* A mix of one input with alpha bleeding, which does not resample. */
  NIS_FILTER_BLEED_AND_MIX,
  /* The four edge weights of each pixel, as RGBA. */
  NIS_FILTER_EDGES,
  /* The plain doubling less a network's last output, motion-compensated: for
   * each input pixel, a byte for each of its four outputs. */
  NIS_FILTER_RESIDUAL,
  /* To twice the size: a plain filter, and the corrections of a network. A
   * temporal network has the residual as its reference. */
  NIS_FILTER_DOUBLE,
  /* The smooth bank, and a share of the detail in luma: for chroma or RGB. */
  NIS_FILTER_CHROMA,
  /* The input as its history has it, through the spatial filter. */
  NIS_FILTER_DENOISE,
  /* A history's motion vectors or variance, as weights like those of the
   * edges. */
  NIS_FILTER_SHOW_MOTION,
  NIS_FILTER_SHOW_HISTORY,
  /* The input less a codec's blocks, ringing and bands. */
  NIS_FILTER_REPAIR,
  /* The reconstruction's picture, or a view, as RGB. It has its own axes. */
  NIS_FILTER_RECONSTRUCT,
} NisFilter;

/* A pass reads only what earlier stages wrote. */
typedef enum {
  NIS_STAGE_RECONSTRUCT,
  NIS_STAGE_DENOISE,
  NIS_STAGE_REPAIR,
  NIS_STAGE_WIDEN_CHROMA,
  NIS_STAGE_TO_SOURCE,
  NIS_STAGE_CHROMA_ALPHA,
  NIS_STAGE_REDUCE_DOWN,
  NIS_STAGE_REDUCE_ACROSS,
  NIS_STAGE_SPLIT_LUMA,
  NIS_STAGE_RESIDUAL,
  NIS_STAGE_DOUBLE,
  NIS_STAGE_DOUBLE_AGAIN,
  NIS_STAGE_SETTLE_DOWN,
  NIS_STAGE_SETTLE_ACROSS,
  NIS_STAGE_FILTER,
  NIS_STAGE_CHROMA,
  NIS_STAGE_DEBUG_VIEW,
  NIS_STAGE_FROM_TARGET,
} NisStage;

#define NIS_MAX_REFS 2

typedef struct {
  NisFilter filter;
  NisStage stage;
  /* It runs for buffers of this kind only. */
  NisScan scan;
  /* The inputs differ in nothing but their group. Each group's plane is one
   * of the plan's. */
  int n_inputs;
  NisView in[NIS_MAX_PLANES], out;
  /* References: further planes that it reads, each with a size of its own. Its
   * filter says what they hold. */
  int n_refs;
  NisView refs[NIS_MAX_REFS];
  /* The group whose last channel is the alpha of the one input, so that the
   * colour of transparent pixels stays out of the result. It has no channels if
   * there is no alpha. NIS_FILTER_MIX ignores it. */
  NisGroup alpha;
  NisAxis x, y;
  /* Shrinking takes the Catmull-Rom filter in the place of Lanczos. */
  bool reduces_by_cubic;
  NisMatrix matrix;
  const struct NisNetwork *network;
  /* For a pass that reads a family's state: which of its histories or
   * pictures, and the first channel there. */
  int history, first_channel;
} NisPass;

/* Of one input, with the identity for its axes and its matrix. */
NisPass nis_pass_make (
    NisFilter filter, NisStage stage, NisView in, NisView out);

NisView nis_pass_alpha_view (const NisPass *pass);
/* Of all its inputs. */
int nis_pass_count_channels (const NisPass *pass);
/* Whether it reads or writes that plane of the plan. */
bool nis_pass_uses_plane (const NisPass *pass, int plane);
NisFamily nis_pass_family (const NisPass *pass);
/* If not, each output pixel lies exactly on an input pixel. */
bool nis_pass_resamples (const NisPass *pass);
