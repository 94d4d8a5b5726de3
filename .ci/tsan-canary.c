/* SPDX-License-Identifier: MIT */

/* A race between two calls to memcpy(), which ThreadSanitizer must report. */

#include <pthread.h>
#include <stdatomic.h>
#include <string.h>

static char shared[256];
static volatile size_t size = sizeof shared;
/* Relaxed, so that it orders the calls in time but does not synchronise. */
static atomic_int has_written;

static void *
write_shared (void *from)
{
  memcpy (shared, from, size);
  atomic_store_explicit (&has_written, 1, memory_order_relaxed);
  return NULL;
}

int
main (void)
{
  static char from[sizeof shared];
  pthread_t thread;

  if (pthread_create (&thread, NULL, write_shared, from) != 0)
    return 1;
  while (!atomic_load_explicit (&has_written, memory_order_relaxed))
    ;
  write_shared (from);
  return pthread_join (thread, NULL);
}
