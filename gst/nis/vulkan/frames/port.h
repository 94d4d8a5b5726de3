/* SPDX-License-Identifier: MIT */

/* The way in or out for the planes of a frame. For each plane it takes the most
 * direct one that works: the frame's own image; a copy by the device, from or
 * to that image or a buffer over the frame's memory; a copy by the CPU. */

#pragma once

#include "video/backend.h"
#include "vulkan/device/submission.h"
#include "vulkan/frames/import.h"

typedef struct {
  NisShape shape;
  /* Made when first needed. */
  NisVkImage own;
  NisVkBuffer staging;

  /* The rest is for one frame. */
  NisPath path;
  NisVkImport *import;
  /* The frame's side is an image, or else these rows of a buffer. */
  NisVkImage *image;
  VkImageAspectFlags aspect;
  const NisVkBuffer *buffer;
  VkDeviceSize offset;
  int stride;
} NisVkRoute;

typedef struct {
  NisVkDevice *device;
  GstPadDirection direction;
  int n_planes;
  NisVkRoute routes[NIS_MAX_PLANES];
  /* The frame's images, borrowed. Planes may share one. */
  NisVkImage images[NIS_MAX_PLANES];
  /* The kinds of refused import that have been logged. */
  gboolean logged_image, logged_buffer;
} NisVkPort;

/* @shapes has NIS_MAX_PLANES entries. The port borrows @device. */
gboolean nis_vk_port_init (NisVkPort *port, NisVkDevice *device,
    GstPadDirection direction, const NisShape *shapes, GError **error);
void nis_vk_port_clear (NisVkPort *port);

/* For each frame, in this order; a failure skips to nis_vk_port_detach(). The
 * two that may copy add the bytes to *@copied. */
gboolean nis_vk_port_attach (
    NisVkPort *port, GstNisFrame *frame, size_t *copied, GError **error);
/* Sets in @planes the images that the shaders are to use. */
void nis_vk_port_record_begin (NisVkPort *port, const GstNisFrame *frame,
    NisVkSubmission *submission, NisVkImage **planes);
void nis_vk_port_record_end (NisVkPort *port, VkCommandBuffer commands);
/* Once the device has finished. */
gboolean nis_vk_port_finish (
    NisVkPort *port, GstNisFrame *frame, size_t *copied, GError **error);
void nis_vk_port_detach (NisVkPort *port);

/* The least direct way of any plane of the latest frame. */
NisPath nis_vk_port_get_path (const NisVkPort *port);
size_t nis_vk_port_count_memory (const NisVkPort *port);
