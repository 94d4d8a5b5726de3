/* SPDX-License-Identifier: MIT */

#include "cpu/threads/workers.h"

#define LINGER_MICROSECONDS 100

/* Holds a NisScratch of @size bytes. */
typedef struct {
  void *block;
  size_t size;
} Memory;

typedef struct {
  NisWorkFunc func;
  void *data;
  size_t scratch_size;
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
  /* A Memory for each helper that there may be, less those at work. */
  GQueue spare_memory;
  int n_memories;

  /* A crew with a pool has tasks instead of threads. Each holds a reference,
   * since a busy pool may start it long after the run that asked for it. */
  GstTaskPool *pool;
  int n_tasks;
} Crew;

struct NisWorkers {
  Crew *crew;
  /* Takes the place of the shared crew, if there is one. */
  Crew *pooled;
  Memory memory;
};

static GMutex shared_lock;
static Crew *shared;

/* Unlike an aligned allocation, this leaves unused tiles untouched. */
static gboolean
memory_resize (Memory *memory, size_t size)
{
  g_free (memory->block);
  memory->block = g_try_malloc0 (size + _Alignof(NisScratch));
  memory->size = memory->block ? size : 0;
  return memory->block != NULL;
}

static gboolean
memory_grow (Memory *memory, size_t size)
{
  return memory->size >= size || memory_resize (memory, size);
}

static void
memory_free (gpointer memory)
{
  g_free (((Memory *) memory)->block);
  g_free (memory);
}

/* A helper that cannot have the memory leaves the work to the others. */
static void
take_items (Run *run, Memory *memory)
{
  if (!memory_grow (memory, run->scratch_size))
    return;

  const size_t lead = -(uintptr_t) memory->block % _Alignof(NisScratch);
  NisScratch *scratch =
      memory->block ? (NisScratch *) ((char *) memory->block + lead) : NULL;
  int item;

  while ((item = g_atomic_int_add (&run->next_item, 1)) < run->n_items)
    run->func (run->data, item, scratch);
}

/* Works on the first run with a seat free, if any. The lock is held on entry
 * and on return. */
static gboolean
take_seat (Crew *crew)
{
  Run *run = g_queue_peek_head (&crew->runs);

  if (!run)
    return FALSE;

  GList *memory = g_queue_pop_head_link (&crew->spare_memory);

  if (--run->free_seats == 0)
    g_queue_unlink (&crew->runs, &run->link);
  g_atomic_int_inc (&run->busy_helpers);
  g_mutex_unlock (&crew->lock);

  take_items (run, memory->data);

  g_mutex_lock (&crew->lock);
  g_queue_push_head_link (&crew->spare_memory, memory);
  if (g_atomic_int_dec_and_test (&run->busy_helpers))
    g_cond_signal (&run->finished);
  return TRUE;
}

static gpointer
help (gpointer data)
{
  Crew *crew = data;

  g_mutex_lock (&crew->lock);
  while (!crew->stopping) {
    if (!take_seat (crew))
      g_cond_wait (&crew->wake, &crew->lock);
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
  g_queue_clear_full (&crew->spare_memory, memory_free);
  g_cond_clear (&crew->wake);
  g_mutex_clear (&crew->lock);
  g_clear_pointer (&shared, g_free);
}

static void
clear_pooled (gpointer data)
{
  Crew *crew = data;

  g_queue_clear_full (&crew->spare_memory, memory_free);
  g_cond_clear (&crew->wake);
  g_mutex_clear (&crew->lock);
}

static void
help_as_task (gpointer data)
{
  Crew *crew = data;

  g_mutex_lock (&crew->lock);
  while (take_seat (crew))
    continue;
  crew->n_tasks--;
  g_mutex_unlock (&crew->lock);
  g_atomic_rc_box_release_full (crew, clear_pooled);
}

void
nis_workers_use_pool (NisWorkers *workers, GstTaskPool *pool)
{
  if (workers->pooled && workers->pooled->pool != pool) {
    /* Not by a task, as a pool that ends waits for its threads. */
    gst_object_unref (workers->pooled->pool);
    g_atomic_rc_box_release_full (
        g_steal_pointer (&workers->pooled), clear_pooled);
  }
  if (pool && !workers->pooled) {
    workers->pooled = g_atomic_rc_box_new0 (Crew);
    workers->pooled->pool = gst_object_ref (pool);
    g_mutex_init (&workers->pooled->lock);
    g_cond_init (&workers->pooled->wake);
  }
}

NisWorkers *
nis_workers_new (void)
{
  NisWorkers *workers = g_new0 (NisWorkers, 1);

  workers->crew = join_crew ();
  return workers;
}

gboolean
nis_workers_reserve (NisWorkers *workers, size_t size)
{
  return size == workers->memory.size || memory_resize (&workers->memory, size);
}

void
nis_workers_free (NisWorkers *workers)
{
  nis_workers_use_pool (workers, NULL);
  leave_crew (workers->crew);
  g_free (workers->memory.block);
  g_free (workers);
}

static gboolean
hire (Crew *crew)
{
  GThread *thread = g_thread_try_new ("nis-worker", help, crew, NULL);

  if (thread)
    g_ptr_array_add (crew->threads, thread);
  return thread != NULL;
}

static gboolean
count_task (Crew *crew, int change, int most)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&crew->lock);
  const gboolean fits = crew->n_tasks + change <= most;

  crew->n_tasks += fits ? change : 0;
  return fits;
}

/* Tasks that still wait count too, so a stalled pool is not flooded. */
static void
push_tasks (Crew *crew, int n_seats)
{
  for (int i = 0; i < n_seats && count_task (crew, 1, n_seats); i++) {
    g_autoptr (GError) error = NULL;
    gpointer handle = gst_task_pool_push (
        crew->pool, help_as_task, g_atomic_rc_box_acquire (crew), &error);

    if (error) {
      count_task (crew, -1, G_MAXINT);
      g_atomic_rc_box_release (crew);
    } else if (handle) {
      gst_task_pool_dispose_handle (crew->pool, handle);
    }
  }
}

/* Before any helper comes, so that memory follows the work that is asked for
 * and not the luck of the threads. */
static void
stock_memory (Crew *crew, int n_helpers, size_t size)
{
  for (; crew->n_memories < n_helpers; crew->n_memories++)
    g_queue_push_tail (&crew->spare_memory, g_new0 (Memory, 1));
  for (GList *link = crew->spare_memory.head; link; link = link->next)
    memory_grow (link->data, size);
}

static void
offer_seats (Crew *crew, Run *run)
{
  const int n_seats = run->free_seats;

  g_mutex_lock (&crew->lock);
  while (!crew->pool && (int) crew->threads->len < n_seats && hire (crew))
    continue;
  stock_memory (crew, n_seats, run->scratch_size);
  g_queue_push_tail_link (&crew->runs, &run->link);
  g_mutex_unlock (&crew->lock);

  if (crew->pool)
    push_tasks (crew, n_seats);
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
  Crew *crew = workers->pooled ? workers->pooled : workers->crew;
  Run run = {
    .func = func,
    .data = data,
    .scratch_size = workers->memory.size,
    .n_items = n_items,
    .free_seats = MIN (n_threads, n_items) - 1,
    .link.data = &run,
  };

  if (run.free_seats <= 0) {
    take_items (&run, &workers->memory);
    return;
  }

  g_cond_init (&run.finished);
  offer_seats (crew, &run);
  take_items (&run, &workers->memory);
  wait_for_helpers (crew, &run);
  g_cond_clear (&run.finished);
}
