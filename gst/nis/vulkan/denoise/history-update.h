/* SPDX-License-Identifier: MIT */

/* The dispatches that take a frame into its histories. */

#pragma once

#include "vulkan/passes/recording.h"

/* In their order. The first is for the first track alone. */
typedef enum {
  NIS_VK_FOLLOW,
  NIS_VK_SURVEY,
  NIS_VK_BLEND,
  NIS_VK_N_STEPS,
} NisVkStep;

typedef struct {
  NisVkDispatch dispatches[NIS_MAX_HISTORIES][NIS_VK_N_STEPS][NIS_MAX_TRACKS];
} NisVkIntake;

NisVkShader nis_vk_intake_choose_shader (
    NisVkStep step, const NisTrack *track, const NisVkDevice *device);

/* It takes at most this many sets from @pool. */
uint32_t nis_vk_intake_count_dispatches (const NisPlan *plan);
gboolean nis_vk_intake_init (NisVkIntake *intake, NisVkPipelines *pipelines,
    VkDescriptorPool pool, const NisPlan *plan, GError **error);

void nis_vk_intake_record (
    const NisVkIntake *intake, const NisVkRecording *recording);
