/* SPDX-License-Identifier: MIT */

/* The way in for a frame's guides. A shader is promised only four buffers, so
 * they all go into one: a DMA-BUF by the device, and the rest by the CPU. */

#pragma once

#include "video/guides.h"
#include "vulkan/frames/import.h"

typedef struct {
  NisVkDevice *device;
  /* Mapped, and grows as needed. */
  NisVkBuffer buffer;
  VkDeviceSize size;

  /* The rest is for one frame. The guides are as they lie in the buffer. */
  NisGuide guides[NIS_N_GUIDES];
  NisVkImport *imports[NIS_N_GUIDES];
  VkBufferCopy copies[NIS_N_GUIDES];
} NisVkGuidePort;

/* For each frame, in this order; a failure skips to the last. The first leaves
 * the buffer's first @reserved bytes alone, and adds to *@copied. */
gboolean nis_vk_guide_port_attach (NisVkGuidePort *port, GstNisGuides *guides,
    const NisView *in, VkDeviceSize reserved, size_t *copied, GError **error);
void nis_vk_guide_port_record (
    const NisVkGuidePort *port, VkCommandBuffer commands);
void nis_vk_guide_port_detach (NisVkGuidePort *port);

void nis_vk_guide_port_clear (NisVkGuidePort *port);
