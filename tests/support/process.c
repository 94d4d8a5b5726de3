/* SPDX-License-Identifier: MIT */

#include "support/process.h"

#include <gst/check/gstcheck.h>
#include <malloc.h>
#include <sys/resource.h>
#include <unistd.h>

#ifdef SANITIZED
size_t __sanitizer_get_current_allocated_bytes (void);
#endif

static int
count_entries (const char *path)
{
  g_autoptr (GDir) dir = g_dir_open (path, 0, NULL);
  int count = 0;

  while (g_dir_read_name (dir))
    count++;
  return count;
}

Usage
usage_measure (void)
{
#ifdef SANITIZED
  const size_t heap = __sanitizer_get_current_allocated_bytes ();
#else
  const size_t heap = mallinfo2 ().uordblks + mallinfo2 ().hblkhd;
#endif

  return (Usage){ count_entries ("/proc/self/fd"),
    count_entries ("/proc/self/task"), (gint64) heap };
}

void
assert_usage_is_flat (Usage before, gint64 heap_slack)
{
  Usage now = usage_measure ();

  /* A thread is still listed for a moment after it is joined. */
  for (int i = 0; i < 500 && now.threads > before.threads; i++) {
    g_usleep (10 * G_TIME_SPAN_MILLISECOND);
    now = usage_measure ();
  }
  fail_unless (now.fds <= before.fds && now.threads <= before.threads &&
          now.heap <= before.heap + heap_slack,
      "Grew by %d fds, %d threads and %" G_GINT64_FORMAT " bytes",
      now.fds - before.fds, now.threads - before.threads,
      now.heap - before.heap);
}

void
limit_memory (gint64 bytes)
{
#ifndef SANITIZED
  g_autofree char *statm = NULL;

  fail_unless (g_file_get_contents ("/proc/self/statm", &statm, NULL, NULL));

  const rlim_t most =
      g_ascii_strtoull (statm, NULL, 10) * sysconf (_SC_PAGESIZE) + bytes;

  fail_unless (setrlimit (RLIMIT_AS, &(struct rlimit){ most, most }) == 0);
#endif
}
