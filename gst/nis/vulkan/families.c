/* SPDX-License-Identifier: MIT */

#include "vulkan/families.h"

static const NisVkFamily *const families[NIS_N_FAMILIES] = {
  [NIS_FAMILY_NIS] = &nis_vk_family_nis,
  [NIS_FAMILY_INTERPOLATE] = &nis_vk_family_interpolate,
  [NIS_FAMILY_CUBIC] = &nis_vk_family_cubic,
  [NIS_FAMILY_REDUCE] = &nis_vk_family_reduce,
  [NIS_FAMILY_MIX] = &nis_vk_family_mix,
  [NIS_FAMILY_RESIDUAL] = &nis_vk_family_residual,
  [NIS_FAMILY_NEURAL] = &nis_vk_family_neural,
  [NIS_FAMILY_CHROMA] = &nis_vk_family_chroma,
  [NIS_FAMILY_DENOISE] = &nis_vk_family_denoise,
  [NIS_FAMILY_REPAIR] = &nis_vk_family_repair,
  [NIS_FAMILY_RECONSTRUCT] = &nis_vk_family_reconstruct,
};

const NisVkFamily *
nis_vk_family_get (NisFamily family)
{
  return families[family];
}

const NisVkFamily *
nis_vk_family_of (const NisPass *pass)
{
  return families[nis_pass_family (pass)];
}

NisVkShader
nis_vk_family_choose_shader (const NisPass *pass, const NisLevels *levels,
    bool half, const NisVkDevice *device)
{
  NisVkShader shader = nis_vk_shader_make (pass, levels, device);

  nis_vk_family_of (pass)->shape (&shader, pass, device, half);
  return shader;
}
