/* SPDX-License-Identifier: MIT */

#include "cpu/workers.h"

#ifdef __linux__
#include <sched.h>
#endif

struct NisWorkers {
  int n_threads;
  GThreadPool *pool;

  /* Set before the helpers are woken. */
  NisWorkFunc func;
  void *data;
  int n_items;
  /* Atomic. Items differ in cost, so each thread takes the next one free. */
  int next_item;

  GMutex lock;
  GCond finished;
  int busy_helpers;
};

static void
take_items (NisWorkers *workers, int worker)
{
  int item;

  while ((item = g_atomic_int_add (&workers->next_item, 1)) < workers->n_items)
    workers->func (workers->data, item, worker);
}

static void
help (gpointer worker, gpointer user_data)
{
  NisWorkers *workers = user_data;

  take_items (workers, GPOINTER_TO_INT (worker));

  g_mutex_lock (&workers->lock);
  if (--workers->busy_helpers == 0)
    g_cond_signal (&workers->finished);
  g_mutex_unlock (&workers->lock);
}

NisWorkers *
nis_workers_new (int n_threads, GError **error)
{
  NisWorkers *workers = g_new0 (NisWorkers, 1);
  GError *failure = NULL;

  workers->n_threads = n_threads;
  g_mutex_init (&workers->lock);
  g_cond_init (&workers->finished);

  /* A pool is returned even when its threads fail to start. */
  if (n_threads > 1)
    workers->pool =
        g_thread_pool_new (help, workers, n_threads - 1, TRUE, &failure);
  if (failure) {
    g_propagate_error (error, failure);
    g_clear_pointer (&workers, nis_workers_free);
  }
  return workers;
}

void
nis_workers_free (NisWorkers *workers)
{
  if (workers->pool)
    g_thread_pool_free (workers->pool, FALSE, TRUE);
  g_cond_clear (&workers->finished);
  g_mutex_clear (&workers->lock);
  g_free (workers);
}

void
nis_workers_run (NisWorkers *workers, int n_items, NisWorkFunc func, void *data)
{
  const int n_helpers = MIN (workers->n_threads, n_items) - 1;

  workers->func = func;
  workers->data = data;
  workers->n_items = n_items;
  workers->next_item = 0;
  workers->busy_helpers = n_helpers;

  for (int i = 1; i <= n_helpers; i++)
    g_thread_pool_push (workers->pool, GINT_TO_POINTER (i), NULL);
  take_items (workers, 0);

  g_mutex_lock (&workers->lock);
  while (workers->busy_helpers > 0)
    g_cond_wait (&workers->finished, &workers->lock);
  g_mutex_unlock (&workers->lock);
}

int
nis_workers_count_cores (void)
{
#ifdef __linux__
  /* Not every GLib that we run on looks at the affinity. */
  cpu_set_t allowed;

  if (sched_getaffinity (0, sizeof allowed, &allowed) == 0)
    return CPU_COUNT (&allowed);
#endif
  return (int) g_get_num_processors ();
}
