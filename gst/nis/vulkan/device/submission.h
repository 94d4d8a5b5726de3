/* SPDX-License-Identifier: MIT */

/* A command buffer that is recorded anew, run and waited for, once or more in
 * each frame. */

#pragma once

#include "core/picture/format.h"
#include "vulkan/device/device.h"

#define NIS_VK_MAX_TIMELINES (2 * NIS_MAX_PLANES)

typedef struct {
  NisVkDevice *device;
  VkCommandPool pool;
  VkCommandBuffer commands;
  VkFence done;
  VkQueryPool timestamps;

  uint32_t n_timelines;
  VkSemaphore timelines[NIS_VK_MAX_TIMELINES];
  uint64_t values[NIS_VK_MAX_TIMELINES];

  /* The device may still be at work, so nothing that it uses may be freed. */
  gboolean is_pending;
  /* Part of this frame has run already. */
  gboolean has_flushed;
  /* In nanoseconds: the device's own time for this frame, or 0 if it keeps
   * none; and that or else the host's for the latest part. */
  guint64 gpu_time, latest_time;
} NisVkSubmission;

/* It borrows @device. */
gboolean nis_vk_submission_init (
    NisVkSubmission *submission, NisVkDevice *device, GError **error);
void nis_vk_submission_clear (NisVkSubmission *submission);

gboolean nis_vk_submission_begin (NisVkSubmission *submission, GError **error);
/* The frame waits for @value, and then signals the next. Not after a flush. */
void nis_vk_submission_add_timeline (
    NisVkSubmission *submission, VkSemaphore timeline, uint64_t value);
/* Both run what has been recorded, and wait for it. After the first, the
 * frame's recording goes on. */
gboolean nis_vk_submission_flush (NisVkSubmission *submission, GError **error);
gboolean nis_vk_submission_run (NisVkSubmission *submission, GError **error);
/* Goes on waiting for a run that timed out. */
gboolean nis_vk_submission_wait (
    NisVkSubmission *submission, int timeout_seconds, GError **error);
