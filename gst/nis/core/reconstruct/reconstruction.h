/* SPDX-License-Identifier: MIT */

/* The reconstruction's part of a plan, and its state from frame to frame. The
 * back ends hold the pixels, and decide nothing. */

#pragma once

#include "core/picture/colour-space.h"
#include "core/picture/guides.h"
#include "core/reconstruct/constants.h"

#define NIS_MAX_RECONSTRUCT_RATIO 3

/* One side: packed RGB, unless it is an input that comes with radiance. */
typedef struct {
  NisColourSpace space;
  int black, white;
} NisCodedColour;

typedef struct {
  NisView in;
  /* Of the picture that it makes, or 0 if the plan has none. */
  int width, height;
  NisCodedColour from, to;
  bool converts_primaries;
  float primaries[9];
  /* A NIS_SHOW_ or NIS_GUIDE_ number. */
  int shown;
} NisReconstruction;

/* Whether the history of one serves the other. */
bool nis_reconstruction_is_like (
    const NisReconstruction *reconstruction, const NisReconstruction *other);

/* Whether what it shows is the scene's light, for the exposure and the tone
 * curve. */
bool nis_reconstruction_shows_scene (const NisReconstruction *reconstruction);

double nis_uf16_value (int bits);

/* The tables between codes and light, in which white is 1. The first has an
 * entry for each code of the input, and the second for each short float. */
int nis_reconstruction_count_input_codes (
    const NisReconstruction *reconstruction);
void nis_reconstruction_fill_tables (
    const NisReconstruction *reconstruction, float *to_linear, uint16_t *codes);

/* Starts zeroed. */
typedef struct {
  /* The frames in the history, and the latest of them. */
  uint64_t age;
  NisReconstructParams latest;
} NisReconstructor;

typedef struct {
  /* From the latest frame to this one: more than 1 where some were dropped, and
   * negative in reverse. */
  int frames;
  double sharpness;
} NisReconstructSettings;

/* Completes @params. */
void nis_reconstructor_prepare (const NisReconstructor *reconstructor,
    NisReconstructParams *params, NisReconstructSettings settings);
/* Once a back end has taken that frame in. */
void nis_reconstructor_advance (
    NisReconstructor *reconstructor, const NisReconstructParams *params);
