/* SPDX-License-Identifier: MIT */

#include "cpu/kernels/kernels.h"

#include <string.h>

#include "cpu/kernels/tier.h"

#define LIST_INIT(name) name,
#define INITS(tier)                  \
  {                                  \
    NIS_TIER_INITS (LIST_INIT, tier) \
  }

typedef struct {
  const char *name;
  /* NULL if every processor runs it. */
  bool (*is_supported) (void);
  void (*inits[NIS_N_TIER_INITS]) (NisKernels *kernels);
} Tier;

#ifdef __x86_64__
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
  { "c", NULL, INITS (c) },
#ifdef __x86_64__
  { "avx2", has_avx2, INITS (avx2) },
  { "avx512", has_avx512, INITS (avx512) },
#endif
#ifdef __aarch64__
  { "neon", NULL, INITS (neon) },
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
  return strcmp (name, "avx2") == 0 || strcmp (name, "avx512") == 0 ||
      strcmp (name, "neon") == 0;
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
  for (int i = 0; i < NIS_N_TIER_INITS; i++)
    tiers[best].inits[i](kernels);
  return true;
}
