/* SPDX-License-Identifier: MIT */

/* One set of threads for the whole process. They stay from frame to frame and
 * help whichever threads have work.  */

#pragma once

#include <gst/gst.h>

#include "cpu/rows/band.h"

/* One caller's share in the workers, for one thread at a time. */
typedef struct NisWorkers NisWorkers;

/* @scratch is the calling thread's own, and of no use if none was reserved. */
typedef void (*NisWorkFunc) (void *data, int item, NisScratch *scratch);

/* The threads end with the last share. */
NisWorkers *nis_workers_new (void);
void nis_workers_free (NisWorkers *workers);

/* From now on each scratch has @size bytes. Fails if memory runs out. */
gboolean nis_workers_reserve (NisWorkers *workers, size_t size);

/* From now on its helpers are tasks of @pool, or with NULL the shared threads.
 */
void nis_workers_use_pool (NisWorkers *workers, GstTaskPool *pool);

/* Calls @func for each item, on the calling thread and on up to @n_threads - 1
 * others, and returns when all are done. It never waits for a helper to become
 * free, and does without those that cannot be started. */
void nis_workers_run (NisWorkers *workers, int n_threads, int n_items,
    NisWorkFunc func, void *data);
