/* SPDX-License-Identifier: MIT */

/* A family of filters, as a device runs it. */

#pragma once

#include "vulkan/passes/shaders.h"
#include "vulkan/passes/tables.h"

typedef struct {
  /* What its shaders look up. The size is in bytes. */
  size_t (*tables_size) (const NisPass *pass);
  void (*prepare) (const NisPass *pass, NisVkTables *tables);
  /* Gives @shader its module, its block, and the tile that it keeps in shared
   * memory. @half allows half floats. */
  void (*shape) (NisVkShader *shader, const NisPass *pass, bool half);
} NisVkFamily;

extern const NisVkFamily nis_vk_family_nis, nis_vk_family_interpolate,
    nis_vk_family_reduce, nis_vk_family_mix, nis_vk_family_neural,
    nis_vk_family_denoise, nis_vk_family_reconstruct;

const NisVkFamily *nis_vk_family_of (const NisPass *pass);

NisVkShader nis_vk_family_choose_shader (const NisPass *pass,
    const NisLevels *levels, bool half, const NisVkDevice *device);
