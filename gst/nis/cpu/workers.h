/* SPDX-License-Identifier: MIT */

/* Threads that stay from frame to frame and help the calling one. */

#pragma once

#include <glib.h>

typedef struct NisWorkers NisWorkers;

/* No two calls that overlap in time have the same @worker, which is below the
 * number of threads. */
typedef void (*NisWorkFunc) (void *data, int item, int worker);

/* @n_threads counts the caller, so 1 starts no thread. */
NisWorkers *nis_workers_new (int n_threads, GError **error);
void nis_workers_free (NisWorkers *workers);

/* Calls @func for each item, and returns when all are done. One thread at a
 * time may call this. */
void nis_workers_run (
    NisWorkers *workers, int n_items, NisWorkFunc func, void *data);

/* The cores that this thread may run on. */
int nis_workers_count_cores (void);
