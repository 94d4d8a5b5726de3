/* SPDX-License-Identifier: MIT */

/* A device's half of the denoiser's state, and the dispatches that update
 * it. */

#pragma once

#include "vulkan/denoise/history.h"
#include "vulkan/passes/family.h"

/* In their order. The motion search is for the first channel alone. */
typedef enum {
  NIS_VK_MOTION_SEARCH,
  NIS_VK_BLOCK_STATS,
  NIS_VK_TEMPORAL,
  NIS_VK_N_DENOISE_STEPS,
} NisVkDenoiseStep;

NisVkShader nis_vk_denoise_choose_shader (NisVkDenoiseStep step,
    const NisHistoryChannel *channel, bool lends_motion,
    const NisVkDevice *device);

extern const NisVkStateOps nis_vk_denoise_state;

/* Lets a pass of any family read @history as this frame leaves it, motion
 * vectors included, from @channel on. Its shader includes denoise/vectors.glsl.
 * @history is from nis_plan_denoise_need_motion(). */
void nis_vk_denoise_bind (const NisVkRecording *recording, int history,
    int channel, NisVkArguments *arguments);
const NisDenoiseParams *nis_vk_denoise_get_params (
    const NisVkRecording *recording);
