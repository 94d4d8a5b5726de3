/* SPDX-License-Identifier: MIT */

#include "cpu/threads/cores.h"

#include <glib.h>
#include <math.h>
#include <sched.h>
#include <string.h>

/* The number at @index in a file of numbers, or 0. */
static double
read_number (const char *folder, const char *name, guint index)
{
  g_autofree char *path = g_build_filename (folder, name, NULL);
  g_autofree char *text = NULL;

  if (!g_file_get_contents (path, &text, NULL, NULL))
    return 0;

  g_auto (GStrv) words = g_strsplit (text, " ", -1);

  return index < g_strv_length (words) ? g_ascii_strtod (words[index], NULL)
                                       : 0;
}

/* No limit is "max" in version 2 and -1 in version 1. */
static double
read_quota (const char *folder, gboolean is_version_2)
{
  const double quota =
      read_number (folder, is_version_2 ? "cpu.max" : "cpu.cfs_quota_us", 0);
  const double period = is_version_2
      ? read_number (folder, "cpu.max", 1)
      : read_number (folder, "cpu.cfs_period_us", 0);

  return quota > 0 && period > 0 ? ceil (quota / period) : G_MAXINT;
}

/* In a container the path may be the host's, and only the mount itself exists;
 * going up through the ancestors finds that too. */
static double
read_tightest_quota (const char *root, char *group, gboolean is_version_2)
{
  double tightest = G_MAXINT;
  char *last_slash;

  do {
    g_autofree char *folder = g_build_filename (
        root, "sys/fs/cgroup", is_version_2 ? "." : "cpu", group, NULL);

    tightest = fmin (tightest, read_quota (folder, is_version_2));
    if ((last_slash = strrchr (group, '/')))
      *last_slash = '\0';
  } while (last_slash);
  return tightest;
}

int
nis_cores_read_quota (const char *root)
{
  g_autofree char *path = g_build_filename (root, "proc/self/cgroup", NULL);
  g_autofree char *text = NULL;
  double tightest = G_MAXINT;

  if (!g_file_get_contents (path, &text, NULL, NULL))
    return G_MAXINT;

  g_auto (GStrv) lines = g_strsplit (text, "\n", -1);

  /* Each is "number:controllers:path". Version 2 names no controllers. */
  for (char **line = lines; *line; line++) {
    g_auto (GStrv) fields = g_strsplit (*line, ":", 3);

    if (g_strv_length (fields) == 3) {
      g_auto (GStrv) controllers = g_strsplit (fields[1], ",", -1);

      if (!*controllers ||
          g_strv_contains ((const char *const *) controllers, "cpu"))
        tightest = fmin (
            tightest, read_tightest_quota (root, fields[2], !*controllers));
    }
  }
  return (int) tightest;
}

int
nis_cores_count_usable (void)
{
  const int quota = nis_cores_read_quota ("/");
  int cores = (int) g_get_num_processors ();

#ifdef __linux__
  /* Not every GLib that we run on looks at the affinity. */
  cpu_set_t allowed;

  if (sched_getaffinity (0, sizeof allowed, &allowed) == 0)
    cores = CPU_COUNT (&allowed);
#endif
  return MIN (cores, quota);
}
