/* SPDX-License-Identifier: MIT */

/* Tells from two frames in a row how their fields belong together.
 *
 * It weaves three pictures of their fields, and measures the combing of each.
 * That grows with the time between the two fields, and is absent if they show
 * the same moment. FFmpeg's idet works likewise, but cannot tell film from
 * video, and its flags take several frames to follow. */

#pragma once

#include "libav.h"

/* 8 bits of a frame's first component. */
typedef struct Luma Luma;

Luma *luma_new (const AVFrame *frame);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (Luma, g_free)
/* The sum of differences in the block that differs most. */
int luma_compare (const Luma *one, const Luma *other);
/* Which field is as in the frame before while the other is not, if any. */
Fields luma_find_repeat (const Luma *frame, const Luma *previous);

typedef enum {
  /* Nothing moves enough to tell. */
  WEAVE_UNCLEAR,
  WEAVE_PROGRESSIVE,
  /* It moves as if interlaced, but shows no comb. */
  WEAVE_FAINT,
  /* Its first field belongs with the other frame's second, as in telecine. */
  WEAVE_SHIFTED,
  WEAVE_INTERLACED,
  N_WEAVES,
} Weave;

typedef struct {
  Weave weave;
  /* It holds for the last three kinds. */
  Fields order;
  /* It seems shifted, even if too faintly for a comb to show. */
  gboolean matches_other;
  /* Not even a small part of it is combed. */
  gboolean is_spotless;
  /* Each weave has far more combing than an encoder would leave. */
  gboolean is_hopeless;
} Combing;

Combing combing_measure (const Luma *frame, const Luma *previous);
