/* SPDX-License-Identifier: MIT */

/* A library to preload before one of Mesa's drm-shims, which stand in for a
 * kernel driver. It adds what they lack for video. */

#pragma once

#include <drm.h>
#include <glib.h>
#include <sys/types.h>

/* What an answer() returns for a request that it leaves to the drm-shim. */
#define UNANSWERED 1

/* A buffer object. Its DMA-BUF is a memfd of the right size, which does not
 * share its contents. */
typedef struct {
  guint32 size;
  /* 0 until it has a DMA-BUF. */
  ino_t inode;
  int file;
  /* The request that made it, or zeros if it came from outside. */
  guint64 request[8];
  /* What one user of it leaves for the others. */
  guint8 metadata[512];
} Object;

typedef struct {
  const char *name;
  /* The numbers of the requests that make an object, and where in their
   * argument its size and its handle lie. */
  unsigned create, create_extended;
  size_t size_at, handle_at;
  /* Optional. */
  int (*answer) (int fd, unsigned long request, void *argument);
} Kernel;

extern const Kernel kernel_amdgpu, kernel_i915, kernel_nouveau, kernel_v3d,
    kernel_msm, kernel_panthor;

static inline unsigned
command_of (unsigned long request)
{
  return _IOC_NR (request) - DRM_COMMAND_BASE;
}

/* Passes a request on to the drm-shim. */
int shim_ioctl (int fd, unsigned long request, void *argument);

/* For an answer() that waits: they are called one at a time. */
void shim_let_others_in (void);

/* NULL if there is none. */
Object *object_find (int fd, guint32 handle);
