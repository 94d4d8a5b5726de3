/* SPDX-License-Identifier: MIT */

/* The dispatches that take a rendered frame into the reconstruction's history.
 */

#pragma once

#include "vulkan/passes/recording.h"

/* In their order. */
enum {
  NIS_VK_LOAD_GBUFFER,
  NIS_VK_REPROJECT,
  NIS_VK_ACCUMULATE,
  /* And one more for each further level. */
  NIS_VK_ATROUS,
  NIS_VK_REMODULATE = NIS_VK_ATROUS + NIS_ATROUS_LEVELS,
  NIS_VK_TAA,
  NIS_VK_N_RECONSTRUCT_STEPS,
};

typedef struct {
  NisVkDispatch dispatches[NIS_VK_N_RECONSTRUCT_STEPS];
} NisVkRenderSteps;

NisVkShader nis_vk_reconstruct_choose_shader (
    int step, const NisView *in, const NisVkDevice *device);

/* It takes a set from @pool for each step. */
gboolean nis_vk_render_steps_init (NisVkRenderSteps *steps,
    NisVkPipelines *pipelines, VkDescriptorPool pool, const NisView *in,
    GError **error);
void nis_vk_render_steps_record (
    const NisVkRenderSteps *steps, const NisVkRecording *recording);
