/* SPDX-License-Identifier: MIT */

#include "element/engine/gpu-search.h"

#include "vulkan/vulkan-backend.h"

struct GstNisGpuSearch {
  GThread *thread;
  /* Atomic. */
  gboolean is_over;
  NisBackend *found;
  GError *error;
};

static gboolean
has_entry (const char *path, const char *const prefixes[])
{
  g_autoptr (GDir) dir = g_dir_open (path, 0, NULL);
  const char *name;

  while (dir && (name = g_dir_read_name (dir))) {
    for (int i = 0; prefixes[i]; i++) {
      if (g_str_has_prefix (name, prefixes[i]))
        return TRUE;
    }
  }
  return FALSE;
}

gboolean
gst_nis_gpu_is_likely (void)
{
  /* A server's console has a DRM node too, but none for rendering. */
  static const char *const drm[] = { "renderD", NULL };
  /* NVIDIA's, WSL's, Arm's and Qualcomm's own kernel drivers. */
  static const char *const others[] = { "nvidia", "dxg", "mali", "kgsl", NULL };

  /* A layer can stand in for a device. */
  return g_getenv ("VK_INSTANCE_LAYERS") || has_entry ("/dev/dri", drm) ||
      has_entry ("/dev", others);
}

static gpointer
search_for_gpu (gpointer data)
{
  GstNisGpuSearch *search = data;

  search->found =
      nis_vulkan_backend_new (&(NisDeviceRequest){ 0 }, &search->error);
  g_atomic_int_set (&search->is_over, TRUE);
  return NULL;
}

GstNisGpuSearch *
gst_nis_gpu_search_start (void)
{
  GstNisGpuSearch *search = g_new0 (GstNisGpuSearch, 1);

  search->thread =
      g_thread_try_new ("nis-gpu-search", search_for_gpu, search, NULL);
  if (!search->thread)
    search_for_gpu (search);
  return search;
}

gboolean
gst_nis_gpu_search_is_over (const GstNisGpuSearch *search)
{
  return g_atomic_int_get (&search->is_over);
}

NisBackend *
gst_nis_gpu_search_finish (GstNisGpuSearch *search, GError **error)
{
  g_autofree GstNisGpuSearch *over = search;

  if (over->thread)
    g_thread_join (over->thread);
  if (over->error)
    g_propagate_error (error, over->error);
  return over->found;
}
