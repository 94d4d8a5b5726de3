/* SPDX-License-Identifier: MIT */

/* GStreamer's Vulkan library, as a source of a device and of images. It is
 * opened when first needed, since it would bring the Vulkan loader with it. */

#pragma once

#include "vulkan/device/submission.h"
#include "vulkan/frames/import.h"

gboolean nis_vk_neighbour_is_built (void);

/* The device and queue of the elements around @element, or of the application,
 * or else new ones. They are left as contexts of @element. */
NisVkDevice *nis_vk_neighbour_join (GstElement *element, GError **error);

/* The rest needs a device that was joined. */

GstBufferPool *nis_vk_neighbour_make_pool (const NisVkDevice *device);

/* Borrows the image of @memory in its present state, with a view if shaders
 * can use it for @usage. It must cover @shape, unless it is @multiplanar. */
gboolean nis_vk_neighbour_borrow (NisVkImage *image, NisVkImport **import,
    NisVkDevice *device, GstMemory *memory, NisShape shape,
    gboolean multiplanar, VkImageUsageFlags usage, GError **error);
/* Has @submission take its turn among the image's users. */
void nis_vk_neighbour_queue_up (GstMemory *memory, NisVkSubmission *submission);
/* Tells the next user of @memory what a submission has done with it. */
void nis_vk_neighbour_give_back (GstMemory *memory, const NisVkImage *image);
