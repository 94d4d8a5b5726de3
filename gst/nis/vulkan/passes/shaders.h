/* SPDX-License-Identifier: MIT */

/* Which shader runs a pass, and in what shape. */

#pragma once

#include "core/plan.h"
#include "vulkan/device/api.h"
#include "vulkan/passes/shader-interface.h"

/* All that makes a pipeline. Has no padding, so that it can be compared as
 * bytes. */
typedef struct {
  uint32_t module;
  NisTexel output;
  /* By the NIS_SPEC_ numbers. */
  uint32_t specs[NIS_N_SPECS];
} NisVkShader;

/* Whether half floats are precise enough for @levels. */
bool nis_vk_shader_allows_half (const NisLevels *levels);

NisVkShader nis_vk_shader_choose (const NisPass *pass, const NisLevels *levels,
    bool half, const VkPhysicalDeviceProperties *device);

/* The SPIR-V, for the caller to free. @size is in bytes. */
uint32_t *nis_vk_shader_load (const NisVkShader *shader, size_t *size);
