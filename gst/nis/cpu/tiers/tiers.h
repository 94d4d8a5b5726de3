/* SPDX-License-Identifier: MIT */

/* A tier is every kernel, built for one instruction set. */

#pragma once

#include "cpu/chroma/kernels/table.h"
#include "cpu/denoise/kernels/table.h"
#include "cpu/kernels/table.h"
#include "cpu/neural/kernels/table.h"
#include "cpu/nis/kernels/table.h"
#include "cpu/reconstruct/kernels/table.h"
#include "cpu/repair/kernels/table.h"
#include "cpu/resample/kernels/table.h"

typedef struct {
  /* The second leaves out the extension that only the networks use. */
  const char *name, *base_name;
  NisCommonKernels common;
  NisResampleKernels resample;
  NisDirectionalKernels nis;
  NisNeuralKernels neural;
  NisChromaKernels chroma;
  NisDenoiseKernels denoise;
  NisRepairKernels repair;
  NisReconstructKernels reconstruct;
} NisKernels;

/* The tiers of this build, slowest first: NULL past the last. */
const char *nis_kernels_tier_name (size_t index);

/* Fills @kernels with the best tier that this processor runs, and none above
 * @cap unless that is NULL. Fails if @cap names no tier of any processor. */
bool nis_kernels_init (NisKernels *kernels, const char *cap);
