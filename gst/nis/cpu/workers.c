/* SPDX-License-Identifier: MIT */

#include "cpu/workers.h"

#include "cpu/schedule.h"

#define LINGER_MICROSECONDS 100

typedef struct {
  NisWorkFunc func;
  void *data;
  int n_items;
  /* Atomic. Items differ in cost, so each thread takes the next one free. */
  int next_item;

  /* Under the crew's lock, except that busy_helpers is also read atomically. */
  int free_seats, busy_helpers;
  GCond finished;
  GList link;
} Run;

typedef struct {
  /* Under shared_lock. */
  int users;

  GMutex lock;
  GCond wake;
  GPtrArray *threads;
  /* The runs with a seat free. */
  GQueue runs;
  gboolean stopping;
} Crew;

struct NisWorkers {
  Crew *crew;
  /* Holds a NisScratch. */
  void *memory;
};

static GMutex shared_lock;
static Crew *shared;

/* Unlike an aligned allocation, this leaves unused tiles untouched. */
static void *
allocate_scratch (void)
{
  return g_try_malloc0 (nis_schedule_scratch_size () + _Alignof(NisScratch));
}

static NisScratch *
scratch_in (void *memory)
{
  return (NisScratch *) ((char *) memory +
      -(uintptr_t) memory % _Alignof(NisScratch));
}

static void
take_items (Run *run, void *memory)
{
  int item;

  while ((item = g_atomic_int_add (&run->next_item, 1)) < run->n_items)
    run->func (run->data, item, scratch_in (memory));
}

static gpointer
help (gpointer data)
{
  g_autofree NisWorkers *own = data;
  g_autofree void *memory = own->memory;
  Crew *crew = own->crew;

  g_mutex_lock (&crew->lock);
  while (!crew->stopping) {
    Run *run = g_queue_peek_head (&crew->runs);

    if (!run) {
      g_cond_wait (&crew->wake, &crew->lock);
      continue;
    }

    if (--run->free_seats == 0)
      g_queue_unlink (&crew->runs, &run->link);
    g_atomic_int_inc (&run->busy_helpers);
    g_mutex_unlock (&crew->lock);

    take_items (run, memory);

    g_mutex_lock (&crew->lock);
    if (g_atomic_int_dec_and_test (&run->busy_helpers))
      g_cond_signal (&run->finished);
  }
  g_mutex_unlock (&crew->lock);
  return NULL;
}

static Crew *
join_crew (void)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&shared_lock);

  if (!shared) {
    shared = g_new0 (Crew, 1);
    g_mutex_init (&shared->lock);
    g_cond_init (&shared->wake);
    shared->threads = g_ptr_array_new ();
  }
  shared->users++;
  return shared;
}

static void
leave_crew (Crew *crew)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&shared_lock);

  if (--crew->users > 0)
    return;

  g_mutex_lock (&crew->lock);
  crew->stopping = TRUE;
  g_cond_broadcast (&crew->wake);
  g_mutex_unlock (&crew->lock);

  for (guint i = 0; i < crew->threads->len; i++)
    g_thread_join (crew->threads->pdata[i]);
  g_ptr_array_unref (crew->threads);
  g_cond_clear (&crew->wake);
  g_mutex_clear (&crew->lock);
  g_clear_pointer (&shared, g_free);
}

NisWorkers *
nis_workers_new (void)
{
  void *memory = allocate_scratch ();

  return memory
      ? g_memdup2 (&(NisWorkers){ join_crew (), memory }, sizeof (NisWorkers))
      : NULL;
}

void
nis_workers_free (NisWorkers *workers)
{
  leave_crew (workers->crew);
  g_free (workers->memory);
  g_free (workers);
}

static gboolean
hire (Crew *crew)
{
  NisWorkers *own =
      g_memdup2 (&(NisWorkers){ crew, allocate_scratch () }, sizeof *own);
  GThread *thread =
      own->memory ? g_thread_try_new ("nis-worker", help, own, NULL) : NULL;

  if (thread) {
    g_ptr_array_add (crew->threads, thread);
    return TRUE;
  }
  g_free (own->memory);
  g_free (own);
  return FALSE;
}

static void
offer_seats (Crew *crew, Run *run)
{
  const int n_seats = run->free_seats;

  g_mutex_lock (&crew->lock);
  while ((int) crew->threads->len < n_seats && hire (crew))
    continue;
  g_queue_push_tail_link (&crew->runs, &run->link);
  g_mutex_unlock (&crew->lock);

  for (int i = 0; i < n_seats; i++)
    g_cond_signal (&crew->wake);
}

/* Helpers are on their last items by now, and most end sooner than a sleeping
 * thread would wake. */
static void
linger (const Run *run)
{
  const gint64 end = g_get_monotonic_time () + LINGER_MICROSECONDS;

  while (g_atomic_int_get (&run->busy_helpers) > 0 &&
      g_get_monotonic_time () < end)
    g_thread_yield ();
}

static void
wait_for_helpers (Crew *crew, Run *run)
{
  linger (run);
  g_mutex_lock (&crew->lock);
  if (run->free_seats > 0)
    g_queue_unlink (&crew->runs, &run->link);
  while (run->busy_helpers > 0)
    g_cond_wait (&run->finished, &crew->lock);
  g_mutex_unlock (&crew->lock);
}

void
nis_workers_run (NisWorkers *workers, int n_threads, int n_items,
    NisWorkFunc func, void *data)
{
  Run run = {
    .func = func,
    .data = data,
    .n_items = n_items,
    .free_seats = MIN (n_threads, n_items) - 1,
    .link.data = &run,
  };

  if (run.free_seats <= 0) {
    take_items (&run, workers->memory);
    return;
  }

  g_cond_init (&run.finished);
  offer_seats (workers->crew, &run);
  take_items (&run, workers->memory);
  wait_for_helpers (workers->crew, &run);
  g_cond_clear (&run.finished);
}
