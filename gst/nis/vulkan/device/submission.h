/* SPDX-License-Identifier: MIT */

/* A command buffer that is recorded anew, run and waited for, once a frame. */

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
  /* Of the latest run, in nanoseconds, or 0. */
  guint64 gpu_time;
} NisVkSubmission;

/* It borrows @device. */
gboolean nis_vk_submission_init (
    NisVkSubmission *submission, NisVkDevice *device, GError **error);
void nis_vk_submission_clear (NisVkSubmission *submission);

gboolean nis_vk_submission_begin (NisVkSubmission *submission, GError **error);
/* The work waits for @value, and then signals the next. */
void nis_vk_submission_add_timeline (
    NisVkSubmission *submission, VkSemaphore timeline, uint64_t value);
gboolean nis_vk_submission_run (
    NisVkSubmission *submission, int timeout_seconds, GError **error);
/* Goes on waiting for a run that timed out. */
gboolean nis_vk_submission_wait (
    NisVkSubmission *submission, int timeout_seconds, GError **error);
