/* SPDX-License-Identifier: MIT */

/* A device's half of the reconstruction's state, and the dispatches that update
 * it. */

#pragma once

#include "vulkan/passes/family.h"
#include "vulkan/reconstruct/history.h"

/* In their order. */
enum {
  NIS_VK_LOAD_GBUFFER,
  /* Only with a hit distance. */
  NIS_VK_ADD_PARALLAX,
  NIS_VK_REPROJECT,
  NIS_VK_ACCUMULATE,
  /* And one more for each further level. */
  NIS_VK_ATROUS,
  NIS_VK_REMODULATE = NIS_VK_ATROUS + NIS_ATROUS_LEVELS,
  NIS_VK_TAA,
  NIS_VK_N_RECONSTRUCT_STEPS,
};

typedef struct {
  NisReconstruction config;
  NisVkRenderHistory history;
  NisVkDispatch dispatches[NIS_VK_N_RECONSTRUCT_STEPS];
} NisVkReconstructor;

extern const NisVkStateOps nis_vk_reconstruct_state;

NisVkShader nis_vk_reconstruct_choose_shader (
    int step, const NisView *in, const NisVkDevice *device);
