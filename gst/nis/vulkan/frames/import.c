/* SPDX-License-Identifier: MIT */

#include "vulkan/frames/import.h"

#include <string.h>

/* Each plane, read and written, by two devices, as an image or a buffer. */
#define MAX_IMPORTS_PER_MEMORY (8 * NIS_MAX_PLANES)

static GMutex lock;

NisVkImport *
nis_vk_import_new (NisVkDevice *device, NisVkImportKey key)
{
  NisVkImport *import = g_atomic_rc_box_new0 (NisVkImport);

  import->device = nis_vk_device_ref (device);
  import->key = key;
  return import;
}

static void
clear_import (gpointer data)
{
  NisVkImport *import = data;

  if (import->is_borrowed)
    import->image.handle = VK_NULL_HANDLE;
  nis_vk_image_clear (&import->image, import->device);
  nis_vk_buffer_clear (&import->buffer, import->device);
  nis_vk_device_unref (import->device);
}

void
nis_vk_import_unref (NisVkImport *import)
{
  g_atomic_rc_box_release_full (import, clear_import);
}

static GQuark
imports_quark (void)
{
  return g_quark_from_static_string ("GstNisVulkanImports");
}

NisVkImport *
nis_vk_import_find (
    GstMemory *memory, const NisVkDevice *device, NisVkImportKey key)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&lock);
  const GPtrArray *imports = gst_mini_object_get_qdata (
      gst_nis_memory_get_holder (memory), imports_quark ());

  for (guint i = 0; imports && i < imports->len; i++) {
    NisVkImport *import = imports->pdata[i];

    if (import->device == device &&
        memcmp (&import->key, &key, sizeof key) == 0)
      return g_atomic_rc_box_acquire (import);
  }
  return NULL;
}

void
nis_vk_import_keep (GstMemory *memory, NisVkImport *import)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&lock);
  GPtrArray *imports = gst_mini_object_get_qdata (
      gst_nis_memory_get_holder (memory), imports_quark ());

  if (!imports) {
    imports =
        g_ptr_array_new_with_free_func ((GDestroyNotify) nis_vk_import_unref);
    gst_mini_object_set_qdata (gst_nis_memory_get_holder (memory),
        imports_quark (), imports, (GDestroyNotify) g_ptr_array_unref);
  }
  if (imports->len == MAX_IMPORTS_PER_MEMORY)
    g_ptr_array_remove_index (imports, 0);
  g_ptr_array_add (imports, g_atomic_rc_box_acquire (import));
}
