/* SPDX-License-Identifier: MIT */

#include "vulkan/passes/pipelines.h"

/* Of those that nobody uses. Enough for the rungs of a streaming ladder. */
#define KEPT_PIPELINES 24

typedef enum {
  QUEUED,
  COMPILING,
  /* Without a handle, it has failed. */
  OVER,
} Progress;

typedef struct {
  NisVkShader shader;
  Progress progress;
  VkPipeline handle;
  int users;
} Entry;

struct NisVkPipelines {
  NisVkDevice *device;
  NisVkCompiler compiler;
  /* Under the lock of them all. */
  int users;

  /* Never held during a compilation. */
  GMutex lock;
  GCond compiled;
  /* The latest that was asked for comes first. */
  GQueue entries;
  /* It ends when nothing is queued, and is joined before the next starts. */
  GThread *thread;
  gboolean is_thread_busy, is_closing;
};

static struct {
  GMutex lock;
  GSList *open;
} all;

static void
entry_free (NisVkPipelines *self, Entry *entry)
{
  NIS_VK_DESTROY (self->device, Pipeline, entry->handle);
  g_free (entry);
}

static void
pipelines_free (NisVkPipelines *self)
{
  g_mutex_lock (&self->lock);
  self->is_closing = TRUE;
  g_mutex_unlock (&self->lock);
  g_clear_pointer (&self->thread, g_thread_join);

  while (self->entries.length > 0)
    entry_free (self, g_queue_pop_head (&self->entries));
  nis_vk_compiler_clear (&self->compiler);
  nis_vk_device_unref (self->device);
  g_cond_clear (&self->compiled);
  g_mutex_clear (&self->lock);
  g_free (self);
}

NisVkPipelines *
nis_vk_pipelines_open (NisVkDevice *device, GError **error)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&all.lock);
  NisVkPipelines *self;

  /* By the handle, as each back end wraps a neighbour's device for itself. */
  for (const GSList *link = all.open; link; link = link->next) {
    self = link->data;
    if (self->device->handle == device->handle) {
      self->users++;
      return self;
    }
  }

  self = g_new0 (NisVkPipelines, 1);
  self->device = nis_vk_device_ref (device);
  self->users = 1;
  g_mutex_init (&self->lock);
  g_cond_init (&self->compiled);
  if (!nis_vk_compiler_init (&self->compiler, device, error)) {
    pipelines_free (self);
    return NULL;
  }
  all.open = g_slist_prepend (all.open, self);
  return self;
}

void
nis_vk_pipelines_close (NisVkPipelines *pipelines)
{
  g_mutex_lock (&all.lock);
  const gboolean is_last = --pipelines->users == 0;

  if (is_last)
    all.open = g_slist_remove (all.open, pipelines);
  g_mutex_unlock (&all.lock);

  if (is_last)
    pipelines_free (pipelines);
}

const NisVkCompiler *
nis_vk_pipelines_get_compiler (const NisVkPipelines *pipelines)
{
  return &pipelines->compiler;
}

/* These four need the lock. */

static Entry *
find_or_add (NisVkPipelines *self, const NisVkShader *shader)
{
  GList *link = self->entries.head;

  while (link && !nis_vk_shader_equal (&((Entry *) link->data)->shader, shader))
    link = link->next;
  if (link) {
    g_queue_unlink (&self->entries, link);
    g_queue_push_head_link (&self->entries, link);
  } else {
    g_queue_push_head (&self->entries,
        g_memdup2 (&(Entry){ *shader, QUEUED }, sizeof (Entry)));
  }
  return g_queue_peek_head (&self->entries);
}

/* The one that has waited longest, or NULL. */
static Entry *
find_queued (const NisVkPipelines *self)
{
  GList *link = self->entries.tail;

  while (link && ((Entry *) link->data)->progress != QUEUED)
    link = link->prev;
  return link ? link->data : NULL;
}

static void
drop_oldest (NisVkPipelines *self)
{
  int n_unused = 0;

  for (GList *link = self->entries.head, *next; link; link = next) {
    Entry *entry = link->data;

    next = link->next;
    if (entry->users == 0 && entry->progress == OVER &&
        ++n_unused > KEPT_PIPELINES) {
      g_queue_delete_link (&self->entries, link);
      entry_free (self, entry);
    }
  }
}

static gboolean
compile (NisVkPipelines *self, Entry *entry, GError **error)
{
  VkPipeline handle = VK_NULL_HANDLE;

  entry->progress = COMPILING;
  g_mutex_unlock (&self->lock);

  const gboolean is_made =
      nis_vk_compile (&self->compiler, &entry->shader, &handle, error);

  g_mutex_lock (&self->lock);
  entry->handle = is_made ? handle : VK_NULL_HANDLE;
  entry->progress = OVER;
  g_cond_broadcast (&self->compiled);
  return is_made;
}

gboolean
nis_vk_pipelines_acquire (NisVkPipelines *pipelines, const NisVkShader *shader,
    VkPipeline *pipeline, GError **error)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&pipelines->lock);
  Entry *entry = find_or_add (pipelines, shader);

  entry->users++;
  while (entry->progress == COMPILING)
    g_cond_wait (&pipelines->compiled, &pipelines->lock);
  if (!entry->handle && !compile (pipelines, entry, error)) {
    entry->users--;
    return FALSE;
  }
  *pipeline = entry->handle;
  return TRUE;
}

void
nis_vk_pipelines_release (NisVkPipelines *pipelines, VkPipeline pipeline)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&pipelines->lock);

  for (const GList *link = pipelines->entries.head; link; link = link->next) {
    Entry *entry = link->data;

    if (entry->handle == pipeline && entry->users > 0) {
      entry->users--;
      /* Its time as an unused one starts now. */
      find_or_add (pipelines, &entry->shader);
      break;
    }
  }
  drop_oldest (pipelines);
}

static gpointer
compile_queued (gpointer data)
{
  NisVkPipelines *self = data;
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);
  Entry *entry;

  while (!self->is_closing && (entry = find_queued (self)))
    compile (self, entry, NULL);
  self->is_thread_busy = FALSE;
  return NULL;
}

gboolean
nis_vk_pipelines_precompile (
    NisVkPipelines *pipelines, const NisVkShader *shader)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&pipelines->lock);
  const Entry *entry = find_or_add (pipelines, shader);

  if (entry->progress == QUEUED && !pipelines->is_thread_busy) {
    g_clear_pointer (&pipelines->thread, g_thread_join);
    pipelines->thread =
        g_thread_try_new ("nis-compiler", compile_queued, pipelines, NULL);
    pipelines->is_thread_busy = pipelines->thread != NULL;
    /* Without a thread, waiting would not help. */
    return !pipelines->thread;
  }
  return entry->progress == OVER;
}
