/* SPDX-License-Identifier: MIT */

/* Scenes in motion, with noise. */

#pragma once

#include "support/rig.h"

/* Soft shapes and some texture, clear of black and white. The view has moved by
 * @x, @y luma samples. Each @scene is another. */
Picture *film_shoot (GstVideoInfo info, int scene, double x, double y);

typedef struct {
  /* In 8-bit codes. */
  double deviation;
  /* Neighbours share their noise, as after demosaicing. */
  gboolean is_coarse;
  /* Half as much again at black, and half as much at white. */
  gboolean follows_tone;
} Grain;

/* Alpha gets none. */
Picture *film_add_grain (const Picture *clean, Grain grain, guint32 seed);

/* The RMS difference of one component, in 8-bit codes. */
double film_error (const Picture *actual, const Picture *clean, int plane);

/* Scales a noisy copy of @clean. */
Picture *film_show (Rig *rig, const Picture *clean, Grain grain, guint32 seed);
/* The last of @n_frames of a still scene, whose seeds count from 0. */
Picture *film_run (Rig *rig, const Picture *clean, Grain grain, int n_frames);
