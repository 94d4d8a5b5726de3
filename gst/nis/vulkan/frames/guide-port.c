/* SPDX-License-Identifier: MIT */

#include "vulkan/frames/guide-port.h"

#include <gst/allocators/gstdmabuf.h>

#include "core/picture/frame.h"
#include "video/debug.h"
#include "vulkan/frames/dmabuf.h"

/* Shaders read words. */
#define WORD sizeof (uint32_t)
#define GUIDE_ALIGNMENT 256

static NisShape
shape_of (const NisGuide *guide, const NisView *in)
{
  return (NisShape){ NIS_TEXEL_BYTE, in->width * nis_guide_pixel_bytes (guide),
    in->height };
}

/* Gives the import, and the bytes of it that hold the rows; or NULL. */
static NisVkImport *
import_rows (NisVkGuidePort *port, const GstNisGuideSource *source,
    ptrdiff_t stride, NisShape shape, VkBufferCopy *rows)
{
  GstMemory *memory = gst_buffer_peek_memory (source->buffer, 0);
  const VkDeviceSize last_row = (VkDeviceSize) ABS (stride) * (shape.rows - 1);

  if (gst_buffer_n_memory (source->buffer) > 1 ||
      !gst_is_dmabuf_memory (memory) || stride % (ptrdiff_t) WORD != 0)
    return NULL;
  *rows = (VkBufferCopy){ memory->offset + source->offset -
        (stride < 0 ? last_row : 0),
    0, last_row + shape.row_bytes };

  const NisVkImportKey key = { DRM_FORMAT_MOD_LINEAR, rows->srcOffset, shape,
    (int) ABS (stride) };
  NisVkImport *import =
      nis_vk_dmabuf_import_once (port->device, memory, key, NULL);

  if (!import->buffer.handle)
    g_clear_pointer (&import, nis_vk_import_unref);
  return import;
}

static gboolean
make_room (NisVkGuidePort *port, VkDeviceSize size, GError **error)
{
  const VkPhysicalDeviceProperties *properties = &port->device->properties;

  if (size <= port->size)
    return TRUE;
  if (size > MIN (properties->limits.maxStorageBufferRange, G_MAXINT32))
    return NIS_FAIL (error, LIBRARY, SETTINGS,
        "Guides of %" G_GUINT64_FORMAT " bytes are too large for %s",
        (guint64) size, properties->deviceName);

  port->size = 0;
  nis_vk_buffer_clear (&port->buffer, port->device);
  if (!nis_vk_buffer_init (&port->buffer, port->device, size,
          VK_BUFFER_USAGE_STORAGE_BUFFER_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT,
          NIS_VK_COHERENT, VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT, error))
    return FALSE;
  port->size = size;
  return TRUE;
}

/* Returns the end of the last. */
static VkDeviceSize
lay_out (NisVkGuidePort *port, const GstNisGuides *guides, const NisView *in,
    VkDeviceSize end)
{
  for (int i = 0; i < NIS_N_GUIDES; i++) {
    NisGuide *guide = &port->guides[i];
    VkBufferCopy *copy = &port->copies[i];

    *guide = guides->of[i];
    if (guide->channels == 0)
      continue;

    const NisShape shape = shape_of (guide, in);

    port->imports[i] =
        import_rows (port, &guides->sources[i], guide->stride, shape, copy);
    if (!port->imports[i]) {
      guide->stride = GST_ROUND_UP_4 (shape.row_bytes);
      copy->size = (VkDeviceSize) guide->stride * shape.rows;
    }
    copy->dstOffset = GST_ROUND_UP_N (end, (VkDeviceSize) GUIDE_ALIGNMENT);
    end = copy->dstOffset + copy->size + WORD;
  }
  return end;
}

gboolean
nis_vk_guide_port_attach (NisVkGuidePort *port, GstNisGuides *guides,
    const NisView *in, VkDeviceSize reserved, size_t *copied, GError **error)
{
  if (!make_room (port, lay_out (port, guides, in, reserved), error))
    return FALSE;

  for (int i = 0; i < NIS_N_GUIDES; i++) {
    NisGuide *guide = &port->guides[i];

    if (guide->channels == 0)
      continue;

    uint8_t *rows = (uint8_t *) port->buffer.data + port->copies[i].dstOffset;

    guide->data = rows - MIN (guide->stride, 0) * (in->height - 1);
    if (port->imports[i])
      continue;
    if (!gst_nis_guides_map (guides, i, error))
      return FALSE;
    *copied += nis_plane_copy ((NisPlane){ rows, guide->stride },
        (NisPlane){ (uint8_t *) guides->of[i].data, guides->of[i].stride },
        shape_of (guide, in));
  }
  return TRUE;
}

void
nis_vk_guide_port_record (const NisVkGuidePort *port, VkCommandBuffer commands)
{
  const NisVkApi *vk = &port->device->vk;
  const VkMemoryBarrier copied = { VK_STRUCTURE_TYPE_MEMORY_BARRIER, NULL,
    VK_ACCESS_TRANSFER_WRITE_BIT, VK_ACCESS_SHADER_READ_BIT };

  for (int i = 0; i < NIS_N_GUIDES; i++) {
    const VkBufferCopy *copy = &port->copies[i];

    if (!port->imports[i])
      continue;

    const NisVkHandover handover = { port->imports[i]->buffer.handle,
      copy->srcOffset, copy->size, VK_ACCESS_TRANSFER_READ_BIT };

    nis_vk_dmabuf_hand_over (port->device, commands, handover, TRUE);
    vk->CmdCopyBuffer (commands, handover.buffer, port->buffer.handle, 1, copy);
    nis_vk_dmabuf_hand_over (port->device, commands, handover, FALSE);
  }
  vk->CmdPipelineBarrier (commands, VK_PIPELINE_STAGE_TRANSFER_BIT,
      VK_PIPELINE_STAGE_COMPUTE_SHADER_BIT, 0, 1, &copied, 0, NULL, 0, NULL);
}

void
nis_vk_guide_port_detach (NisVkGuidePort *port)
{
  for (int i = 0; i < NIS_N_GUIDES; i++)
    g_clear_pointer (&port->imports[i], nis_vk_import_unref);
}

void
nis_vk_guide_port_clear (NisVkGuidePort *port)
{
  nis_vk_guide_port_detach (port);
  nis_vk_buffer_clear (&port->buffer, port->device);
  port->size = 0;
}
