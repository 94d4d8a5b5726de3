/* SPDX-License-Identifier: MIT */

/* NVIDIA, Qualcomm and Arm. Debian 12 lacks some of their
 * headers, so the few numbers are given here. */

#include <stdint.h>
#include <string.h>
/* After stdint.h, which they need and do not include. */
#include <msm_drm.h>
#include <nouveau_drm.h>

#include "kernel.h"

#define NOUVEAU_HAS_VMA_TILEMODE 20
#define PANTHOR_BO_CREATE 5

/* NVK offers modifiers only on a kernel that can tile a mapping. */
static int
answer_nouveau (int fd, unsigned long request, void *argument)
{
  struct drm_nouveau_getparam *parameter = argument;

  if (command_of (request) == DRM_NOUVEAU_GETPARAM &&
      parameter->param == NOUVEAU_HAS_VMA_TILEMODE) {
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

const Kernel kernel_nouveau = {
  .name = "nouveau",
  .create = DRM_NOUVEAU_GEM_NEW,
  .size_at = offsetof (struct drm_nouveau_gem_new, info.size),
  .handle_at = offsetof (struct drm_nouveau_gem_new, info.handle),
  .answer = answer_nouveau,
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
