/* SPDX-License-Identifier: MIT */

/* The scaler, the sharpener and the edge view. */

#include "vulkan/passes/family.h"

static const uint32_t scale_fp32[] = {
#include "shaders/nis-scale-fp32.inc"
};
static const uint32_t scale_fp16[] = {
#include "shaders/nis-scale-fp16.inc"
};
static const uint32_t sharpen_fp32[] = {
#include "shaders/nis-sharpen-fp32.inc"
};
static const uint32_t sharpen_fp16[] = {
#include "shaders/nis-sharpen-fp16.inc"
};
static const uint32_t edges_fp32[] = {
#include "shaders/nis-edges-fp32.inc"
};

/* In full floats, and in half. */
static const NisVkModule scale[] = { { scale_fp32, sizeof scale_fp32 },
  { scale_fp16, sizeof scale_fp16 } };
static const NisVkModule sharpen[] = { { sharpen_fp32, sizeof sharpen_fp32 },
  { sharpen_fp16, sizeof sharpen_fp16 } };
static const NisVkModule edges = { edges_fp32, sizeof edges_fp32 };

static void
shape (NisVkShader *shader, const NisPass *pass, const NisVkDevice *device,
    bool half)
{
  uint32_t *specs = shader->specs;

  if (pass->filter == NIS_FILTER_SCALE) {
    shader->module = &scale[half];
    /* A small tile lets more groups run at once. */
    nis_vk_shader_fit_taps (shader, pass, 2);
    return;
  }
  shader->module = pass->filter == NIS_FILTER_EDGES ? &edges : &sharpen[half];
  specs[NIS_SPEC_TILE_WIDTH] =
      specs[NIS_SPEC_BLOCK_WIDTH] + 2 * NIS_SHARPEN_REACH;
  specs[NIS_SPEC_TILE_HEIGHT] =
      specs[NIS_SPEC_BLOCK_HEIGHT] + 2 * NIS_SHARPEN_REACH;
}

const NisVkFamily nis_vk_family_nis = {
  .tables_size = nis_vk_tables_size,
  .prepare = nis_vk_tables_write,
  .shape = shape,
};
