/* SPDX-License-Identifier: MIT */

#include "element/engine/engine.h"

#include <gst/base/gstbasetransform.h>

#include "core/states.h"
#include "cpu/cpu-backend.h"
#include "element/engine/gpu-search.h"
#include "video/debug.h"
#include "vulkan/vulkan-backend.h"

struct GstNisEngine {
  GstElement *element;
  GstNisBackend choice;
  /* Our own back end, which the properties chose, and the one that shares a
   * neighbour's device. That does the work while either pad has Vulkan
   * images. */
  NisBackend *own, *shared;
  gboolean may_fall_back;
  NisPlan plan;
  /* The other halves are the active back end's. */
  NisStates states;
  /* The CPU was taken without asking Vulkan. The search starts after the first
   * frame, so that it does not delay that. */
  gboolean owes_search;
  GstNisGpuSearch *search;
  /* What that found. It takes over once it has compiled the plan. */
  NisBackend *found;

  /* While it may move, only the holder of this lock touches the back ends. */
  GMutex move_lock;
  gboolean may_move;
  /* Interned. The DRM node that our own back end was chosen for. */
  const char *node;

  GMutex lock;
  GstNisAbilities *abilities;
  GstNisStats stats;
};

gboolean
gst_nis_engine_has_vulkan_images (void)
{
  return nis_vulkan_backend_knows_neighbours ();
}

static NisBackend *
active (const GstNisEngine *engine)
{
  return engine->shared ? engine->shared : engine->own;
}

static void
free_backend (NisBackend *backend)
{
  backend->free (backend);
}

static GArray *
list_imports (NisBackend *backend, GstPadDirection direction)
{
  GArray *storages = g_array_new (FALSE, FALSE, sizeof (GstNisStorage));

  if (backend && backend->list_imports)
    backend->list_imports (backend, direction, storages);
  return storages;
}

static void
publish_abilities (GstNisEngine *engine)
{
  NisBackend *own = engine->own;
  g_autoptr (GArray) reads = list_imports (own, GST_PAD_SINK);
  g_autoptr (GArray) writes = list_imports (own, GST_PAD_SRC);
  GstNisAbilities *abilities =
      gst_nis_abilities_new (reads, writes, own && own->exports,
          gst_nis_engine_has_vulkan_images () &&
              (!own || engine->choice != GST_NIS_BACKEND_CPU));
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&engine->lock);

  g_clear_pointer (&engine->abilities, gst_nis_abilities_unref);
  engine->abilities = abilities;
}

void
gst_nis_engine_forget (GstNisEngine *engine)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&engine->lock);

  nis_states_forget (&engine->states);
  engine->stats.states = (NisStateStats){ 0 };
}

/* Another has become the active one. */
static void
announce_backend (GstNisEngine *engine, const char *reason)
{
  gst_nis_engine_forget (engine);

  const NisBackendStatus *status = &active (engine)->status;
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&engine->lock);

  GST_INFO_OBJECT (engine->element, "back end %s, device %s, kernel %s: %s",
      status->backend, status->device, status->kernel, reason);
  engine->stats.status = *status;
  engine->stats.status.device = g_intern_string (status->device);
}

GstNisEngine *
gst_nis_engine_new (GstElement *element)
{
  GstNisEngine *engine = g_new0 (GstNisEngine, 1);

  engine->element = element;
  engine->stats.status =
      (NisBackendStatus){ .backend = "", .device = "", .kernel = "" };
  g_mutex_init (&engine->move_lock);
  g_mutex_init (&engine->lock);
  publish_abilities (engine);
  return engine;
}

void
gst_nis_engine_free (GstNisEngine *engine)
{
  gst_nis_engine_stop (engine);
  gst_nis_abilities_unref (engine->abilities);
  g_mutex_clear (&engine->move_lock);
  g_mutex_clear (&engine->lock);
  g_free (engine);
}

/* Takes @backend, which is NULL if it could not be made. */
static gboolean
set_own (GstNisEngine *engine, NisBackend *backend, const char *reason)
{
  if (!backend)
    return FALSE;

  g_clear_pointer (&engine->own, free_backend);
  engine->own = backend;
  publish_abilities (engine);
  announce_backend (engine, reason);
  return TRUE;
}

static void
warn_of_cpu (GstNisEngine *engine, const GError *failure)
{
  GST_ELEMENT_WARNING (engine->element, LIBRARY, FAILED,
      ("%s. Using the CPU instead", failure->message), (NULL));
}

/* A machine without a GPU is no reason for a warning. */
static gboolean
says_no_device (const GError *failure)
{
  return g_error_matches (
      failure, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NOT_FOUND);
}

/* Moves to the CPU after @failure if that is allowed and can help, else passes
 * the failure on. */
static gboolean
fall_back (GstNisEngine *engine, const GError *failure, GError **error)
{
  if (!engine->may_fall_back || engine->shared ||
      failure->domain == GST_STREAM_ERROR) {
    g_propagate_error (error, g_error_copy (failure));
    return FALSE;
  }

  engine->may_fall_back = FALSE;
  warn_of_cpu (engine, failure);
  return set_own (engine, nis_cpu_backend_new (error), failure->message);
}

static gboolean
open_own (GstNisEngine *engine, const char *selector, const char *node,
    GError **error)
{
  const gboolean is_auto = engine->choice == GST_NIS_BACKEND_AUTO;
  const NisDeviceRequest request = { selector, node, !is_auto };
  g_autofree char *reason =
      g_strconcat (is_auto ? "a hardware device works" : "backend=vulkan",
          node && !selector ? ", and a VA element uses " : NULL, node, NULL);

  if (!set_own (engine, nis_vulkan_backend_new (&request, error), reason))
    return FALSE;
  engine->node = g_intern_string (node);
  return TRUE;
}

static void
allow_moving (GstNisEngine *engine, gboolean may_move)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&engine->move_lock);

  engine->may_move = may_move;
}

void
gst_nis_engine_follow (GstNisEngine *engine, const char *node)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&engine->move_lock);

  /* If that fails, the device that is open still serves. */
  if (engine->may_move && node && g_strcmp0 (node, engine->node) != 0)
    open_own (engine, NULL, node, NULL);
}

gboolean
gst_nis_engine_start (GstNisEngine *engine, GstNisBackend choice,
    const char *device, const char *node, GError **error)
{
  g_autoptr (GError) failure = NULL;
  const char *selector = device && *device ? device : NULL;
  const gboolean is_auto = choice == GST_NIS_BACKEND_AUTO;

  g_mutex_lock (&engine->lock);
  engine->stats = (GstNisStats){ .status = engine->stats.status };
  g_mutex_unlock (&engine->lock);

  engine->choice = choice;
  engine->owes_search =
      is_auto && !selector && !node && !gst_nis_gpu_is_likely ();
  engine->may_fall_back = is_auto && !engine->owes_search;
  if (choice == GST_NIS_BACKEND_CPU || engine->owes_search)
    return set_own (engine, nis_cpu_backend_new (error),
        is_auto ? "no GPU has a device node" : "backend=cpu");
  if (open_own (engine, selector, node, &failure)) {
    allow_moving (engine, !selector);
    return TRUE;
  }

  if (!is_auto || selector || !says_no_device (failure))
    return fall_back (engine, failure, error);
  engine->may_fall_back = FALSE;
  return set_own (engine, nis_cpu_backend_new (error), failure->message);
}

void
gst_nis_engine_stop (GstNisEngine *engine)
{
  NisBackend *unused = engine->search
      ? gst_nis_gpu_search_finish (g_steal_pointer (&engine->search), NULL)
      : NULL;

  allow_moving (engine, FALSE);
  g_clear_pointer (&unused, free_backend);
  g_clear_pointer (&engine->found, free_backend);
  g_clear_pointer (&engine->shared, free_backend);
  g_clear_pointer (&engine->own, free_backend);
  nis_states_clear (&engine->states);
  publish_abilities (engine);
}

gboolean
gst_nis_engine_set_memories (
    GstNisEngine *engine, GstNisMemory in, GstNisMemory out, GError **error)
{
  const gboolean has_images =
      in == GST_NIS_MEMORY_VULKAN_IMAGE || out == GST_NIS_MEMORY_VULKAN_IMAGE;

  allow_moving (engine, FALSE);
  if (has_images == (engine->shared != NULL))
    return TRUE;

  g_clear_pointer (&engine->shared, free_backend);
  if (has_images &&
      !(engine->shared =
              nis_vulkan_backend_new_beside (engine->element, error)))
    return FALSE;
  announce_backend (engine,
      has_images ? "the caps have Vulkan images"
                 : "the caps have no more Vulkan images");
  return TRUE;
}

GstBufferPool *
gst_nis_engine_make_pool (GstNisEngine *engine, GstNisMemory memory)
{
  /* GStreamer opens its devices without the extensions for DMA-BUF. */
  NisBackend *backend =
      memory == GST_NIS_MEMORY_DMABUF ? engine->own : active (engine);

  return backend && backend->make_pool ? backend->make_pool (backend, memory)
                                       : NULL;
}

static gboolean
configure (GstNisEngine *engine, GError **error)
{
  return active (engine)->configure (active (engine), &engine->plan, error);
}

static gboolean
configure_or_fall_back (GstNisEngine *engine, GError **error)
{
  g_autoptr (GError) failure = NULL;

  return configure (engine, &failure) ||
      (fall_back (engine, failure, error) && configure (engine, error));
}

gboolean
gst_nis_engine_configure (
    GstNisEngine *engine, const NisPlan *plan, GError **error)
{
  g_mutex_lock (&engine->lock);
  const gboolean has_states =
      nis_states_configure (&engine->states, &engine->plan, plan);
  engine->stats.states = nis_states_report (&engine->states);
  g_mutex_unlock (&engine->lock);

  engine->plan = *plan;
  if (!has_states)
    return NIS_FAIL (error, RESOURCE, NO_SPACE_LEFT,
        "Out of memory for the state of a filter");
  return configure_or_fall_back (engine, error);
}

static gboolean
precompile (NisBackend *backend, const NisPlan *plan)
{
  return !backend->precompile || backend->precompile (backend, plan);
}

gboolean
gst_nis_engine_precompile (GstNisEngine *engine, const NisPlan *plan)
{
  return precompile (active (engine), plan);
}

void
gst_nis_engine_count_frame (
    GstNisEngine *engine, const GstNisFrameReport *report)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&engine->lock);
  GstNisStats *stats = &engine->stats;

  gst_nis_stats_count_frame (
      stats, engine->element, &active (engine)->status, report);
  stats->states = nis_states_report (&engine->states);
}

void
gst_nis_engine_count_drop (GstNisEngine *engine)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&engine->lock);

  engine->stats.dropped++;
}

void
gst_nis_engine_count_late (GstNisEngine *engine)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&engine->lock);

  engine->stats.late++;
}

static void
finish_search (GstNisEngine *engine)
{
  g_autoptr (GError) failure = NULL;

  engine->found =
      gst_nis_gpu_search_finish (g_steal_pointer (&engine->search), &failure);
  if (says_no_device (failure))
    GST_INFO_OBJECT (engine->element, "%s", failure->message);
  else if (!engine->found)
    warn_of_cpu (engine, failure);
}

/* Returns whether it has moved to a GPU, which then needs the plan. */
static gboolean
follow_search (GstNisEngine *engine)
{
  if (engine->owes_search && engine->stats.frames > 0) {
    engine->owes_search = FALSE;
    engine->search = gst_nis_gpu_search_start ();
  }
  if (engine->search && gst_nis_gpu_search_is_over (engine->search))
    finish_search (engine);
  if (!engine->found || !precompile (engine->found, &engine->plan))
    return FALSE;

  set_own (engine, g_steal_pointer (&engine->found),
      "a hardware device works after all");
  engine->may_fall_back = TRUE;
  gst_base_transform_reconfigure_src (GST_BASE_TRANSFORM (engine->element));
  return TRUE;
}

typedef struct {
  NisBackend *backend;
  NisFrameOptions options;
  GstNisFrame *in, *out;
  GError **error;
} Call;

static bool
run_backend (const NisRun *run, void *data)
{
  Call *call = data;

  call->options.run = *run;
  return call->backend->process (
      call->backend, &call->options, call->in, call->out, call->error);
}

static gboolean
process (
    GstNisEngine *engine, Call call, const NisFrameInfo *frame, GError **error)
{
  call.backend = active (engine);
  call.error = error;
  return nis_states_process (
      &engine->states, &engine->plan, frame, run_backend, &call);
}

gboolean
gst_nis_engine_process (GstNisEngine *engine, const NisFrameOptions *options,
    const NisFrameInfo *frame, GstNisFrame *in, GstNisFrame *out,
    GError **error)
{
  const Call call = { .options = *options, .in = in, .out = out };
  g_autoptr (GError) failure = NULL;

  if (follow_search (engine) && !configure_or_fall_back (engine, error))
    return FALSE;
  return process (engine, call, frame, &failure) ||
      (fall_back (engine, failure, error) && configure (engine, error) &&
          process (engine, call, frame, error));
}

GstNisAbilities *
gst_nis_engine_get_abilities (GstNisEngine *engine)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&engine->lock);

  return g_atomic_rc_box_acquire (engine->abilities);
}

gboolean
gst_nis_engine_answer (GstNisEngine *engine, GstQuery *query)
{
  const char *type;

  if (GST_QUERY_TYPE (query) != GST_QUERY_CONTEXT ||
      !gst_query_parse_context_type (query, &type) ||
      !g_str_has_prefix (type, "gst.vulkan."))
    return FALSE;

  g_autoptr (GstContext) context =
      gst_element_get_context (engine->element, type);

  if (context)
    gst_query_set_context (query, context);
  return context != NULL;
}

GstStructure *
gst_nis_engine_get_stats (GstNisEngine *engine)
{
  g_mutex_lock (&engine->lock);
  const GstNisStats stats = engine->stats;
  g_mutex_unlock (&engine->lock);

  return gst_nis_stats_describe (&stats);
}
