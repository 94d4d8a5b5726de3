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

/* All that makes a pipeline. Has no padding, so that it can be compared as
 * bytes. */
typedef struct {
  const NisVkModule *module;
  NisTexel output;
  /* By the NIS_SPEC_ numbers. */
  uint32_t specs[NIS_N_SPECS];
} NisVkShader;

G_STATIC_ASSERT (sizeof (NisVkShader) ==
    sizeof (void *) + (1 + NIS_N_SPECS) * sizeof (uint32_t));

/* Whether half floats are precise enough for @levels. */
bool nis_vk_shader_allows_half (const NisLevels *levels);

/* What every family's has in common: no module yet, and no tile. */
NisVkShader nis_vk_shader_make (
    const NisPass *pass, const NisLevels *levels, const NisVkDevice *device);
/* Sizes the block and its tile for filters of NIS_TAPS taps. */
void nis_vk_shader_fit_taps (NisVkShader *shader, const NisPass *pass);

/* The SPIR-V, for the caller to free. @size is in bytes. */
uint32_t *nis_vk_shader_load (const NisVkShader *shader, size_t *size);
