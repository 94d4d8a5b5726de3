/* SPDX-License-Identifier: MIT */

#include "vulkan/frames/dmabuf.h"

#include <errno.h>
#include <fcntl.h>
#include <gst/allocators/gstdmabuf.h>
#include <sys/stat.h>
#include <unistd.h>

#include "video/debug.h"
#include "vulkan/frames/modifiers.h"

/* No GPU's tiles start within a page. */
#define TILE_BYTES 4096

#define REFUSE(error, ...) NIS_FAIL (error, LIBRARY, FAILED, __VA_ARGS__)

static const VkExternalMemoryBufferCreateInfo external_buffer = {
  .sType = VK_STRUCTURE_TYPE_EXTERNAL_MEMORY_BUFFER_CREATE_INFO,
  .handleTypes = NIS_VK_DMA_BUF_HANDLE,
};

uint32_t
nis_vk_dmabuf_owner (const NisVkDevice *device)
{
  return device->has[NIS_VK_FOREIGN_QUEUE] ? VK_QUEUE_FAMILY_FOREIGN_EXT
                                           : VK_QUEUE_FAMILY_EXTERNAL;
}

void
nis_vk_dmabuf_hand_over (const NisVkDevice *device, VkCommandBuffer commands,
    NisVkHandover bytes, gboolean takes)
{
  const uint32_t ours = device->queue_family,
                 theirs = nis_vk_dmabuf_owner (device);
  const VkBufferMemoryBarrier barrier = {
    .sType = VK_STRUCTURE_TYPE_BUFFER_MEMORY_BARRIER,
    .srcAccessMask = takes ? 0 : bytes.access,
    .dstAccessMask = takes ? bytes.access : 0,
    .srcQueueFamilyIndex = takes ? theirs : ours,
    .dstQueueFamilyIndex = takes ? ours : theirs,
    .buffer = bytes.buffer,
    .offset = bytes.offset,
    .size = bytes.size,
  };

  device->vk.CmdPipelineBarrier (commands,
      takes ? VK_PIPELINE_STAGE_TOP_OF_PIPE_BIT
            : VK_PIPELINE_STAGE_TRANSFER_BIT,
      takes ? VK_PIPELINE_STAGE_TRANSFER_BIT
            : VK_PIPELINE_STAGE_BOTTOM_OF_PIPE_BIT,
      0, 0, NULL, 1, &barrier, 0, NULL);
}

/* A failed import leaves the fd with us, but lavapipe closes it all the same;
 * and by now its number may be another thread's. */
static void
close_if_still_ours (int copy, int original)
{
  struct stat a, b;

  if (fstat (copy, &a) == 0 && fstat (original, &b) == 0 &&
      a.st_dev == b.st_dev && a.st_ino == b.st_ino)
    close (copy);
}

static gboolean
import_memory (const NisVkDevice *device, int fd,
    VkMemoryRequirements requirements,
    const VkMemoryDedicatedAllocateInfo *dedicated, VkDeviceMemory *memory,
    GError **error)
{
  VkMemoryFdPropertiesKHR properties = {
    .sType = VK_STRUCTURE_TYPE_MEMORY_FD_PROPERTIES_KHR
  };
  const gint64 size = lseek (fd, 0, SEEK_END);

  if (size < (gint64) requirements.size)
    return REFUSE (error,
        "it has %" G_GINT64_FORMAT
        " bytes, and the driver wants %" G_GUINT64_FORMAT,
        size, (guint64) requirements.size);
  NIS_VK_TRY (&device->vk, GetMemoryFdPropertiesKHR, device->handle,
      NIS_VK_DMA_BUF_HANDLE, fd, &properties);

  /* One type only, since a second try would need another fd. */
  const int type = g_bit_nth_lsf (
      requirements.memoryTypeBits & properties.memoryTypeBits, -1);

  if (type < 0)
    return REFUSE (error, "no type of the device's memory suits it");

  const VkImportMemoryFdInfoKHR import = {
    VK_STRUCTURE_TYPE_IMPORT_MEMORY_FD_INFO_KHR, dedicated,
    NIS_VK_DMA_BUF_HANDLE, fcntl (fd, F_DUPFD_CLOEXEC, 0)
  };

  if (import.fd < 0)
    return REFUSE (
        error, "its fd cannot be duplicated: %s", g_strerror (errno));
  requirements.memoryTypeBits = 1u << type;
  if (nis_vk_memory_allocate (device,
          &(NisVkMemoryNeeds){ requirements, .next = &import }, memory, NULL,
          error))
    return TRUE;
  close_if_still_ours (import.fd, fd);
  return FALSE;
}

/* With the layout of @key if it has a stride, and else with the driver's own.
 */
static gboolean
create_image (NisVkImage *image, const NisVkDevice *device,
    const NisVkImportKey *key, NisVkPlaneLayout *made, GError **error)
{
  const VkImageDrmFormatModifierExplicitCreateInfoEXT given = {
    VK_STRUCTURE_TYPE_IMAGE_DRM_FORMAT_MODIFIER_EXPLICIT_CREATE_INFO_EXT, NULL,
    key->modifier, 1,
    &(VkSubresourceLayout){ key->offset, .rowPitch = key->stride }
  };
  const VkImageDrmFormatModifierListCreateInfoEXT any = {
    VK_STRUCTURE_TYPE_IMAGE_DRM_FORMAT_MODIFIER_LIST_CREATE_INFO_EXT, NULL, 1,
    &key->modifier
  };
  const VkExternalMemoryImageCreateInfo external = {
    VK_STRUCTURE_TYPE_EXTERNAL_MEMORY_IMAGE_CREATE_INFO,
    key->stride ? (const void *) &given : &any, NIS_VK_DMA_BUF_HANDLE
  };
  VkImageCreateInfo info = nis_vk_image_describe (
      device, key->shape, (VkImageUsageFlags) key->usage);

  if (!nis_vk_can_import_image (device, key->shape, key->modifier, info.usage))
    return REFUSE (error,
        "the device has no such image with modifier 0x%" G_GINT64_MODIFIER "x",
        key->modifier);

  info.pNext = &external;
  info.tiling = VK_IMAGE_TILING_DRM_FORMAT_MODIFIER_EXT;
  NIS_VK_CREATE (device, Image, &info, &image->handle);
  device->vk.GetImageMemoryRequirements (
      device->handle, image->handle, &made->memory);
  device->vk.GetImageSubresourceLayout (device->handle, image->handle,
      &(VkImageSubresource){ VK_IMAGE_ASPECT_MEMORY_PLANE_0_BIT_EXT },
      &made->rows);
  return TRUE;
}

gboolean
nis_vk_dmabuf_measure (const NisVkDevice *device, NisVkImportKey key,
    NisVkPlaneLayout *layout, GError **error)
{
  NisVkImage image = { 0 };

  key.offset = key.stride = 0;

  const gboolean made = create_image (&image, device, &key, layout, error);

  nis_vk_image_clear (&image, device);
  return made;
}

/* Given a layout that it cannot have, a driver may abort, or use another. */
static gboolean
check_layout (
    const NisVkDevice *device, const NisVkImportKey *key, GError **error)
{
  const NisVkQuirks *quirks = device->quirks;
  const gboolean is_linear = key->modifier == DRM_FORMAT_MOD_LINEAR;
  NisVkPlaneLayout own;

  if (key->offset % (is_linear ? quirks->offset : TILE_BYTES) != 0 ||
      (key->offset > 0 && quirks->ignores_offsets))
    return REFUSE (error,
        "the driver has no image at an offset of %" G_GUINT64_FORMAT,
        key->offset);
  if (!is_linear && !nis_vk_dmabuf_measure (device, *key, &own, error))
    return FALSE;
  return (is_linear ? key->stride % quirks->pitch == 0
                    : own.rows.rowPitch == (VkDeviceSize) key->stride) ||
      REFUSE (
          error, "the driver has no image with a stride of %d", key->stride);
}

static gboolean
import_image (NisVkImage *image, const NisVkDevice *device,
    const NisVkImportKey *key, int fd, GError **error)
{
  NisVkPlaneLayout made;

  if (!check_layout (device, key, error) ||
      !create_image (image, device, key, &made, error))
    return FALSE;
  if ((made.rows.offset != key->offset && !device->quirks->hides_offsets) ||
      made.rows.rowPitch != (VkDeviceSize) key->stride)
    return REFUSE (error,
        "the driver made its offset %" G_GUINT64_FORMAT
        " and its stride %" G_GUINT64_FORMAT,
        (guint64) made.rows.offset, (guint64) made.rows.rowPitch);

  const VkMemoryDedicatedAllocateInfo dedicated = {
    VK_STRUCTURE_TYPE_MEMORY_DEDICATED_ALLOCATE_INFO, NULL, image->handle
  };

  if (!import_memory (
          device, fd, made.memory, &dedicated, &image->memory, error))
    return FALSE;
  NIS_VK_TRY (&device->vk, BindImageMemory, device->handle, image->handle,
      image->memory, 0);
  return !(key->usage &
             (VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_STORAGE_BIT)) ||
      nis_vk_image_add_view (image, device, key->shape.texel, error);
}

/* No larger than it must be: V3DV wants 64 bytes of memory beyond a buffer. */
static gboolean
import_buffer (NisVkBuffer *buffer, const NisVkDevice *device,
    const NisVkImportKey *key, int fd, GError **error)
{
  const VkDeviceSize end = key->offset +
      (VkDeviceSize) key->stride * (key->shape.rows - 1) + key->shape.row_bytes;
  VkMemoryRequirements requirements;

  if (!nis_vk_can_share_buffer (
          device, VK_EXTERNAL_MEMORY_FEATURE_IMPORTABLE_BIT))
    return REFUSE (error, "the device imports no buffers");
  if (!nis_vk_buffer_create (buffer, device, end, NIS_VK_TRANSFERS,
          &external_buffer, &requirements, error))
    return FALSE;

  const VkMemoryDedicatedAllocateInfo dedicated = {
    .sType = VK_STRUCTURE_TYPE_MEMORY_DEDICATED_ALLOCATE_INFO,
    .buffer = buffer->handle
  };

  if (!import_memory (
          device, fd, requirements, &dedicated, &buffer->memory, error))
    return FALSE;
  NIS_VK_TRY (&device->vk, BindBufferMemory, device->handle, buffer->handle,
      buffer->memory, 0);
  return TRUE;
}

static gboolean
fill_import (NisVkImport *import, int fd, GError **error)
{
  if (import->key.usage ? import_image (&import->image, import->device,
                              &import->key, fd, error)
                        : import_buffer (&import->buffer, import->device,
                              &import->key, fd, error))
    return TRUE;
  nis_vk_image_clear (&import->image, import->device);
  nis_vk_buffer_clear (&import->buffer, import->device);
  return FALSE;
}

NisVkImport *
nis_vk_dmabuf_import_once (NisVkDevice *device, GstMemory *memory,
    NisVkImportKey key, GError **refusal)
{
  NisVkImport *import = nis_vk_import_find (memory, device, key);

  if (!import) {
    import = nis_vk_import_new (device, key);
    fill_import (import, gst_dmabuf_memory_get_fd (memory), refusal);
    nis_vk_import_keep (memory, import);
  }
  return import;
}

static gboolean
export_memory (const NisVkDevice *device, NisVkMemoryNeeds needs,
    const VkMemoryDedicatedAllocateInfo *dedicated, VkDeviceMemory *memory,
    int *fd, GError **error)
{
  const VkExportMemoryAllocateInfo export = {
    VK_STRUCTURE_TYPE_EXPORT_MEMORY_ALLOCATE_INFO, dedicated,
    NIS_VK_DMA_BUF_HANDLE
  };

  needs.preferred = VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT;
  needs.next = &export;
  if (!nis_vk_memory_allocate (device, &needs, memory, NULL, error))
    return FALSE;

  const VkMemoryGetFdInfoKHR info = { VK_STRUCTURE_TYPE_MEMORY_GET_FD_INFO_KHR,
    NULL, *memory, NIS_VK_DMA_BUF_HANDLE };

  NIS_VK_TRY (&device->vk, GetMemoryFdKHR, device->handle, &info, fd);
  return TRUE;
}

gboolean
nis_vk_dmabuf_allocate (
    const NisVkDevice *device, gsize size, int *fd, GError **error)
{
  /* A consumer may map it, and so must we if the device fails. */
  NisVkMemoryNeeds needs = { .required = NIS_VK_VISIBLE };
  NisVkBuffer buffer = { 0 };
  const gboolean exported =
      nis_vk_buffer_create (&buffer, device, size, NIS_VK_TRANSFERS,
          &external_buffer, &needs.requirements, error) &&
      export_memory (device, needs,
          &(VkMemoryDedicatedAllocateInfo){
              VK_STRUCTURE_TYPE_MEMORY_DEDICATED_ALLOCATE_INFO,
              .buffer = buffer.handle },
          &buffer.memory, fd, error);

  nis_vk_buffer_clear (&buffer, device);
  return exported;
}

gboolean
nis_vk_dmabuf_allocate_tiles (const NisVkDevice *device,
    const NisVkImportKey *key, int *fd, GError **error)
{
  NisVkImage image = { 0 };
  NisVkPlaneLayout made;
  const gboolean exported = create_image (&image, device, key, &made, error) &&
      export_memory (device, (NisVkMemoryNeeds){ made.memory },
          &(VkMemoryDedicatedAllocateInfo){
              VK_STRUCTURE_TYPE_MEMORY_DEDICATED_ALLOCATE_INFO,
              .image = image.handle },
          &image.memory, fd, error);

  nis_vk_image_clear (&image, device);
  return exported;
}
