/* SPDX-License-Identifier: MIT */

/* A device's half of the repair's state: the cells of the frame at hand, and
 * the patches that are read back. */

#pragma once

#include "core/repair/repairer.h"
#include "vulkan/passes/family.h"

/* The dispatches for each channel, which come before the passes. */
typedef enum {
  NIS_VK_CELLS,
  NIS_VK_PATCHES,
  NIS_VK_N_REPAIR_STEPS,
} NisVkRepairStep;

extern const NisVkStateOps nis_vk_repair_state;

NisVkShader nis_vk_repair_choose_shader (
    NisVkRepairStep step, const NisView *in, const NisVkDevice *device);

/* Adds what a shader needs to reach a picture's channels, from @channel on. */
void nis_vk_repair_bind (const NisVkRecording *recording, int picture,
    int channel, NisVkArguments *arguments);
