/* SPDX-License-Identifier: MIT */

/* The dispatches that take a frame into its histories. */

#pragma once

#include "vulkan/passes/recording.h"

/* In their order. The first is for the first track alone. */
typedef enum {
  NIS_VK_MOTION_SEARCH,
  NIS_VK_BLOCK_STATS,
  NIS_VK_TEMPORAL,
  NIS_VK_N_DENOISE_STEPS,
} NisVkDenoiseStep;

typedef struct {
  NisVkDispatch dispatches[NIS_MAX_HISTORIES][NIS_VK_N_DENOISE_STEPS]
                          [NIS_MAX_HISTORY_CHANNELS];
} NisVkIntake;

NisVkShader nis_vk_denoise_choose_shader (NisVkDenoiseStep step,
    const NisHistoryChannel *channel, const NisVkDevice *device);

/* It takes at most this many sets from @pool. */
uint32_t nis_vk_intake_count_dispatches (const NisPlan *plan);
gboolean nis_vk_intake_init (NisVkIntake *update, NisVkPipelines *pipelines,
    VkDescriptorPool pool, const NisPlan *plan, GError **error);

void nis_vk_intake_record (
    const NisVkIntake *update, const NisVkRecording *recording);
