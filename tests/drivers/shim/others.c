/* SPDX-License-Identifier: MIT */

/* The kernel drivers that need no video engine. Debian 12 lacks some of their
 * headers, so the few numbers are given here. */

#include <stdint.h>
#include <string.h>
/* After stdint.h, which they need and do not include. */
#include <msm_drm.h>
#include <nouveau_drm.h>

#include "kernel.h"

#define NOUVEAU_HAS_VMA_TILEMODE 20

enum {
  V3D_CREATE_BO = 2,
  V3D_GET_PARAM = 4,
  V3D_SUBMIT_CSD = 7,
  V3D_SUBMIT_CPU = 11,
  V3D_HAS_MULTISYNC = 11,
  V3D_HAS_CPU_QUEUE = 12,
  PANTHOR_BO_CREATE = 5,
};

/* Of nouveau, and on a little-endian machine of v3d too. */
typedef struct {
  guint64 name, value;
} Parameter;

/* NVK offers modifiers only on a kernel that can tile a mapping. */
static int
answer_nouveau (int fd, unsigned long request, void *argument)
{
  Parameter *parameter = argument;

  if (command_of (request) == DRM_NOUVEAU_GETPARAM &&
      parameter->name == NOUVEAU_HAS_VMA_TILEMODE) {
    parameter->value = TRUE;
    return 0;
  }
  if (command_of (request) != DRM_NOUVEAU_GEM_INFO)
    return UNANSWERED;

  struct drm_nouveau_gem_info *info = argument;
  const Object *object = object_find (fd, info->handle);
  const int result = shim_ioctl (fd, request, argument);
  struct drm_nouveau_gem_info made = { 0 };

  if (object)
    memcpy (&made, object->request, sizeof made);
  info->domain = made.domain ? made.domain : NOUVEAU_GEM_DOMAIN_GART;
  return result;
}

static int
answer_v3d (int fd, unsigned long request, void *argument)
{
  const unsigned command = command_of (request);
  Parameter *parameter = argument;

  if (command == V3D_GET_PARAM &&
      (parameter->name == V3D_HAS_MULTISYNC ||
          parameter->name == V3D_HAS_CPU_QUEUE)) {
    parameter->value = TRUE;
    return 0;
  }
  return command == V3D_SUBMIT_CSD || command == V3D_SUBMIT_CPU ? 0
                                                                : UNANSWERED;
}

const Kernel kernel_nouveau = {
  .name = "nouveau",
  .create = DRM_NOUVEAU_GEM_NEW,
  .size_at = offsetof (struct drm_nouveau_gem_new, info.size),
  .handle_at = offsetof (struct drm_nouveau_gem_new, info.handle),
  .answer = answer_nouveau,
};

const Kernel kernel_v3d = {
  .name = "v3d",
  .create = V3D_CREATE_BO,
  .handle_at = 8,
  .answer = answer_v3d,
};

const Kernel kernel_msm = {
  .name = "msm",
  .create = DRM_MSM_GEM_NEW,
  .size_at = offsetof (struct drm_msm_gem_new, size),
  .handle_at = offsetof (struct drm_msm_gem_new, handle),
};

const Kernel kernel_panthor = {
  .name = "panthor",
  .create = PANTHOR_BO_CREATE,
  .handle_at = 16,
};
