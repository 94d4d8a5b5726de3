/* SPDX-License-Identifier: MIT */

/* A shader, and the shape in which it runs a pass. */

#pragma once

#include "core/plan/plan.h"
#include "vulkan/device/device.h"
#include "vulkan/passes/shader-interface.h"

typedef struct {
  const uint32_t *words;
  /* In bytes. */
  size_t size;
} NisVkModule;

/* All that makes a pipeline. */
typedef struct {
  const NisVkModule *module;
  NisTexel output;
  /* None of its loops is unrolled, whatever they ask for. */
  bool keeps_loops;
  /* By the NIS_SPEC_ numbers. */
  uint32_t specs[NIS_N_SPECS];
} NisVkShader;

bool nis_vk_shader_equal (const NisVkShader *a, const NisVkShader *b);

/* Whether half floats are precise enough for @levels. */
bool nis_vk_shader_allows_half (const NisLevels *levels);

/* What every family's has in common: no module yet, and no tile. */
NisVkShader nis_vk_shader_make (
    const NisPass *pass, const NisLevels *levels, const NisVkDevice *device);
/* In the place of the device's usual one. */
void nis_vk_shader_set_shape (
    NisVkShader *shader, VkExtent2D group, VkExtent2D block);
/* Sizes the block for filters of NIS_TAPS taps. Its tile gets room for any
 * ratio from @usual_ratio up, or else from a half or a quarter of that: each
 * size of tile is another pipeline, and a window's ratio changes often. */
void nis_vk_shader_fit_taps (
    NisVkShader *shader, const NisPass *pass, double usual_ratio);
/* The most input that lies under the taps of one block. */
VkExtent2D nis_vk_shader_measure_tile (
    const NisVkShader *shader, const NisPass *pass);

/* The SPIR-V, for the caller to free. @size is in bytes. */
uint32_t *nis_vk_shader_load (const NisVkShader *shader, size_t *size);
