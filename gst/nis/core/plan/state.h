/* SPDX-License-Identifier: MIT */

/* State: what a family keeps from one frame to the next.
 *
 * The plan lists the states, each with a config. A state then has two halves.
 * The core's half makes every decision, such as when to drop a history, and
 * hands the back end a struct of parameters for each run over a frame. The back
 * end's half holds the pixels. It reads one copy of them and writes another, so
 * a run that fails or is repeated does no harm. */

#pragma once

#include "core/picture/camera.h"
#include "core/picture/guides.h"
#include "core/plan/plan.h"

/* What the element knows of a frame, besides its pixels. */
typedef struct {
  NisScan scan;
  /* Frames since the last one that was processed: more than 1 if some were
   * dropped, and negative in reverse. */
  int elapsed;
  /* The properties of the same names. */
  double sharpness, denoise, noise_level, repair;
  /* NULL unless the plan reads guides. */
  const NisRenderInfo *render;
  const NisCamera *camera;
} NisFrameInfo;

/* One run of a back end over a frame. */
typedef struct {
  /* By family, for those that have state. */
  const void *params[NIS_N_FAMILIES];
  /* The run only updates the states, so that they can measure the frame. It
   * writes no output, and another run follows. */
  bool is_analysis;
} NisRun;

/* For the property `stats`. */
typedef struct {
  uint64_t history_frames;
  /* The standard deviation in 8-bit codes, or 0 if it is not measured. */
  double noise;
} NisStateStats;

/* The core's half of a family's state. */
typedef struct {
  /* In bytes. All zero is a state that has seen no frame. */
  size_t size;
  /* Whether both halves of a state that was made for @old can serve @config. */
  bool (*fits) (const void *old, const void *config);

  /* Optional. Comes first for each frame. */
  void (*begin) (void *state, const void *config, const NisFrameInfo *frame);
  /* Returns the parameters of the next run, and may set *@is_analysis. */
  const void *(*prepare) (void *state, const void *config,
      const NisFrameInfo *frame, bool *is_analysis);
  /* Optional. Takes in what that run measured, and returns whether the frame
   * must be run again. */
  bool (*review) (void *state, const void *config);
  /* The frame is done, and is now part of the history. */
  void (*commit) (void *state, const void *config);

  /* Optional. */
  NisStateStats (*report) (const void *state);
} NisStateOps;
