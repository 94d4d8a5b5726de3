/* SPDX-License-Identifier: MIT */

/* What is known of each driver that Vulkan does not tell. */

#pragma once

#include "vulkan/device/api.h"

typedef struct {
  /* An image over linear memory needs multiples of these, in bytes. */
  uint32_t pitch, offset;
  /* Every imported image starts at its DMA-BUF's first byte. */
  gboolean ignores_offsets;
  /* It keeps an offset, but says that it is 0. */
  gboolean hides_offsets;
  /* A tiled frame of several planes is not as many tiled images. */
  gboolean tiles_whole_frames;
  /* The long loops of the networks, the denoiser and the reconstruction are
   * better not unrolled. */
  gboolean keeps_loops;
  /* The invocations across and down a work group, and the most rows of output
   * that each makes. */
  uint32_t group_width, group_height, rows_each;
} NisVkQuirks;

/* @driver is 0 if it is not known. */
const NisVkQuirks *nis_vk_quirks_find (
    const VkPhysicalDeviceProperties *device, VkDriverId driver);

/* Call it while an instance exists, whichever device is then used. */
void nis_vk_quirks_keep_drivers_loaded (void);
