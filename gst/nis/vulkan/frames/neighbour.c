/* SPDX-License-Identifier: MIT */

#include "vulkan/frames/neighbour.h"

#include <gmodule.h>
#include <gst/vulkan/vulkan.h>

#include "video/debug.h"

#define LIBRARY "libgstvulkan-1.0.so.0"

/* clang-format off */
#define FUNCTIONS(F) \
  F (instance_new) F (instance_open) F (instance_create_device) \
  F (device_get_physical_device) F (device_foreach_queue) \
  F (queue_submit_lock) F (queue_submit_unlock) F (image_buffer_pool_new)

#define DECLARE(name) __typeof__ (gst_vulkan_##name) *name;
static struct { FUNCTIONS (DECLARE) } library;
/* clang-format on */

gboolean
nis_vk_neighbour_is_built (void)
{
  return TRUE;
}

/* Returns what went wrong, or NULL. */
static gpointer
load_library (gpointer unused)
{
  GModule *module = g_module_open (LIBRARY, G_MODULE_BIND_LOCAL);

#define LOAD(name) \
  &&g_module_symbol (module, "gst_vulkan_" #name, (gpointer *) &library.name)
  if (!(module FUNCTIONS (LOAD)))
    return g_strdup (g_module_error ());
#undef LOAD
  g_module_make_resident (module);
  return NULL;
}

/* Each of these contexts has one object, in a field named as its type. */
static gpointer
read_context (const GstContext *context)
{
  const GValue *value = context
      ? gst_structure_get_value (gst_context_get_structure (context),
            gst_context_get_context_type (context))
      : NULL;

  return value && G_VALUE_HOLDS_OBJECT (value) ? g_value_dup_object (value)
                                               : NULL;
}

static void
write_context (GstElement *element, const char *type, gpointer object)
{
  g_autoptr (GstContext) context = gst_context_new (type, FALSE);

  gst_structure_set (gst_context_writable_structure (context), type,
      G_OBJECT_TYPE (object), object, NULL);
  gst_element_set_context (element, context);
}

static gpointer
ask_peer (GstElement *element, const char *pad_name, const char *type)
{
  g_autoptr (GstPad) pad = gst_element_get_static_pad (element, pad_name);
  g_autoptr (GstQuery) query = gst_query_new_context (type);
  GstContext *context = NULL;

  if (gst_pad_peer_query (pad, query))
    gst_query_parse_context (query, &context);
  return read_context (context);
}

static gpointer
ask_peers (GstElement *element, const char *type)
{
  gpointer object = ask_peer (element, "src", type);

  return object ? object : ask_peer (element, "sink", type);
}

static gpointer
ask_application (GstElement *element, const char *type)
{
  gst_element_post_message (
      element, gst_message_new_need_context (GST_OBJECT (element), type));

  g_autoptr (GstContext) context = gst_element_get_context (element, type);

  return read_context (context);
}

static GstVulkanDevice *
find_device (GstElement *element, GError **error)
{
  GstVulkanDevice *device =
      ask_peers (element, GST_VULKAN_DEVICE_CONTEXT_TYPE_STR);

  if (device ||
      (device = ask_application (element, GST_VULKAN_DEVICE_CONTEXT_TYPE_STR)))
    return device;

  g_autoptr (GstVulkanInstance) instance = library.instance_new ();

  return library.instance_open (instance, error)
      ? library.instance_create_device (instance, error)
      : NULL;
}

static gboolean
can_compute (GstVulkanQueue *queue)
{
  return (queue->device->physical_device->queue_family_props[queue->family]
                 .queueFlags &
             VK_QUEUE_COMPUTE_BIT) != 0;
}

/* Returns whether to go on. */
static gboolean
take_compute_queue (
    GstVulkanDevice *device, GstVulkanQueue *queue, gpointer result)
{
  if (!can_compute (queue))
    return TRUE;
  *(GstVulkanQueue **) result = gst_object_ref (queue);
  return FALSE;
}

static GstVulkanQueue *
find_queue (GstElement *element, GError **error)
{
  /* The lock is in the object, so only the neighbours' own will do. */
  GstVulkanQueue *queue =
      ask_peers (element, GST_VULKAN_QUEUE_CONTEXT_TYPE_STR);

  if (queue && can_compute (queue))
    return queue;

  g_autoptr (GstVulkanDevice) device =
      queue ? gst_object_ref (queue->device) : find_device (element, error);

  gst_clear_object (&queue);
  if (device)
    library.device_foreach_queue (
        device, take_compute_queue, (gpointer) &queue);
  if (device && !queue)
    g_set_error (error, GST_LIBRARY_ERROR, GST_LIBRARY_ERROR_INIT,
        "The neighbours' Vulkan device has no compute queue");
  return queue;
}

static void
lock_queue (gpointer queue)
{
  library.queue_submit_lock (queue);
}

static void
unlock_queue (gpointer queue)
{
  library.queue_submit_unlock (queue);
}

NisVkDevice *
nis_vk_neighbour_join (GstElement *element, GError **error)
{
  static GOnce once = G_ONCE_INIT;
  const char *failure = g_once (&once, load_library, NULL);

  if (failure) {
    g_set_error (error, GST_LIBRARY_ERROR, GST_LIBRARY_ERROR_INIT,
        "memory:VulkanImage needs GStreamer's Vulkan library: %s", failure);
    return NULL;
  }

  GstVulkanQueue *queue = find_queue (element, error);

  if (!queue)
    return NULL;

  GstVulkanDevice *device = queue->device;

  write_context (
      element, GST_VULKAN_INSTANCE_CONTEXT_TYPE_STR, device->instance);
  write_context (element, GST_VULKAN_DEVICE_CONTEXT_TYPE_STR, device);
  write_context (element, GST_VULKAN_QUEUE_CONTEXT_TYPE_STR, queue);
  return nis_vk_device_borrow (
      (NisVkLoan){ queue, lock_queue, unlock_queue, gst_object_unref },
      device->instance->instance, library.device_get_physical_device (device),
      device->device, queue->family, queue->queue, error);
}

GstBufferPool *
nis_vk_neighbour_make_pool (const NisVkDevice *device)
{
  return library.image_buffer_pool_new (
      ((GstVulkanQueue *) device->loan.owner)->device);
}

static gboolean
check_image (const NisVkDevice *device, GstMemory *memory, NisShape shape,
    GError **error)
{
  if (!gst_memory_is_type (memory, GST_VULKAN_IMAGE_MEMORY_ALLOCATOR_NAME))
    return NIS_FAIL (error, STREAM, FORMAT,
        "The caps say memory:VulkanImage, but a buffer has %s",
        memory->allocator->mem_type);

  const GstVulkanImageMemory *image = (GstVulkanImageMemory *) memory;
  const VkExtent3D has = image->create_info.extent,
                   needs = nis_vk_image_describe (device, shape, 0).extent;

  if (image->device->device != device->handle)
    return NIS_FAIL (error, STREAM, FORMAT,
        "A Vulkan image is on another device than the neighbours share");
  return (has.width >= needs.width && has.height >= needs.height) ||
      NIS_FAIL (error, STREAM, FORMAT,
          "A Vulkan image has %ux%u pixels, but its plane needs %ux%u",
          has.width, has.height, needs.width, needs.height);
}

gboolean
nis_vk_neighbour_borrow (NisVkImage *image, NisVkImport **import,
    NisVkDevice *device, GstMemory *memory, NisShape shape,
    gboolean multiplanar, VkImageUsageFlags usage, GError **error)
{
  const GstVulkanImageMemory *theirs = (GstVulkanImageMemory *) memory;
  const VkImageUsageFlags copy = usage == VK_IMAGE_USAGE_SAMPLED_BIT
      ? VK_IMAGE_USAGE_TRANSFER_SRC_BIT
      : VK_IMAGE_USAGE_TRANSFER_DST_BIT;
  const NisVkImportKey key = { .usage = usage };

  if (!check_image (device, memory, shape, error))
    return FALSE;

  /* Its users do not all note their stage, so wait for any. */
  *image = (NisVkImage){ theirs->image,
    .use = NIS_VK_USE (UNDEFINED, ALL_COMMANDS, VK_ACCESS_MEMORY_WRITE_BIT) };
  image->use.layout = theirs->barrier.image_layout;
  if (multiplanar ||
      theirs->create_info.format != nis_vk_texel_format (shape.texel) ||
      !(theirs->usage & usage))
    return (theirs->usage & copy) ||
        NIS_FAIL (error, STREAM, FORMAT,
            "A Vulkan image was made for neither shaders nor copies");

  if (!(*import = nis_vk_import_find (memory, device, key))) {
    *import = nis_vk_import_new (device, key);
    (*import)->is_borrowed = TRUE;
    (*import)->image.handle = theirs->image;
    if (!nis_vk_image_add_view (&(*import)->image, device, shape.texel, error))
      return FALSE;
    nis_vk_import_keep (memory, *import);
  }
  image->view = (*import)->image.view;
  return TRUE;
}

void
nis_vk_neighbour_queue_up (GstMemory *memory, NisVkSubmission *submission)
{
#if GST_CHECK_VERSION(1, 24, 0)
  const GstVulkanBarrierMemoryInfo *state =
      &((GstVulkanImageMemory *) memory)->barrier.parent;

  if (state->semaphore)
    nis_vk_submission_add_timeline (
        submission, state->semaphore, state->semaphore_value);
#endif
}

void
nis_vk_neighbour_give_back (GstMemory *memory, const NisVkImage *image)
{
  GstVulkanBarrierImageInfo *state =
      &((GstVulkanImageMemory *) memory)->barrier;

  state->image_layout = image->use.layout;
  state->parent.pipeline_stages = image->use.stage;
  state->parent.access_flags = image->use.access;
#if GST_CHECK_VERSION(1, 24, 0)
  state->parent.semaphore_value += state->parent.semaphore != VK_NULL_HANDLE;
#endif
}
