/* SPDX-License-Identifier: MIT */

/* What the test's own process holds. */

#pragma once

#include <glib.h>

#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
#define SANITIZED
#endif

typedef struct {
  int fds, threads;
  /* From malloc, in bytes. */
  gint64 heap;
} Usage;

Usage usage_measure (void);
/* No more fds or threads than @before, and no more than @heap_slack of heap. */
void assert_usage_is_flat (Usage before, gint64 heap_slack);

/* Any mapping that would add more than @bytes fails from now on. Sanitizers
 * need far more, so under them this does nothing. */
void limit_memory (gint64 bytes);
