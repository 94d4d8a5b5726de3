/* SPDX-License-Identifier: MIT */

/* Reads the reconstruction's history: for the picture, or for a debug view. */

#include "vulkan/passes/family.h"

static const uint32_t resolve_words[] = {
#include "shaders/reconstruct-resolve-fp32.inc"
};
static const NisVkModule resolve = { resolve_words, sizeof resolve_words };

static void
shape (NisVkShader *shader, const NisPass *pass, bool half)
{
  shader->module = &resolve;
  shader->specs[NIS_SPEC_BLOCK_HEIGHT] = shader->specs[NIS_SPEC_GROUP_HEIGHT];
  shader->specs[NIS_SPEC_IS_LINEAR] = false;
}

const NisVkFamily nis_vk_family_reconstruct = {
  .tables_size = nis_vk_tables_size,
  .prepare = nis_vk_tables_write,
  .shape = shape,
};
