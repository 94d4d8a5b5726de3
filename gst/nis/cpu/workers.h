/* SPDX-License-Identifier: MIT */

/* One set of threads for the whole process. They stay from frame to frame and
 * help whichever threads have work. Any thread may call these. */

#pragma once

#include <glib.h>

typedef struct NisWorkers NisWorkers;

/* No two calls for one run that overlap in time have the same @seat, which is
 * below that run's number of threads. */
typedef void (*NisWorkFunc) (void *data, int item, int seat);

/* The threads end when the last user lets go. */
NisWorkers *nis_workers_acquire (void);
void nis_workers_release (NisWorkers *workers);

/* Calls @func for each item, on the calling thread and on up to @n_threads - 1
 * others, and returns when all are done. It never waits for a helper to become
 * free, and does without those that cannot be started. */
void nis_workers_run (NisWorkers *workers, int n_threads, int n_items,
    NisWorkFunc func, void *data);
