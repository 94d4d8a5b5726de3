/* SPDX-License-Identifier: MIT */

/* Intel: the engines and firmware that its VA driver looks for. */

#include <i915_drm.h>
#include <string.h>

#include "kernel.h"

#define N_ENGINES (I915_ENGINE_CLASS_VIDEO_ENHANCE + 1)

static int
answer_parameter (const struct drm_i915_getparam *question)
{
  switch (question->param) {
    case I915_PARAM_HAS_BSD:
    case I915_PARAM_HAS_VEBOX:
    case I915_PARAM_HAS_LLC:
    case I915_PARAM_HUC_STATUS:
      *question->value = TRUE;
      return 0;
    case I915_PARAM_HAS_BSD2:
      *question->value = FALSE;
      return 0;
    default:
      return UNANSWERED;
  }
}

/* One engine of each class. The first question asks only for the length. */
static int
answer_query (const struct drm_i915_query *query)
{
  struct drm_i915_query_item *item = GSIZE_TO_POINTER (query->items_ptr);
  struct drm_i915_query_engine_info *list = GSIZE_TO_POINTER (item->data_ptr);
  const size_t length = sizeof *list + N_ENGINES * sizeof *list->engines;

  if (item->query_id != DRM_I915_QUERY_ENGINE_INFO)
    return UNANSWERED;
  if (item->length > 0) {
    memset (list, 0, length);
    while (list->num_engines < N_ENGINES) {
      list->engines[list->num_engines].engine.engine_class = list->num_engines;
      list->num_engines++;
    }
    list->engines[I915_ENGINE_CLASS_VIDEO].capabilities =
        I915_VIDEO_CLASS_CAPABILITY_HEVC |
        I915_VIDEO_AND_ENHANCE_CLASS_CAPABILITY_SFC;
  }
  item->length = (int) length;
  return 0;
}

static int
answer (int fd, unsigned long request, void *argument)
{
  switch (command_of (request)) {
    case DRM_I915_GETPARAM:
      return answer_parameter (argument);
    case DRM_I915_QUERY:
      return answer_query (argument);
    case DRM_I915_GEM_VM_CREATE:
      ((struct drm_i915_gem_vm_control *) argument)->vm_id = 1;
      return 0;
    case DRM_I915_GEM_VM_DESTROY:
    case DRM_I915_GEM_SW_FINISH:
      return 0;
    default:
      return UNANSWERED;
  }
}

const Kernel kernel_i915 = {
  .name = "i915",
  .create = DRM_I915_GEM_CREATE,
  .create_extended = DRM_I915_GEM_CREATE_EXT,
  .size_at = offsetof (struct drm_i915_gem_create, size),
  .handle_at = offsetof (struct drm_i915_gem_create, handle),
  .answer = answer,
};
