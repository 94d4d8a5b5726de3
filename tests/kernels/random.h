/* SPDX-License-Identifier: MIT */

/* The same numbers from a seed on every machine, and without GLib. */

#pragma once

#include <stdbool.h>
#include <stdint.h>

typedef struct {
  uint64_t state;
} Random;

/* A linear congruence, of which only the top bits are good. */
static inline uint32_t
random_next (Random *random)
{
  random->state = random->state * 6364136223846793005u + 1442695040888963407u;
  return (uint32_t) (random->state >> 32);
}

/* Both ends are included. */
static inline int
random_between (Random *random, int low, int high)
{
  return low + (int) (random_next (random) % (uint32_t) (high - low + 1));
}

static inline bool
random_one_in (Random *random, int n)
{
  return random_between (random, 1, n) == 1;
}

#define COUNT(array) ((int) (sizeof (array) / sizeof (array)[0]))
#define RANDOM_OF(random, array) \
  (array)[random_between (random, 0, COUNT (array) - 1)]
