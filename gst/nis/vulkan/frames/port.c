/* SPDX-License-Identifier: MIT */

#include "vulkan/frames/port.h"

#include <gst/allocators/gstdmabuf.h>

#include "video/debug.h"
#include "vulkan/frames/dmabuf.h"
#include "vulkan/frames/modifiers.h"
#include "vulkan/frames/neighbour.h"

static gboolean
is_input (const NisVkPort *port)
{
  return port->direction == GST_PAD_SINK;
}

static gboolean
is_direct (const NisVkRoute *route)
{
  return route->image && route->image->view;
}

/* From the first byte of its rows in a buffer to the last. */
static VkDeviceSize
span (const NisVkRoute *route)
{
  return (VkDeviceSize) route->stride * (route->shape.rows - 1) +
      route->shape.row_bytes;
}

gboolean
nis_vk_port_init (NisVkPort *port, NisVkDevice *device,
    GstPadDirection direction, const NisShape *shapes, GError **error)
{
  *port = (NisVkPort){ device, direction };
  for (int i = 0; i < NIS_MAX_PLANES && shapes[i].rows > 0; i++) {
    port->routes[port->n_planes++].shape = shapes[i];
    if (!nis_vk_image_check (
            device, shapes[i], nis_vk_shader_usage (port->direction), error))
      return FALSE;
  }
  return TRUE;
}

void
nis_vk_port_clear (NisVkPort *port)
{
  nis_vk_port_detach (port);
  for (int i = 0; i < port->n_planes; i++) {
    nis_vk_image_clear (&port->routes[i].own, port->device);
    nis_vk_buffer_clear (&port->routes[i].staging, port->device);
  }
  port->n_planes = 0;
}

/* NULL if the driver refuses, now or before. */
static NisVkImport *
import_dmabuf (NisVkPort *port, GstMemory *memory, NisVkImportKey key)
{
  g_autoptr (GError) refusal = NULL;
  NisVkImport *import =
      nis_vk_dmabuf_import_once (port->device, memory, key, &refusal);

  if (refusal && !(key.usage ? port->logged_image : port->logged_buffer)) {
    GST_WARNING ("An %s DMA-BUF does not import as %s: %s",
        is_input (port) ? "input" : "output",
        key.usage ? "an image for shaders, so it is copied"
                  : "a buffer, so the CPU copies it",
        refusal->message);
    *(key.usage ? &port->logged_image : &port->logged_buffer) = TRUE;
  }
  if (!import->image.handle && !import->buffer.handle)
    g_clear_pointer (&import, nis_vk_import_unref);
  return import;
}

static NisVkUse
foreign_use (const NisVkPort *port, VkPipelineStageFlags stage)
{
  return (NisVkUse){ VK_IMAGE_LAYOUT_GENERAL, stage, 0,
    nis_vk_dmabuf_owner (port->device) };
}

/* Leaves the route as NIS_PATH_COPY if the device cannot reach the memory. */
static void
route_to_memory (NisVkPort *port, int index, const GstNisFrame *frame)
{
  const GstNisPlane *plane = &frame->planes[index];
  const int texel_bytes = nis_texel_bytes (plane->shape.texel);
  NisVkRoute *route = &port->routes[index];
  const gboolean is_linear = frame->modifier == DRM_FORMAT_MOD_LINEAR;
  /* Where a tile lies depends on the whole plane, whatever part is shown. */
  const NisShape whole = { plane->shape.texel, plane->stride,
    MAX (plane->shape.rows, plane->whole_rows) };
  NisVkImportKey key = { frame->modifier, plane->offset,
    is_linear ? plane->shape : whole, plane->stride,
    nis_vk_shader_usage (port->direction) };

  /* Memory that is shared must not be written; mapping it makes a copy. */
  if (!plane->memory || plane->stride < 0 || plane->stride % texel_bytes ||
      plane->offset % texel_bytes ||
      (!is_input (port) &&
          (!gst_memory_is_writable (plane->memory) ||
              GST_MEMORY_IS_READONLY (plane->memory))))
    return;

  if (!gst_is_dmabuf_memory (plane->memory)) {
    route->import =
        nis_vk_import_find (plane->memory, port->device, (NisVkImportKey){ 0 });
  } else if (!(route->import = import_dmabuf (port, plane->memory, key))) {
    key.usage = is_linear ? 0 : nis_vk_copy_usage (port->direction);
    route->import = import_dmabuf (port, plane->memory, key);
  }
  if (!route->import)
    return;

  route->path = gst_is_dmabuf_memory (plane->memory) ? NIS_PATH_DMABUF
                                                     : NIS_PATH_HOST_POINTER;
  route->offset = plane->offset;
  route->stride = plane->stride;
  if (route->import->buffer.handle) {
    route->buffer = &route->import->buffer;
  } else {
    route->image = &port->images[index];
    *route->image = route->import->image;
    route->image->use = foreign_use (port, VK_PIPELINE_STAGE_TOP_OF_PIPE_BIT);
  }
}

static gboolean
route_to_neighbour (
    NisVkPort *port, int index, const GstNisFrame *frame, GError **error)
{
  const int n_images = (int) gst_buffer_n_memory (frame->buffer);
  const gboolean multiplanar = n_images < port->n_planes;
  NisVkRoute *route = &port->routes[index];

  if (multiplanar && n_images != 1) {
    return NIS_FAIL (error, STREAM, FORMAT,
        "The %s buffer has %d Vulkan images for %d planes",
        gst_nis_frame_role (frame), n_images, port->n_planes);
  }

  route->path = NIS_PATH_VULKAN_IMAGE;
  route->image = &port->images[multiplanar ? 0 : index];
  if (multiplanar)
    route->aspect = VK_IMAGE_ASPECT_PLANE_0_BIT << index;
  return (multiplanar && index > 0) ||
      nis_vk_neighbour_borrow (route->image, &route->import, port->device,
          gst_buffer_peek_memory (frame->buffer, index), route->shape,
          multiplanar, nis_vk_shader_usage (port->direction), error);
}

static gboolean
route_to_staging (const NisVkPort *port, NisVkRoute *route, GError **error)
{
  /* The CPU reads uncached memory very slowly. */
  if (!route->staging.data &&
      !nis_vk_buffer_init (&route->staging, port->device,
          (VkDeviceSize) route->shape.row_bytes * route->shape.rows,
          NIS_VK_TRANSFERS, 0, is_input (port) ? 0 : NIS_VK_CACHED, error)) {
    nis_vk_buffer_clear (&route->staging, port->device);
    return FALSE;
  }
  route->buffer = &route->staging;
  route->offset = 0;
  route->stride = route->shape.row_bytes;
  return TRUE;
}

static gboolean
ensure_own_image (const NisVkPort *port, NisVkRoute *route, GError **error)
{
  const VkImageUsageFlags copy = is_input (port)
      ? VK_IMAGE_USAGE_TRANSFER_DST_BIT
      : VK_IMAGE_USAGE_TRANSFER_SRC_BIT;

  if (route->own.view ||
      nis_vk_image_init (&route->own, port->device, route->shape,
          nis_vk_shader_usage (port->direction) | copy, error))
    return TRUE;
  nis_vk_image_clear (&route->own, port->device);
  return FALSE;
}

static gboolean
copy_staged_planes (
    NisVkPort *port, GstNisFrame *frame, size_t *copied, GError **error)
{
  if (nis_vk_port_get_path (port) != NIS_PATH_COPY)
    return TRUE;
  if (!gst_nis_frame_map (frame, error))
    return FALSE;

  for (int i = 0; i < port->n_planes; i++) {
    const NisVkRoute *route = &port->routes[i];
    const NisPlane staged = { route->staging.data, route->stride },
                   mapped = frame->pixels.planes[i];

    if (route->path == NIS_PATH_COPY)
      *copied += is_input (port)
          ? nis_plane_copy (staged, mapped, route->shape)
          : nis_plane_copy (mapped, staged, route->shape);
  }
  return TRUE;
}

gboolean
nis_vk_port_attach (
    NisVkPort *port, GstNisFrame *frame, size_t *copied, GError **error)
{
  for (int i = 0; i < port->n_planes; i++) {
    NisVkRoute *route = &port->routes[i];

    *route = (NisVkRoute){ route->shape, route->own, route->staging,
      NIS_PATH_COPY, .aspect = VK_IMAGE_ASPECT_COLOR_BIT };
    if (frame->stream->storage.memory != GST_NIS_MEMORY_VULKAN_IMAGE)
      route_to_memory (port, i, frame);
    else if (!route_to_neighbour (port, i, frame, error))
      return FALSE;

    if ((route->path == NIS_PATH_COPY &&
            !route_to_staging (port, route, error)) ||
        (!is_direct (route) && !ensure_own_image (port, route, error)))
      return FALSE;
  }
  if (is_input (port) && !copy_staged_planes (port, frame, copied, error))
    return FALSE;

  /* An output too, or the cache could later write over the device's work. */
  for (int i = 0; i < port->n_planes; i++) {
    const NisVkRoute *route = &port->routes[i];

    if (route->buffer &&
        !nis_vk_buffer_flush (
            route->buffer, port->device, route->offset, span (route), error))
      return FALSE;
  }
  return TRUE;
}

static void
record_image_copy (
    const NisVkPort *port, NisVkRoute *route, VkCommandBuffer commands)
{
  const VkImageSubresourceLayers own = { VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1 },
                                 outer = { route->aspect, 0, 0, 1 };
  const VkImageCopy region = {
    .srcSubresource = is_input (port) ? outer : own,
    .dstSubresource = is_input (port) ? own : outer,
    .extent = nis_vk_image_describe (port->device, route->shape, 0).extent,
  };
  NisVkImage *from = is_input (port) ? route->image : &route->own,
             *to = is_input (port) ? &route->own : route->image;

  nis_vk_image_use (from, port->device, commands, NIS_VK_COPIED_FROM);
  nis_vk_image_use (to, port->device, commands, NIS_VK_COPIED_TO);
  port->device->vk.CmdCopyImage (commands, from->handle, from->use.layout,
      to->handle, to->use.layout, 1, &region);
}

/* Takes a DMA-BUF from its other users, or else gives the buffer to them or to
 * the host: a fence alone does not make the device's writes visible. */
static void
record_handover (const NisVkPort *port, const NisVkRoute *route,
    VkCommandBuffer commands, gboolean takes)
{
  const NisVkHandover bytes = {
    route->buffer->handle, route->offset, span (route),
    is_input (port) ? VK_ACCESS_TRANSFER_READ_BIT : VK_ACCESS_TRANSFER_WRITE_BIT
  };
  const VkBufferMemoryBarrier to_host = {
    VK_STRUCTURE_TYPE_BUFFER_MEMORY_BARRIER, NULL, bytes.access,
    VK_ACCESS_HOST_READ_BIT, VK_QUEUE_FAMILY_IGNORED, VK_QUEUE_FAMILY_IGNORED,
    bytes.buffer, bytes.offset, bytes.size
  };

  if (route->path == NIS_PATH_DMABUF)
    nis_vk_dmabuf_hand_over (port->device, commands, bytes, takes);
  else if (!takes && !is_input (port))
    port->device->vk.CmdPipelineBarrier (commands,
        VK_PIPELINE_STAGE_TRANSFER_BIT, VK_PIPELINE_STAGE_HOST_BIT, 0, 0, NULL,
        1, &to_host, 0, NULL);
}

static void
record_buffer_copy (
    const NisVkPort *port, NisVkRoute *route, VkCommandBuffer commands)
{
  const NisVkApi *vk = &port->device->vk;
  const VkImageCreateInfo info =
      nis_vk_image_describe (port->device, route->shape, 0);
  const int texel_bytes = nis_texel_bytes (route->shape.texel);
  NisVkImage *own = &route->own;
  VkBufferImageCopy regions[NIS_VK_MAX_LAYERS];

  record_handover (port, route, commands, TRUE);
  nis_vk_image_use (own, port->device, commands,
      is_input (port) ? NIS_VK_COPIED_TO : NIS_VK_COPIED_FROM);
  for (uint32_t layer = 0; layer < info.arrayLayers; layer++) {
    const uint32_t folded = layer * info.extent.width;

    regions[layer] = (VkBufferImageCopy){
      .bufferOffset = route->offset + (VkDeviceSize) folded * texel_bytes,
      .bufferRowLength = route->stride / texel_bytes,
      .imageSubresource = { VK_IMAGE_ASPECT_COLOR_BIT, 0, layer, 1 },
      .imageExtent = { MIN (info.extent.width,
                           route->shape.row_bytes / texel_bytes - folded),
          info.extent.height, 1 },
    };
  }
  if (is_input (port))
    vk->CmdCopyBufferToImage (commands, route->buffer->handle, own->handle,
        own->use.layout, info.arrayLayers, regions);
  else
    vk->CmdCopyImageToBuffer (commands, own->handle, own->use.layout,
        route->buffer->handle, info.arrayLayers, regions);
  record_handover (port, route, commands, FALSE);
}

static void
record_copy (const NisVkPort *port, NisVkRoute *route, VkCommandBuffer commands)
{
  if (!route->image)
    record_buffer_copy (port, route, commands);
  else if (!is_direct (route))
    record_image_copy (port, route, commands);
}

/* Whether plane @index is the first in a neighbour's image. */
static gboolean
has_own_neighbour (const NisVkPort *port, int index)
{
  return port->routes[index].path == NIS_PATH_VULKAN_IMAGE &&
      port->routes[index].image == &port->images[index];
}

void
nis_vk_port_record_begin (NisVkPort *port, const GstNisFrame *frame,
    NisVkSubmission *submission, NisVkImage **planes)
{
  for (int i = 0; i < port->n_planes; i++) {
    NisVkRoute *route = &port->routes[i];

    route->own.use = NIS_VK_UNUSED;
    planes[i] = is_direct (route) ? route->image : &route->own;
    if (has_own_neighbour (port, i))
      nis_vk_neighbour_queue_up (
          gst_buffer_peek_memory (frame->buffer, i), submission);
    if (is_input (port))
      record_copy (port, route, submission->commands);
  }
}

void
nis_vk_port_record_end (NisVkPort *port, VkCommandBuffer commands)
{
  for (int i = 0; i < port->n_planes; i++) {
    NisVkRoute *route = &port->routes[i];

    if (!is_input (port))
      record_copy (port, route, commands);
    if (route->image && route->path == NIS_PATH_DMABUF)
      nis_vk_image_use (route->image, port->device, commands,
          foreign_use (port, VK_PIPELINE_STAGE_BOTTOM_OF_PIPE_BIT));
  }
}

gboolean
nis_vk_port_finish (
    NisVkPort *port, GstNisFrame *frame, size_t *copied, GError **error)
{
  for (int i = 0; i < port->n_planes; i++) {
    const NisVkRoute *route = &port->routes[i];

    if (has_own_neighbour (port, i))
      nis_vk_neighbour_give_back (
          gst_buffer_peek_memory (frame->buffer, i), &port->images[i]);
    if (!is_input (port) && route->buffer &&
        !nis_vk_buffer_invalidate (
            route->buffer, port->device, route->offset, span (route), error))
      return FALSE;
  }
  return is_input (port) || copy_staged_planes (port, frame, copied, error);
}

void
nis_vk_port_detach (NisVkPort *port)
{
  for (int i = 0; i < port->n_planes; i++)
    g_clear_pointer (&port->routes[i].import, nis_vk_import_unref);
}

NisPath
nis_vk_port_get_path (const NisVkPort *port)
{
  NisPath path = port->routes[0].path;

  for (int i = 1; i < port->n_planes; i++)
    path = MIN (path, port->routes[i].path);
  return path;
}

size_t
nis_vk_port_count_memory (const NisVkPort *port)
{
  size_t bytes = 0;

  for (int i = 0; i < port->n_planes; i++)
    bytes += port->routes[i].own.allocated + port->routes[i].staging.allocated;
  return bytes;
}
