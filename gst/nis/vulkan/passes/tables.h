/* SPDX-License-Identifier: MIT */

/* What a shader looks up while it resamples by filter banks, or bilinearly. */

#pragma once

#include "core/nis/banks.h"
#include "core/nis/constants.h"
#include "vulkan/passes/shaders.h"

/* Declared again in shaders/taps.glsl. */
typedef struct {
  int32_t tile_size[2];
  _Alignas(16) NisMatrix matrix;
  struct {
    int32_t x, y, row_step, unused;
  } refs[NIS_MAX_REFS];
  float banks[NIS_PHASES][NIS_TAPS][2];
  int32_t positions[];
} NisVkTables;

/* In bytes. */
size_t nis_vk_tables_size (const NisPass *pass);
/* With NIS's banks, or with others. */
void nis_vk_tables_write (
    const NisPass *pass, const NisVkShader *shader, void *tables);
void nis_vk_tables_write_with_banks (const NisPass *pass,
    const NisVkShader *shader, NisVkTables *tables, NisBankFunc get_taps);
