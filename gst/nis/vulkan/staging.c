/* SPDX-License-Identifier: MIT */

#include "vulkan/staging.h"

gboolean
nis_vk_staging_init (NisVkStaging *staging, const NisVkDevice *device,
    NisVkDirection direction, VkExtent2D extent, int channels, GError **error)
{
  const gboolean upload = direction == NIS_VK_UPLOAD;
  /* An output is a transfer's destination when its borders are cleared. */
  const VkImageUsageFlags usage = VK_IMAGE_USAGE_TRANSFER_DST_BIT |
      (upload ? VK_IMAGE_USAGE_SAMPLED_BIT
              : VK_IMAGE_USAGE_STORAGE_BIT | VK_IMAGE_USAGE_TRANSFER_SRC_BIT);

  /* The CPU reads uncached memory very slowly. */
  return nis_vk_image_init (
             &staging->image, device, extent, channels, usage, error) &&
      nis_vk_buffer_init (&staging->buffer, device,
          (VkDeviceSize) extent.width * extent.height * channels,
          upload ? VK_BUFFER_USAGE_TRANSFER_SRC_BIT
                 : VK_BUFFER_USAGE_TRANSFER_DST_BIT,
          upload ? 0 : VK_MEMORY_PROPERTY_HOST_CACHED_BIT, error);
}

void
nis_vk_staging_clear (NisVkStaging *staging, const NisVkDevice *device)
{
  nis_vk_buffer_clear (&staging->buffer, device);
  nis_vk_image_clear (&staging->image, device);
}

static NisPlane
packed_plane (const NisVkStaging *staging)
{
  return (NisPlane){ staging->buffer.data,
    (ptrdiff_t) staging->image.extent.width * staging->image.channels };
}

static size_t
copy_plane (const NisVkStaging *staging, NisPlane to, NisPlane from)
{
  const size_t row_bytes = packed_plane (staging).stride;

  nis_plane_copy (to, from, row_bytes, (int) staging->image.extent.height);
  return row_bytes * staging->image.extent.height;
}

size_t
nis_vk_staging_write (const NisVkStaging *staging, NisPlane from)
{
  return copy_plane (staging, packed_plane (staging), from);
}

size_t
nis_vk_staging_read (const NisVkStaging *staging, NisPlane to)
{
  return copy_plane (staging, to, packed_plane (staging));
}

static VkBufferImageCopy
whole_plane (const NisVkImage *image)
{
  return (VkBufferImageCopy){
    .imageSubresource = { VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1 },
    .imageExtent = { image->extent.width, image->extent.height, 1 },
  };
}

void
nis_vk_staging_record_upload (
    NisVkStaging *staging, const NisVkDevice *device, VkCommandBuffer commands)
{
  NisVkImage *image = &staging->image;
  const VkBufferImageCopy region = whole_plane (image);

  nis_vk_image_discard (image);
  nis_vk_image_use (image, device, commands,
      VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL, VK_PIPELINE_STAGE_TRANSFER_BIT,
      VK_ACCESS_TRANSFER_WRITE_BIT);
  device->vk.CmdCopyBufferToImage (commands, staging->buffer.handle,
      image->handle, image->layout, 1, &region);
}

void
nis_vk_staging_record_download (
    NisVkStaging *staging, const NisVkDevice *device, VkCommandBuffer commands)
{
  NisVkImage *image = &staging->image;
  const VkBufferImageCopy region = whole_plane (image);
  /* A fence alone does not make the device's writes visible to the host. */
  const VkMemoryBarrier to_host = {
    .sType = VK_STRUCTURE_TYPE_MEMORY_BARRIER,
    .srcAccessMask = VK_ACCESS_TRANSFER_WRITE_BIT,
    .dstAccessMask = VK_ACCESS_HOST_READ_BIT,
  };

  nis_vk_image_use (image, device, commands,
      VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL, VK_PIPELINE_STAGE_TRANSFER_BIT,
      VK_ACCESS_TRANSFER_READ_BIT);
  device->vk.CmdCopyImageToBuffer (commands, image->handle, image->layout,
      staging->buffer.handle, 1, &region);
  device->vk.CmdPipelineBarrier (commands, VK_PIPELINE_STAGE_TRANSFER_BIT,
      VK_PIPELINE_STAGE_HOST_BIT, 0, 1, &to_host, 0, NULL, 0, NULL);
}
