/* SPDX-License-Identifier: MIT */

#include "cpu/families.h"

static const NisCpuFamily *const families[NIS_N_FAMILIES] = {
  [NIS_FAMILY_NIS] = &nis_cpu_family_nis,
  [NIS_FAMILY_INTERPOLATE] = &nis_cpu_family_interpolate,
  [NIS_FAMILY_CUBIC] = &nis_cpu_family_cubic,
  [NIS_FAMILY_REDUCE] = &nis_cpu_family_reduce,
  [NIS_FAMILY_MIX] = &nis_cpu_family_mix,
  [NIS_FAMILY_RESIDUAL] = &nis_cpu_family_residual,
  [NIS_FAMILY_NEURAL] = &nis_cpu_family_neural,
  [NIS_FAMILY_CHROMA] = &nis_cpu_family_chroma,
  [NIS_FAMILY_DENOISE] = &nis_cpu_family_denoise,
  [NIS_FAMILY_REPAIR] = &nis_cpu_family_repair,
  [NIS_FAMILY_RECONSTRUCT] = &nis_cpu_family_reconstruct,
};

const NisCpuFamily *
nis_cpu_family_get (NisFamily family)
{
  return families[family];
}
