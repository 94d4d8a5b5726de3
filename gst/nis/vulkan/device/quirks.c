/* SPDX-License-Identifier: MIT */

#include "vulkan/device/quirks.h"

#include <dlfcn.h>

enum {
  VENDOR_AMD = 0x1002,
  VENDOR_NVIDIA = 0x10de,
  VENDOR_ARM = 0x13b5,
  VENDOR_BROADCOM = 0x14e4,
  VENDOR_GOOGLE = 0x1ae0,
  VENDOR_QUALCOMM = 0x5143,
  VENDOR_INTEL = 0x8086,
};

/* Newer than the oldest headers that will do. */
#define DRIVER_NVK 24

/* The NIS SDK advises 256 invocations for AMD and Intel, and 128 for NVIDIA.
 * 128 is also the most that Vulkan promises of anyone else. */
#define WIDE_GROUP .group_width = 32, .group_height = 8, .rows_each = 4
#define USUAL_GROUP .group_width = 32, .group_height = 4, .rows_each = 8

/* The first row that matches counts, and 0 matches anything. Too strict an
 * alignment costs only a copy by the GPU. */
static const struct {
  uint32_t vendor, driver, before_version;
  NisVkQuirks quirks;
} table[] = {
  /* Its descriptors hold addresses and linear pitches in units of 256 bytes. */
  { VENDOR_AMD, .quirks = { 256, 256, WIDE_GROUP } },
  /* Linear surfaces need only whole texels. */
  { VENDOR_INTEL, .quirks = { 1, 1, WIDE_GROUP } },
  /* NVK refuses nothing. 25.0 rounds the pitch up to 32 bytes and drops the
   * offset; 26.1 keeps the offset, and aborts on such a pitch. */
  { VENDOR_NVIDIA, DRIVER_NVK, VK_MAKE_API_VERSION (0, 26, 1, 0),
      { 32, 32, .ignores_offsets = TRUE, USUAL_GROUP } },
  { VENDOR_NVIDIA, DRIVER_NVK, .quirks = { 32, 32, USUAL_GROUP } },
  /* A texture's address must be a multiple of 64. V3D has no scalar registers,
   * and runs four threads of the scaler only if each makes a single pixel.
   * Unrolled loops make it spill. */
  { VENDOR_BROADCOM,
      .quirks = { 1, 64, .keeps_loops = TRUE, .group_width = 16,
          .group_height = 16, .rows_each = 1 } },
  /* Turnip wants 16 pixels of up to 8 bytes in a pitch, and takes any offset
   * though its descriptors drop the low six bits. Its only tiles are
   * compressed, and luma is compressed in a way of its own. Unrolled networks
   * spill. */
  { VENDOR_QUALCOMM,
      .quirks = { 128, 64, .tiles_whole_frames = TRUE, .keeps_loops = TRUE,
          USUAL_GROUP } },
  /* PanVK finds a misaligned plane, logs it, and makes the image anyway. */
  { VENDOR_ARM, .quirks = { 64, 64, USUAL_GROUP } },
  /* Lavapipe is software, and reads from any address. 25.0 applies an offset
   * only when it binds the memory. It takes minutes to compile unrolled loads.
   */
  { VK_VENDOR_ID_MESA,
      .quirks = { 1, 1, .hides_offsets = TRUE, .keeps_loops = TRUE,
          USUAL_GROUP } },
  /* SwiftShader is software too, and unrolled networks overflow its stack. */
  { VENDOR_GOOGLE, .quirks = { 256, 256, .keeps_loops = TRUE, USUAL_GROUP } },
  /* The strictest of the above. */
  { .quirks = { 256, 256, USUAL_GROUP } },
};

const NisVkQuirks *
nis_vk_quirks_find (const VkPhysicalDeviceProperties *device, VkDriverId driver)
{
  size_t row = 0;

  while ((table[row].vendor && table[row].vendor != device->vendorID) ||
      (table[row].driver && table[row].driver != driver) ||
      (table[row].before_version &&
          table[row].before_version <= device->driverVersion))
    row++;
  return &table[row].quirks;
}

/* The loader unloads the drivers with the last instance. NVIDIA's takes more
 * static TLS each time that it comes back, and after about 30 times there is
 * none left. Its manifest names one of these two. */
void
nis_vk_quirks_keep_drivers_loaded (void)
{
  static const char *const libraries[] = { "libGLX_nvidia.so.0",
    "libEGL_nvidia.so.0" };

  for (size_t i = 0; i < sizeof libraries / sizeof *libraries; i++) {
    void *library =
        dlopen (libraries[i], RTLD_LAZY | RTLD_NOLOAD | RTLD_NODELETE);

    if (library)
      dlclose (library);
  }
}
