/* SPDX-License-Identifier: MIT */

/* For the code that does without GLib. */

#pragma once

static inline int
nis_min (int a, int b)
{
  return a < b ? a : b;
}

static inline int
nis_max (int a, int b)
{
  return a > b ? a : b;
}

static inline int
nis_clamp (int value, int low, int high)
{
  return nis_min (nis_max (value, low), high);
}

static inline int
nis_divide_up (int value, int divisor)
{
  return (value + divisor - 1) / divisor;
}
