/* SPDX-License-Identifier: MIT */

#include "cpu/tiers.h"

#include <string.h>

#define DEFINE_INIT(tier)                          \
  static void init_##tier (NisKernels *kernels)    \
  {                                                \
    nis_convert_init_##tier (&kernels->common);    \
    nis_cover_init_##tier (&kernels->common);      \
    nis_float_math_init_##tier (&kernels->common); \
    nis_float_pack_init_##tier (&kernels->common); \
    nis_pack_init_##tier (&kernels->common);       \
    nis_reduce_init_##tier (&kernels->common);     \
    nis_resample_init_##tier (&kernels->common);   \
    nis_unpack_init_##tier (&kernels->common);     \
    nis_edge_map_init_##tier (&kernels->nis);      \
    nis_scale_cells_init_##tier (&kernels->nis);   \
    nis_scale_strips_init_##tier (&kernels->nis);  \
    nis_sharpen_init_##tier (&kernels->nis);       \
  }

typedef struct {
  const char *name;
  /* NULL if every processor runs it. */
  bool (*is_supported) (void);
  void (*init) (NisKernels *kernels);
} Tier;

DEFINE_INIT (c)

#ifdef __aarch64__
DEFINE_INIT (neon)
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
#endif

static const Tier tiers[] = {
  { "c", NULL, init_c },
#ifdef __x86_64__
  { "sse4.1", has_sse41, init_sse41 },
  { "avx2", has_avx2, init_avx2 },
  { "avx512", has_avx512, init_avx512 },
#endif
#ifdef __aarch64__
  { "neon", NULL, init_neon },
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
  return strcmp (name, "sse4.1") == 0 || strcmp (name, "avx2") == 0 ||
      strcmp (name, "avx512") == 0 || strcmp (name, "neon") == 0;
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
  tiers[best].init (kernels);
  return true;
}
