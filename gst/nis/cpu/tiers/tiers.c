/* SPDX-License-Identifier: MIT */

#include "cpu/tiers/tiers.h"

#include <string.h>
#ifdef __x86_64__
#include <cpuid.h>
#elif defined(__aarch64__)
#include <sys/auxv.h>
#endif

#define DEFINE_INIT(tier)                                  \
  static void init_##tier (NisKernels *kernels)            \
  {                                                        \
    nis_convert_init_##tier (&kernels->resample);          \
    nis_cubic_init_##tier (&kernels->resample);            \
    nis_alpha_init_##tier (&kernels->common);              \
    nis_float_math_init_##tier (&kernels->common);         \
    nis_float_pack_init_##tier (&kernels->common);         \
    nis_pack_init_##tier (&kernels->common);               \
    nis_reduce_init_##tier (&kernels->resample);           \
    nis_interpolate_init_##tier (&kernels->resample);      \
    nis_unpack_init_##tier (&kernels->common);             \
    nis_edge_map_init_##tier (&kernels->nis);              \
    nis_scale_cells_init_##tier (&kernels->nis);           \
    nis_scale_strips_init_##tier (&kernels->nis);          \
    nis_activity_init_##tier (&kernels->neural);           \
    nis_doubling_init_##tier (&kernels->neural);           \
    nis_first_layer_init_##tier (&kernels->neural);        \
    nis_history_init_##tier (&kernels->neural);            \
    nis_layers_init_##tier (&kernels->neural);             \
    nis_detail_init_##tier (&kernels->chroma);             \
    nis_slopes_init_##tier (&kernels->chroma);             \
    nis_sharpen_init_##tier (&kernels->nis);               \
    nis_temporal_init_##tier (&kernels->denoise);          \
    nis_motion_search_init_##tier (&kernels->denoise);     \
    nis_motion_compensate_init_##tier (&kernels->denoise); \
    nis_samples_init_##tier (&kernels->denoise);           \
    nis_spatial_init_##tier (&kernels->denoise);           \
    nis_block_stats_init_##tier (&kernels->denoise);       \
    nis_deband_init_##tier (&kernels->repair);             \
    nis_deblock_init_##tier (&kernels->repair);            \
    nis_taa_init_##tier (&kernels->reconstruct);           \
    nis_gbuffer_init_##tier (&kernels->reconstruct);       \
    nis_resolve_init_##tier (&kernels->reconstruct);       \
    nis_svgf_init_##tier (&kernels->reconstruct);          \
    nis_reproject_init_##tier (&kernels->reconstruct);     \
  }

typedef struct {
  const char *name;
  /* NULL if every processor runs it. */
  bool (*is_supported) (void);
  void (*init) (NisKernels *kernels);
  /* If it has this, it is the tier before it with dot products. */
  void (*init_dots) (NisNeuralKernels *kernels);
} Tier;

DEFINE_INIT (c)

#ifdef __aarch64__
DEFINE_INIT (neon)

static bool
has_neon_dot (void)
{
  return getauxval (AT_HWCAP) & HWCAP_ASIMDDP;
}
#endif

#ifdef __x86_64__
DEFINE_INIT (sse41)
DEFINE_INIT (avx2)
DEFINE_INIT (avx512)

static bool
has_sse41 (void)
{
  return __builtin_cpu_supports ("sse4.1");
}

/* The builtin also checks that the operating system saves the registers. */
static bool
has_avx2 (void)
{
  return __builtin_cpu_supports ("avx2");
}

static bool
has_avx512 (void)
{
  return __builtin_cpu_supports ("avx512f") &&
      __builtin_cpu_supports ("avx512bw") &&
      __builtin_cpu_supports ("avx512vl");
}

/* Not by the builtin, as older compilers lack a name for this one. */
static bool
has_avx2_vnni (void)
{
  const unsigned avx_vnni = 1 << 4;
  unsigned eax, others;

  return has_avx2 () &&
      __get_cpuid_count (7, 1, &eax, &others, &others, &others) &&
      (eax & avx_vnni);
}

static bool
has_avx512_vnni (void)
{
  return has_avx512 () && __builtin_cpu_supports ("avx512vnni");
}
#endif

static const Tier tiers[] = {
  { "c", NULL, init_c },
#ifdef __x86_64__
  { "sse4.1", has_sse41, init_sse41 },
  { "avx2", has_avx2, init_avx2 },
  { "avx2-vnni", has_avx2_vnni, init_avx2, nis_layers_dot_init_avx2 },
  { "avx512", has_avx512, init_avx512 },
  { "avx512-vnni", has_avx512_vnni, init_avx512, nis_layers_dot_init_avx512 },
#endif
#ifdef __aarch64__
  { "neon", NULL, init_neon },
  { "neon-dot", has_neon_dot, init_neon, nis_layers_dot_init_neon },
#endif
};

#define N_TIERS (sizeof tiers / sizeof tiers[0])

const char *
nis_kernels_tier_name (size_t index)
{
  return index < N_TIERS ? tiers[index].name : NULL;
}

/* One setting may serve a mixed fleet, so a cap that this build lacks is no
 * mistake. It leaves the C tier, the only one known to be below it. */
static bool
is_foreign_tier (const char *name)
{
  static const char *const all[] = { "sse4.1", "avx2", "avx2-vnni", "avx512",
    "avx512-vnni", "neon", "neon-dot" };

  for (size_t i = 0; i < sizeof all / sizeof all[0]; i++) {
    if (strcmp (name, all[i]) == 0)
      return true;
  }
  return false;
}

bool
nis_kernels_init (NisKernels *kernels, const char *cap)
{
  size_t best = N_TIERS - 1;

  while (cap && best > 0 && strcmp (tiers[best].name, cap) != 0)
    best--;
  if (cap && strcmp (tiers[best].name, cap) != 0 && !is_foreign_tier (cap))
    return false;
  while (tiers[best].is_supported && !tiers[best].is_supported ())
    best--;

  kernels->name = tiers[best].name;
  kernels->base_name = tiers[best - (tiers[best].init_dots != NULL)].name;
  tiers[best].init (kernels);
  if (tiers[best].init_dots)
    tiers[best].init_dots (&kernels->neural);
  return true;
}
