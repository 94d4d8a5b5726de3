/* SPDX-License-Identifier: MIT */

/* The config of the reconstruction's state: its sizes, its colour spaces, and
 * what it shows. */

#pragma once

#include "core/picture/colour-space.h"
#include "core/picture/geometry.h"
#include "core/reconstruct/constants.h"

#define NIS_MAX_RECONSTRUCT_RATIO 3

/* How the codes of packed RGB stand for light. An input that comes with
 * radiance need not be RGB. */
typedef struct {
  NisColourSpace space;
  int black, white;
} NisCodedColour;

typedef struct {
  NisView in;
  /* Of the picture that it makes. */
  int width, height;
  NisCodedColour from, to;
  bool converts_primaries;
  float primaries[9];
  /* A NIS_SHOW_ or NIS_GUIDE_ number. */
  int shown;
} NisReconstruction;

/* Whether it shows the scene, to which the exposure and the tone curve
 * apply. */
bool nis_reconstruction_shows_scene (const NisReconstruction *reconstruction);

double nis_uf16_value (int bits);

/* The tables between codes and linear light, in which white is 1. The first has
 * an entry for each code of the input, and the second for each UF16. */
int nis_reconstruction_count_input_codes (
    const NisReconstruction *reconstruction);
void nis_reconstruction_fill_tables (
    const NisReconstruction *reconstruction, float *to_linear, uint16_t *codes);
