/* SPDX-License-Identifier: MIT */

/* The Raspberry Pi. V3DV submits from a thread of its own, so its fences must
 * be real, or a frame would be freed while that thread still reads it. Debian
 * 12 lacks the header, so the parts of it that are needed are given here. */

#include <errno.h>

#include "kernel.h"

enum {
  SUBMIT_CL = 0,
  CREATE_BO = 2,
  GET_PARAM = 4,
  SUBMIT_CSD = 7,
  SUBMIT_CPU = 11,
};

enum {
  HAS_MULTISYNC = 11,
  HAS_CPU_QUEUE = 12,
};

typedef struct {
  guint32 name, padding;
  guint64 value;
} Parameter;

typedef struct {
  guint32 handle, flags;
  guint64 unused[3];
} Semaphore;

typedef struct {
  guint64 header[2];
  const Semaphore *waits, *signals;
  guint32 n_waits, n_signals;
} Syncs;

typedef struct {
  guint64 job[8];
  const Syncs *syncs;
} Submission;

/* Of gboolean, by handle. */
static GArray *signalled;

#define IS_SIGNALLED(handle) g_array_index (signalled, gboolean, handle)

static int
create_fence (struct drm_syncobj_create *request)
{
  /* 0 is no handle. */
  if (!signalled)
    signalled =
        g_array_set_size (g_array_new (FALSE, TRUE, sizeof (gboolean)), 1);
  request->handle = signalled->len;
  g_array_set_size (signalled, signalled->len + 1);
  IS_SIGNALLED (request->handle) =
      (request->flags & DRM_SYNCOBJ_CREATE_SIGNALED) != 0;
  return 0;
}

static int
set_fences (const struct drm_syncobj_array *request, gboolean value)
{
  const guint32 *handles = GSIZE_TO_POINTER (request->handles);

  for (guint32 i = 0; i < request->count_handles; i++)
    IS_SIGNALLED (handles[i]) = value;
  return 0;
}

static int
wait_for_fences (const struct drm_syncobj_wait *request)
{
  const guint32 *handles = GSIZE_TO_POINTER (request->handles);

  for (guint32 i = 0; i < request->count_handles; i++) {
    while (!IS_SIGNALLED (handles[i])) {
      if (g_get_monotonic_time () >= request->timeout_nsec / 1000) {
        errno = ETIME;
        return -1;
      }
      shim_let_others_in ();
    }
  }
  return 0;
}

/* The last job of every submission is of this kind. */
static int
finish_job (const Submission *submission)
{
  const Syncs *syncs = submission->syncs;

  for (guint32 i = 0; syncs && i < syncs->n_signals; i++)
    IS_SIGNALLED (syncs->signals[i].handle) = TRUE;
  return 0;
}

static int
answer_parameter (Parameter *parameter)
{
  if (parameter->name != HAS_MULTISYNC && parameter->name != HAS_CPU_QUEUE)
    return UNANSWERED;
  parameter->value = TRUE;
  return 0;
}

static int
answer (int fd, unsigned long request, void *argument)
{
  switch (_IOC_NR (request)) {
    case _IOC_NR (DRM_IOCTL_SYNCOBJ_CREATE):
      return create_fence (argument);
    case _IOC_NR (DRM_IOCTL_SYNCOBJ_RESET):
      return set_fences (argument, FALSE);
    case _IOC_NR (DRM_IOCTL_SYNCOBJ_SIGNAL):
      return set_fences (argument, TRUE);
    case _IOC_NR (DRM_IOCTL_SYNCOBJ_WAIT):
      return wait_for_fences (argument);
    case DRM_COMMAND_BASE + GET_PARAM:
      return answer_parameter (argument);
    case DRM_COMMAND_BASE + SUBMIT_CL:
      return finish_job (argument);
    case DRM_COMMAND_BASE + SUBMIT_CSD:
    case DRM_COMMAND_BASE + SUBMIT_CPU:
      return 0;
    default:
      return UNANSWERED;
  }
}

const Kernel kernel_v3d = {
  .name = "v3d",
  .create = CREATE_BO,
  .handle_at = 2 * sizeof (guint32),
  .answer = answer,
};
