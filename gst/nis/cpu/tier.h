/* SPDX-License-Identifier: MIT */

/* Each kernel source adds its functions to the table, once for each tier. */

#pragma once

#include "cpu/kernels.h"

#define NIS_DECLARE_TIER(tier)                         \
  void nis_pack_init_##tier (NisKernels *kernels);     \
  void nis_resample_init_##tier (NisKernels *kernels); \
  void nis_scale_init_##tier (NisKernels *kernels);    \
  void nis_sharpen_init_##tier (NisKernels *kernels)

NIS_DECLARE_TIER (c);
NIS_DECLARE_TIER (avx2);
NIS_DECLARE_TIER (avx512);
