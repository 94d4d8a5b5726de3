/* SPDX-License-Identifier: MIT */

#include "support/dmabuf.h"

#include <drm.h>
#include <fcntl.h>
#include <linux/dma-heap.h>
#include <linux/udmabuf.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <unistd.h>

#include "support/suite.h"

#define UDMABUF "/dev/udmabuf"
#define HEAP "/dev/dma_heap/system"
#define SPARE 8192

/* The ioctls of the kernel's vgem driver, whose header Debian does not ship. */
typedef struct {
  guint32 handle, flags, fence, padding;
} VgemAttach;

typedef struct {
  guint32 fence, flags;
} VgemSignal;

#define VGEM_ATTACH DRM_IOWR (DRM_COMMAND_BASE + 1, VgemAttach)
#define VGEM_SIGNAL DRM_IOW (DRM_COMMAND_BASE + 2, VgemSignal)
#define VGEM_WRITE 1

void
dmabuf_need_allocators (void)
{
  if (access (UDMABUF, R_OK | W_OK) != 0 || access (HEAP, R_OK) != 0)
    suite_skip ("no access to " UDMABUF " and " HEAP);
}

static GstMemory *
wrap (int fd, gsize size)
{
  g_autoptr (GstAllocator) allocator = gst_dmabuf_allocator_new ();

  g_assert_cmpint (fd, >=, 0);
  return gst_dmabuf_allocator_alloc (allocator, fd, size);
}

GstMemory *
dmabuf_from_udmabuf (gsize size)
{
  const int device = open (UDMABUF, O_RDWR | O_CLOEXEC),
            pages = memfd_create ("frame", MFD_ALLOW_SEALING);
  struct udmabuf_create request = { pages, UDMABUF_FLAGS_CLOEXEC, 0,
    GST_ROUND_UP_N (size + SPARE, (gsize) getpagesize ()) };

  g_assert_true (ftruncate (pages, (off_t) request.size) == 0 &&
      fcntl (pages, F_ADD_SEALS, F_SEAL_SHRINK) == 0);

  GstMemory *memory = wrap (ioctl (device, UDMABUF_CREATE, &request), size);

  close (pages);
  close (device);
  return memory;
}

GstMemory *
dmabuf_from_heap (gsize size)
{
  const int device = open (HEAP, O_RDONLY | O_CLOEXEC);
  struct dma_heap_allocation_data request = { .len = size + SPARE,
    .fd_flags = O_RDWR | O_CLOEXEC };

  g_assert_cmpint (ioctl (device, DMA_HEAP_IOCTL_ALLOC, &request), ==, 0);
  close (device);
  return wrap ((int) request.fd, size);
}

GstCaps *
dmabuf_caps (const GstVideoInfo *info)
{
#if GST_CHECK_VERSION(1, 24, 0)
  GstVideoInfoDmaDrm drm;

  g_assert_true (gst_video_info_dma_drm_from_video_info (&drm, info, 0));
  return gst_video_info_dma_drm_to_caps (&drm);
#else
  GstCaps *caps = gst_video_info_to_caps (info);

  gst_caps_set_features (
      caps, 0, gst_caps_features_new (GST_CAPS_FEATURE_MEMORY_DMABUF, NULL));
  return caps;
#endif
}

static int
open_vgem (void)
{
  for (int i = 0; i < 16; i++) {
    g_autofree char *path = g_strdup_printf ("/dev/dri/card%d", i);
    const int node = open (path, O_RDWR | O_CLOEXEC);
    char name[16] = "";
    struct drm_version version = { .name_len = sizeof name - 1, .name = name };

    if (node >= 0 && ioctl (node, DRM_IOCTL_VERSION, &version) == 0 &&
        g_str_equal (name, "vgem"))
      return node;
    if (node >= 0)
      close (node);
  }
  return -1;
}

gboolean
fence_is_available (void)
{
  const int node = open_vgem ();

  return node >= 0 && close (node) == 0;
}

Fence
fence_attach (GstMemory *memory)
{
  const int node = open_vgem ();
  struct drm_prime_handle prime = { .fd = gst_dmabuf_memory_get_fd (memory) };

  g_assert_cmpint (ioctl (node, DRM_IOCTL_PRIME_FD_TO_HANDLE, &prime), ==, 0);

  VgemAttach request = { prime.handle, VGEM_WRITE };

  g_assert_cmpint (ioctl (node, VGEM_ATTACH, &request), ==, 0);
  return (Fence){ node, request.fence };
}

void
fence_signal (Fence fence)
{
  g_assert_cmpint (
      ioctl (fence.node, VGEM_SIGNAL, &(VgemSignal){ fence.id }), ==, 0);
  close (fence.node);
}
