/* SPDX-License-Identifier: MIT */

#include "cpu/workers.h"

typedef struct {
  NisWorkFunc func;
  void *data;
  int n_items;
  /* Atomic. Items differ in cost, so each thread takes the next one free. */
  int next_item;

  /* Under the workers' lock. */
  int n_seats, next_seat, busy_helpers;
  GCond finished;
  GList link;
} Run;

struct NisWorkers {
  /* Under shared_lock. */
  int users;

  GMutex lock;
  GCond wake;
  GPtrArray *threads;
  /* The runs with a seat free. */
  GQueue runs;
  gboolean stopping;
};

static GMutex shared_lock;
static NisWorkers *shared;

static void
take_items (Run *run, int seat)
{
  int item;

  while ((item = g_atomic_int_add (&run->next_item, 1)) < run->n_items)
    run->func (run->data, item, seat);
}

static gpointer
help (gpointer data)
{
  NisWorkers *workers = data;

  g_mutex_lock (&workers->lock);
  while (!workers->stopping) {
    Run *run = g_queue_peek_head (&workers->runs);

    if (!run) {
      g_cond_wait (&workers->wake, &workers->lock);
      continue;
    }

    const int seat = run->next_seat++;

    if (run->next_seat == run->n_seats)
      g_queue_unlink (&workers->runs, &run->link);
    run->busy_helpers++;
    g_mutex_unlock (&workers->lock);

    take_items (run, seat);

    g_mutex_lock (&workers->lock);
    if (--run->busy_helpers == 0)
      g_cond_signal (&run->finished);
  }
  g_mutex_unlock (&workers->lock);
  return NULL;
}

NisWorkers *
nis_workers_acquire (void)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&shared_lock);

  if (!shared) {
    shared = g_new0 (NisWorkers, 1);
    g_mutex_init (&shared->lock);
    g_cond_init (&shared->wake);
    shared->threads = g_ptr_array_new ();
  }
  shared->users++;
  return shared;
}

void
nis_workers_release (NisWorkers *workers)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&shared_lock);

  if (--workers->users > 0)
    return;

  g_mutex_lock (&workers->lock);
  workers->stopping = TRUE;
  g_cond_broadcast (&workers->wake);
  g_mutex_unlock (&workers->lock);

  for (guint i = 0; i < workers->threads->len; i++)
    g_thread_join (workers->threads->pdata[i]);
  g_ptr_array_unref (workers->threads);
  g_cond_clear (&workers->wake);
  g_mutex_clear (&workers->lock);
  g_clear_pointer (&shared, g_free);
}

static void
offer_seats (NisWorkers *workers, Run *run)
{
  GThread *thread;

  g_mutex_lock (&workers->lock);
  while ((int) workers->threads->len < run->n_seats - 1 &&
      (thread = g_thread_try_new ("nis-worker", help, workers, NULL)))
    g_ptr_array_add (workers->threads, thread);
  g_queue_push_tail_link (&workers->runs, &run->link);
  g_mutex_unlock (&workers->lock);

  for (int i = 1; i < run->n_seats; i++)
    g_cond_signal (&workers->wake);
}

static void
wait_for_helpers (NisWorkers *workers, Run *run)
{
  g_mutex_lock (&workers->lock);
  if (run->next_seat < run->n_seats)
    g_queue_unlink (&workers->runs, &run->link);
  while (run->busy_helpers > 0)
    g_cond_wait (&run->finished, &workers->lock);
  g_mutex_unlock (&workers->lock);
}

void
nis_workers_run (NisWorkers *workers, int n_threads, int n_items,
    NisWorkFunc func, void *data)
{
  Run run = {
    .func = func,
    .data = data,
    .n_items = n_items,
    .n_seats = MIN (n_threads, n_items),
    .next_seat = 1,
    .link.data = &run,
  };

  if (run.n_seats <= 1) {
    take_items (&run, 0);
    return;
  }

  g_cond_init (&run.finished);
  offer_seats (workers, &run);
  take_items (&run, 0);
  wait_for_helpers (workers, &run);
  g_cond_clear (&run.finished);
}
