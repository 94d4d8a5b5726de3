/* SPDX-License-Identifier: MIT */

/* Which shader runs a pass, and in what shape. */

#pragma once

#include "core/plan.h"
#include "vulkan/api.h"
#include "vulkan/shader-interface.h"

typedef struct {
  const uint32_t *words;
  size_t size;
  /* By the NIS_SPEC_ numbers. */
  uint32_t specs[NIS_N_SPECS];
} NisVkShader;

NisVkShader nis_vk_shader_choose (
    const NisPass *pass, const VkPhysicalDeviceProperties *device);
