/* SPDX-License-Identifier: MIT */

#pragma once

#include "vulkan/passes/family.h"

const NisVkFamily *nis_vk_family_get (NisFamily family);
const NisVkFamily *nis_vk_family_of (const NisPass *pass);

NisVkShader nis_vk_family_choose_shader (const NisPass *pass,
    const NisLevels *levels, bool half, const NisVkDevice *device);
