/* SPDX-License-Identifier: MIT */

/* Takes the place of neighbour.c in a build without GStreamer's Vulkan library.
 * No caps then lead to a device being joined. */

#include "vulkan/frames/neighbour.h"

gboolean
nis_vk_neighbour_is_built (void)
{
  return FALSE;
}

NisVkDevice *
nis_vk_neighbour_join (GstElement *element, GError **error)
{
  g_assert_not_reached ();
}

GstBufferPool *
nis_vk_neighbour_make_pool (const NisVkDevice *device)
{
  g_assert_not_reached ();
}

gboolean
nis_vk_neighbour_borrow (NisVkImage *image, NisVkImport **import,
    NisVkDevice *device, GstMemory *memory, NisShape shape,
    gboolean multiplanar, VkImageUsageFlags usage, GError **error)
{
  g_assert_not_reached ();
}

void
nis_vk_neighbour_queue_up (GstMemory *memory, NisVkSubmission *submission)
{
  g_assert_not_reached ();
}

void
nis_vk_neighbour_give_back (GstMemory *memory, const NisVkImage *image)
{
  g_assert_not_reached ();
}
