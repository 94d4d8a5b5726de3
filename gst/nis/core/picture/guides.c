/* SPDX-License-Identifier: MIT */

#include "core/picture/guides.h"

const NisGuideKind nis_guide_kinds[NIS_N_GUIDES] = {
  [NIS_GUIDE_RADIANCE] = { "radiance", 3, .is_colour = true },
  [NIS_GUIDE_MOTION] = { "motion", 2, true, false, 0.5f, 0.5f, 2 },
  [NIS_GUIDE_DEPTH] = { "depth", 1, true, false, 1, 0, 8 },
  [NIS_GUIDE_NORMALS] = { "normals", 3, .gain = 0.5f, .offset = 0.5f },
  [NIS_GUIDE_ROUGHNESS] = { "roughness", 1, .gain = 1 },
  [NIS_GUIDE_DIFFUSE_ALBEDO] = { "diffuse-albedo", 3, .is_colour = true },
  [NIS_GUIDE_SPECULAR_ALBEDO] = { "specular-albedo", 3, .is_colour = true },
  [NIS_GUIDE_SPECULAR_MOTION] = { "specular-motion", 2, false, false, 0.5f,
      0.5f, 2 },
  [NIS_GUIDE_OVERLAY] = { "overlay", 4, .is_colour = true },
  [NIS_GUIDE_REACTIVE] = { "reactive", 1, .gain = 1 },
  [NIS_GUIDE_HIT_DISTANCE] = { "specular-hit-distance", 1, .gain = 1,
      .knee = 8 },
};
