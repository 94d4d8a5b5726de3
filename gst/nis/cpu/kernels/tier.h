/* SPDX-License-Identifier: MIT */

/* Each kernel source is built once for each tier, and adds its functions to its
 * family's table. */

#pragma once

#define NIS_DECLARE_TIERED(init, Table)                             \
  void init##_c (Table *kernels), init##_sse41 (Table *kernels),    \
      init##_avx2 (Table *kernels), init##_avx512 (Table *kernels), \
      init##_neon (Table *kernels)
