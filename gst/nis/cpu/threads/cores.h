/* SPDX-License-Identifier: MIT */

/* How many threads are worth running. */

#pragma once

/* The most that an element's n-threads may ask for. */
#define NIS_MAX_THREADS 1024

/* The cores that this thread may run on, within its container's quota. */
int nis_cores_count_usable (void);

/* The tightest CPU quota on the process's cgroup and its ancestors, rounded up
 * to whole cores, or INT_MAX. /proc and /sys are looked for under @root. */
int nis_cores_read_quota (const char *root);
