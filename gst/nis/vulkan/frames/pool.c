/* SPDX-License-Identifier: MIT */

#include "vulkan/frames/pool.h"

/* Decoders read their own frames back, and downstream reads ours; without the
 * cache that would cost far more than a copy. */
#define HOST_MEMORY (NIS_VK_VISIBLE | NIS_VK_CACHED)

G_DECLARE_FINAL_TYPE (GstNisVulkanAllocator, gst_nis_vulkan_allocator, GST,
    NIS_VULKAN_ALLOCATOR, GstAllocator)

/* The memory that it gives belongs to GStreamer's own allocator. */
struct _GstNisVulkanAllocator {
  GstAllocator parent;
  NisVkDevice *device;
};

G_DEFINE_TYPE (
    GstNisVulkanAllocator, gst_nis_vulkan_allocator, GST_TYPE_ALLOCATOR)

static GstMemory *
gst_nis_vulkan_allocator_alloc (
    GstAllocator *allocator, gsize size, GstAllocationParams *params)
{
  GstNisVulkanAllocator *self = GST_NIS_VULKAN_ALLOCATOR (allocator);
  const gsize total = params->prefix + size + params->padding;
  NisVkImport *import = nis_vk_import_new (self->device, (NisVkImportKey){ 0 });

  /* Ordinary memory serves too, at the cost of a copy. */
  if (!nis_vk_buffer_init (&import->buffer, self->device, MAX (total, 1),
          NIS_VK_TRANSFERS, HOST_MEMORY, 0, NULL) ||
      ((guintptr) import->buffer.data & params->align)) {
    nis_vk_import_unref (import);
    return gst_allocator_alloc (NULL, size, params);
  }

  guint8 *bytes = import->buffer.data;

  if (params->flags & GST_MEMORY_FLAG_ZERO_PREFIXED)
    memset (bytes, 0, params->prefix);
  if (params->flags & GST_MEMORY_FLAG_ZERO_PADDED)
    memset (bytes + params->prefix + size, 0, params->padding);

  GstMemory *memory = gst_memory_new_wrapped (params->flags, bytes, total,
      params->prefix, size, import, (GDestroyNotify) nis_vk_import_unref);

  nis_vk_import_keep (memory, import);
  return memory;
}

static void
gst_nis_vulkan_allocator_finalize (GObject *object)
{
  GstNisVulkanAllocator *self = GST_NIS_VULKAN_ALLOCATOR (object);

  nis_vk_device_unref (self->device);
  G_OBJECT_CLASS (gst_nis_vulkan_allocator_parent_class)->finalize (object);
}

static void
gst_nis_vulkan_allocator_init (GstNisVulkanAllocator *self)
{
  GST_ALLOCATOR (self)->mem_type = "NisVulkanMemory";
}

static void
gst_nis_vulkan_allocator_class_init (GstNisVulkanAllocatorClass *klass)
{
  G_OBJECT_CLASS (klass)->finalize = gst_nis_vulkan_allocator_finalize;
  GST_ALLOCATOR_CLASS (klass)->alloc = gst_nis_vulkan_allocator_alloc;
}

GstBufferPool *
nis_vk_host_pool_new (NisVkDevice *device)
{
  if (!nis_vk_memory_exists (device, HOST_MEMORY))
    return NULL;

  g_autoptr (GstNisVulkanAllocator) allocator = gst_object_ref_sink (
      g_object_new (gst_nis_vulkan_allocator_get_type (), NULL));
  GstBufferPool *pool = gst_video_buffer_pool_new ();
  GstStructure *config = gst_buffer_pool_get_config (pool);

  allocator->device = nis_vk_device_ref (device);
  gst_buffer_pool_config_set_allocator (
      config, GST_ALLOCATOR (allocator), NULL);
  /* It fails for want of caps, but the pool keeps the configuration. */
  gst_buffer_pool_set_config (pool, config);
  return pool;
}
