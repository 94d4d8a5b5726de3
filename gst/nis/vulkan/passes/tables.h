/* SPDX-License-Identifier: MIT */

/* What a shader looks up while it runs a pass. */

#pragma once

#include "core/nis/banks.h"
#include "core/nis/constants.h"
#include "core/plan/pass.h"

/* Declared again in shaders/common.glsl. */
typedef struct {
  NisMatrix matrix;
  float banks[NIS_PHASES][NIS_TAPS][2];
  int32_t n_taps, record_length;
  /* So that four can be loaded at once. */
  _Alignas(16) int32_t entries[];
} NisVkTables;

/* The matrix, the banks, and where each output column and row lies. The size is
 * in bytes. */
size_t nis_vk_tables_size (const NisPass *pass);
void nis_vk_tables_write (const NisPass *pass, NisVkTables *tables);
void nis_vk_tables_write_banks (NisVkTables *tables, NisBankFunc get_taps);
