/* SPDX-License-Identifier: MIT */

/* A command buffer that is recorded anew, run and waited for, once a frame. */

#pragma once

#include "vulkan/device.h"

typedef struct {
  VkCommandPool pool;
  VkCommandBuffer commands;
  VkFence done;
} NisVkSubmission;

gboolean nis_vk_submission_init (
    NisVkSubmission *submission, const NisVkDevice *device, GError **error);
void nis_vk_submission_clear (
    NisVkSubmission *submission, const NisVkDevice *device);

gboolean nis_vk_submission_begin (
    NisVkSubmission *submission, const NisVkDevice *device, GError **error);
/* Returns when the device has finished. */
gboolean nis_vk_submission_run (
    NisVkSubmission *submission, const NisVkDevice *device, GError **error);
