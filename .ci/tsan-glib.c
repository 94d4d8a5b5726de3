/* SPDX-License-Identifier: MIT */

/* Tells ThreadSanitizer about GLib's locks. They are futexes and atomics in a
 * library that is not instrumented, so all that they guard would look like a
 * race. Preloaded, also into programs without the sanitizer. */

#include <dlfcn.h>
#include <glib.h>

#undef g_once_init_enter
#undef g_once_init_leave

__attribute__ ((weak)) void __tsan_acquire (volatile void *address);
__attribute__ ((weak)) void __tsan_release (volatile void *address);

#define REAL(name)                                   \
  ({                                                 \
    static __typeof__ (name) *_Atomic real;          \
    real ? real : (real = dlsym (RTLD_NEXT, #name)); \
  })

static void
acquire (volatile void *address)
{
  if (__tsan_acquire)
    __tsan_acquire (address);
}

static void
release (volatile void *address)
{
  if (__tsan_release)
    __tsan_release (address);
}

void
g_mutex_lock (GMutex *mutex)
{
  REAL (g_mutex_lock) (mutex);
  acquire (mutex);
}

gboolean
g_mutex_trylock (GMutex *mutex)
{
  const gboolean locked = REAL (g_mutex_trylock) (mutex);

  if (locked)
    acquire (mutex);
  return locked;
}

void
g_mutex_unlock (GMutex *mutex)
{
  release (mutex);
  REAL (g_mutex_unlock) (mutex);
}

void
g_cond_wait (GCond *cond, GMutex *mutex)
{
  release (mutex);
  REAL (g_cond_wait) (cond, mutex);
  acquire (mutex);
}

gboolean
g_cond_wait_until (GCond *cond, GMutex *mutex, gint64 end_time)
{
  release (mutex);

  const gboolean signalled = REAL (g_cond_wait_until) (cond, mutex, end_time);

  acquire (mutex);
  return signalled;
}

gboolean
g_once_init_enter (volatile void *location)
{
  const gboolean is_first = REAL (g_once_init_enter) (location);

  acquire (location);
  return is_first;
}

void
g_once_init_leave (volatile void *location, gsize result)
{
  release (location);
  REAL (g_once_init_leave) (location, result);
}

/* GstHarness hands buffers from thread to thread in these queues. */
void
g_async_queue_push (GAsyncQueue *queue, gpointer data)
{
  release (queue);
  REAL (g_async_queue_push) (queue, data);
}

static gpointer
popped (GAsyncQueue *queue, gpointer data)
{
  if (data)
    acquire (queue);
  return data;
}

gpointer
g_async_queue_pop (GAsyncQueue *queue)
{
  return popped (queue, REAL (g_async_queue_pop) (queue));
}

gpointer
g_async_queue_try_pop (GAsyncQueue *queue)
{
  return popped (queue, REAL (g_async_queue_try_pop) (queue));
}

gpointer
g_async_queue_timeout_pop (GAsyncQueue *queue, guint64 timeout)
{
  return popped (queue, REAL (g_async_queue_timeout_pop) (queue, timeout));
}
