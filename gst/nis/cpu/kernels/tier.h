/* SPDX-License-Identifier: MIT */

/* Each kernel source adds its functions to the table, once for each tier. */

#pragma once

#include "cpu/kernels/kernels.h"

/* clang-format off */
#define NIS_TIER_INITS(F, tier) \
  F (nis_pack_init_##tier) F (nis_resample_init_##tier) \
  F (nis_scale_cells_init_##tier) F (nis_scale_strips_init_##tier) \
  F (nis_edge_map_init_##tier) F (nis_sharpen_init_##tier) \
  F (nis_float_pack_init_##tier) F (nis_float_math_init_##tier)
#define NIS_N_TIER_INITS 8

#define NIS_DECLARE_INIT(name) void name (NisKernels *kernels);

NIS_TIER_INITS (NIS_DECLARE_INIT, c)
NIS_TIER_INITS (NIS_DECLARE_INIT, avx2)
NIS_TIER_INITS (NIS_DECLARE_INIT, avx512)
NIS_TIER_INITS (NIS_DECLARE_INIT, neon)
/* clang-format on */
