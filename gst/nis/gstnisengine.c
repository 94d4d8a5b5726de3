/* SPDX-License-Identifier: MIT */

#include "gstnisengine.h"

#include "cpu/cpu-backend.h"
#include "vulkan/vulkan-backend.h"

GST_DEBUG_CATEGORY_EXTERN (gst_nis_debug);
#define GST_CAT_DEFAULT gst_nis_debug

typedef struct {
  /* With interned strings, which outlive the back end. */
  NisBackendStatus status;
  guint64 frames, bytes_copied;
  GstClockTime frame_time;
} Stats;

struct GstNisEngine {
  GstElement *element;
  NisBackend *backend;
  gboolean may_fall_back;
  NisPlan plan;

  GMutex stats_lock;
  Stats stats;
};

static const char *const path_names[] = {
  [NIS_PATH_MAPPED] = "mapped",
  [NIS_PATH_COPY] = "copy",
};

GType
gst_nis_backend_get_type (void)
{
  static const GEnumValue values[] = {
    { GST_NIS_BACKEND_AUTO,
        "A hardware Vulkan device if one works, else the CPU", "auto" },
    { GST_NIS_BACKEND_VULKAN, "Any Vulkan device, even a software one",
        "vulkan" },
    { GST_NIS_BACKEND_CPU, "The CPU", "cpu" },
    { 0, NULL, NULL },
  };
  static gsize type;

  if (g_once_init_enter (&type))
    g_once_init_leave (&type, g_enum_register_static ("GstNisBackend", values));
  return type;
}

GstNisEngine *
gst_nis_engine_new (GstElement *element)
{
  GstNisEngine *engine = g_new0 (GstNisEngine, 1);

  engine->element = element;
  engine->stats.status =
      (NisBackendStatus){ .backend = "", .device = "", .kernel = "" };
  g_mutex_init (&engine->stats_lock);
  return engine;
}

void
gst_nis_engine_free (GstNisEngine *engine)
{
  gst_nis_engine_stop (engine);
  g_mutex_clear (&engine->stats_lock);
  g_free (engine);
}

/* Takes @backend, which is NULL if it could not be made. */
static gboolean
use_backend (GstNisEngine *engine, NisBackend *backend)
{
  if (!backend)
    return FALSE;

  gst_nis_engine_stop (engine);
  engine->backend = backend;
  GST_INFO_OBJECT (engine->element, "back end %s, device %s, kernel %s",
      backend->status.backend, backend->status.device, backend->status.kernel);

  g_mutex_lock (&engine->stats_lock);
  engine->stats.status = backend->status;
  engine->stats.status.backend = g_intern_string (backend->status.backend);
  engine->stats.status.device = g_intern_string (backend->status.device);
  engine->stats.status.kernel = g_intern_string (backend->status.kernel);
  g_mutex_unlock (&engine->stats_lock);
  return TRUE;
}

/* Moves to the CPU after @failure if that is allowed, else passes it on. */
static gboolean
fall_back (GstNisEngine *engine, const GError *failure, GError **error)
{
  if (!engine->may_fall_back) {
    g_propagate_error (error, g_error_copy (failure));
    return FALSE;
  }

  engine->may_fall_back = FALSE;
  GST_ELEMENT_WARNING (engine->element, LIBRARY, FAILED,
      ("%s. Using the CPU instead", failure->message), (NULL));
  return use_backend (engine, nis_cpu_backend_new (error));
}

gboolean
gst_nis_engine_start (GstNisEngine *engine, GstNisBackend choice,
    const char *device, GError **error)
{
  g_autoptr (GError) failure = NULL;
  const char *selector = device && *device ? device : NULL;

  g_mutex_lock (&engine->stats_lock);
  engine->stats = (Stats){ .status = engine->stats.status };
  g_mutex_unlock (&engine->stats_lock);

  engine->may_fall_back = choice == GST_NIS_BACKEND_AUTO;
  if (choice != GST_NIS_BACKEND_CPU) {
    if (use_backend (engine,
            nis_vulkan_backend_new (
                selector, choice == GST_NIS_BACKEND_VULKAN, &failure)))
      return TRUE;
    /* A machine without a GPU is no reason for a warning. */
    if (choice == GST_NIS_BACKEND_VULKAN || selector ||
        !g_error_matches (
            failure, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NOT_FOUND))
      return fall_back (engine, failure, error);
    GST_INFO_OBJECT (engine->element, "%s", failure->message);
  }

  engine->may_fall_back = FALSE;
  return use_backend (engine, nis_cpu_backend_new (error));
}

void
gst_nis_engine_stop (GstNisEngine *engine)
{
  if (engine->backend)
    engine->backend->free (engine->backend);
  engine->backend = NULL;
}

static gboolean
configure (GstNisEngine *engine, GError **error)
{
  return engine->backend->configure (engine->backend, &engine->plan, error);
}

gboolean
gst_nis_engine_configure (
    GstNisEngine *engine, const NisPlan *plan, GError **error)
{
  g_autoptr (GError) failure = NULL;

  engine->plan = *plan;
  return configure (engine, &failure) ||
      (fall_back (engine, failure, error) && configure (engine, error));
}

static void
count_frame (GstNisEngine *engine, GstClockTime time)
{
  const NisBackendStatus *status = &engine->backend->status;
  Stats *stats = &engine->stats;

  g_mutex_lock (&engine->stats_lock);
  stats->frames++;
  stats->frame_time = time;
  stats->bytes_copied += status->bytes_copied;
  stats->status.memory = status->memory;
  stats->status.input_path = status->input_path;
  stats->status.output_path = status->output_path;
  g_mutex_unlock (&engine->stats_lock);
}

gboolean
gst_nis_engine_process (GstNisEngine *engine, const NisFrameOptions *options,
    const NisFrame *in, const NisFrame *out, GError **error)
{
  const GstClockTime start = gst_util_get_timestamp ();
  g_autoptr (GError) failure = NULL;

  if (!engine->backend->process (engine->backend, options, in, out, &failure) &&
      !(fall_back (engine, failure, error) && configure (engine, error) &&
          engine->backend->process (engine->backend, options, in, out, error)))
    return FALSE;

  count_frame (engine, gst_util_get_timestamp () - start);
  return TRUE;
}

GstStructure *
gst_nis_engine_get_stats (GstNisEngine *engine)
{
  g_mutex_lock (&engine->stats_lock);
  const Stats stats = engine->stats;
  g_mutex_unlock (&engine->stats_lock);

  /* clang-format off */
  return gst_structure_new ("application/x-nisscale-stats",
      "backend", G_TYPE_STRING, stats.status.backend,
      "device", G_TYPE_STRING, stats.status.device,
      "kernel", G_TYPE_STRING, stats.status.kernel,
      "frames", G_TYPE_UINT64, stats.frames,
      "input-path", G_TYPE_STRING, path_names[stats.status.input_path],
      "output-path", G_TYPE_STRING, path_names[stats.status.output_path],
      "bytes-copied", G_TYPE_UINT64, stats.bytes_copied,
      "frame-time", G_TYPE_UINT64, stats.frame_time,
      "memory", G_TYPE_UINT64, (guint64) stats.status.memory,
      NULL);
  /* clang-format on */
}
