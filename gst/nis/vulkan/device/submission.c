/* SPDX-License-Identifier: MIT */

#include "vulkan/device/submission.h"

#include "video/debug.h"

#define TIMEOUT_SECONDS 5
/* A software device compiles at the first dispatch and is slow by nature. */
#define SOFTWARE_TIMEOUT_SECONDS 600

enum {
  TIMESTAMP_START,
  TIMESTAMP_END,
  N_TIMESTAMPS,
};

gboolean
nis_vk_submission_init (
    NisVkSubmission *submission, NisVkDevice *device, GError **error)
{
  const VkFenceCreateInfo fence = { .sType =
                                        VK_STRUCTURE_TYPE_FENCE_CREATE_INFO };
  const VkCommandPoolCreateInfo pool = {
    .sType = VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO,
    .flags = VK_COMMAND_POOL_CREATE_TRANSIENT_BIT,
    .queueFamilyIndex = device->queue_family,
  };
  const VkQueryPoolCreateInfo timestamps = {
    .sType = VK_STRUCTURE_TYPE_QUERY_POOL_CREATE_INFO,
    .queryType = VK_QUERY_TYPE_TIMESTAMP,
    .queryCount = N_TIMESTAMPS,
  };

  submission->device = device;
  NIS_VK_CREATE (device, Fence, &fence, &submission->done);
  NIS_VK_CREATE (device, CommandPool, &pool, &submission->pool);
  if (device->timestamp_bits > 0)
    NIS_VK_CREATE (device, QueryPool, &timestamps, &submission->timestamps);

  const VkCommandBufferAllocateInfo commands = {
    .sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO,
    .commandPool = submission->pool,
    .level = VK_COMMAND_BUFFER_LEVEL_PRIMARY,
    .commandBufferCount = 1,
  };

  NIS_VK_TRY (&device->vk, AllocateCommandBuffers, device->handle, &commands,
      &submission->commands);
  return TRUE;
}

void
nis_vk_submission_clear (NisVkSubmission *submission)
{
  const NisVkDevice *device = submission->device;

  NIS_VK_DESTROY (device, CommandPool, submission->pool);
  NIS_VK_DESTROY (device, QueryPool, submission->timestamps);
  NIS_VK_DESTROY (device, Fence, submission->done);
  *submission = (NisVkSubmission){ 0 };
}

static gboolean
begin_commands (NisVkSubmission *submission, GError **error)
{
  const NisVkApi *vk = &submission->device->vk;
  const VkCommandBufferBeginInfo info = {
    .sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO,
    .flags = VK_COMMAND_BUFFER_USAGE_ONE_TIME_SUBMIT_BIT,
  };

  NIS_VK_TRY (
      vk, ResetCommandPool, submission->device->handle, submission->pool, 0);
  NIS_VK_TRY (vk, BeginCommandBuffer, submission->commands, &info);
  if (submission->timestamps) {
    vk->CmdResetQueryPool (
        submission->commands, submission->timestamps, 0, N_TIMESTAMPS);
    vk->CmdWriteTimestamp (submission->commands,
        VK_PIPELINE_STAGE_TOP_OF_PIPE_BIT, submission->timestamps,
        TIMESTAMP_START);
  }
  return TRUE;
}

gboolean
nis_vk_submission_begin (NisVkSubmission *submission, GError **error)
{
  submission->n_timelines = 0;
  submission->has_flushed = FALSE;
  submission->gpu_time = 0;
  return begin_commands (submission, error);
}

void
nis_vk_submission_add_timeline (
    NisVkSubmission *submission, VkSemaphore timeline, uint64_t value)
{
  submission->timelines[submission->n_timelines] = timeline;
  submission->values[submission->n_timelines++] = value;
}

static VkResult
submit (NisVkSubmission *submission, gboolean is_last)
{
  const uint32_t count = submission->n_timelines;
  const uint32_t n_waits = submission->has_flushed ? 0 : count,
                 n_signals = is_last ? count : 0;
  VkPipelineStageFlags stages[NIS_VK_MAX_TIMELINES];
  uint64_t next_values[NIS_VK_MAX_TIMELINES];

  for (uint32_t i = 0; i < count; i++) {
    stages[i] = VK_PIPELINE_STAGE_ALL_COMMANDS_BIT;
    next_values[i] = submission->values[i] + 1;
  }

  const VkTimelineSemaphoreSubmitInfo values = {
    VK_STRUCTURE_TYPE_TIMELINE_SEMAPHORE_SUBMIT_INFO, NULL, n_waits,
    submission->values, n_signals, next_values
  };
  const VkSubmitInfo info = {
    .sType = VK_STRUCTURE_TYPE_SUBMIT_INFO,
    .pNext = count > 0 ? &values : NULL,
    .waitSemaphoreCount = n_waits,
    .pWaitSemaphores = submission->timelines,
    .pWaitDstStageMask = stages,
    .commandBufferCount = 1,
    .pCommandBuffers = &submission->commands,
    .signalSemaphoreCount = n_signals,
    .pSignalSemaphores = submission->timelines,
  };

  return nis_vk_device_submit (submission->device, &info, submission->done);
}

static guint64
read_gpu_time (const NisVkSubmission *submission)
{
  const NisVkDevice *device = submission->device;
  uint64_t ticks[N_TIMESTAMPS];

  if (!submission->timestamps ||
      device->vk.GetQueryPoolResults (device->handle, submission->timestamps, 0,
          N_TIMESTAMPS, sizeof ticks, ticks, sizeof ticks[0],
          VK_QUERY_RESULT_64_BIT) != VK_SUCCESS)
    return 0;

  const uint64_t elapsed = (ticks[TIMESTAMP_END] - ticks[TIMESTAMP_START]) &
      (UINT64_MAX >> (64 - device->timestamp_bits));

  return (
      guint64) ((double) elapsed * device->properties.limits.timestampPeriod);
}

gboolean
nis_vk_submission_wait (
    NisVkSubmission *submission, int timeout_seconds, GError **error)
{
  NisVkDevice *device = submission->device;
  const VkResult result = device->vk.WaitForFences (device->handle, 1,
      &submission->done, VK_TRUE, timeout_seconds * GST_SECOND);

  /* Nothing runs on a lost device. */
  submission->is_pending =
      result != VK_SUCCESS && result != VK_ERROR_DEVICE_LOST;
  if (result != VK_SUCCESS)
    nis_vk_device_retire (device);
  if (result == VK_TIMEOUT)
    return NIS_FAIL (error, LIBRARY, FAILED,
        "%s has not finished a frame in %d seconds",
        device->properties.deviceName, timeout_seconds);
  return nis_vk_check (result, "vkWaitForFences", error);
}

static gboolean
run_commands (NisVkSubmission *submission, gboolean is_last, GError **error)
{
  const int timeout_seconds = nis_vk_device_is_software (submission->device)
      ? SOFTWARE_TIMEOUT_SECONDS
      : TIMEOUT_SECONDS;
  const NisVkApi *vk = &submission->device->vk;

  if (submission->timestamps)
    vk->CmdWriteTimestamp (submission->commands,
        VK_PIPELINE_STAGE_BOTTOM_OF_PIPE_BIT, submission->timestamps,
        TIMESTAMP_END);
  NIS_VK_TRY (vk, EndCommandBuffer, submission->commands);
  NIS_VK_TRY (
      vk, ResetFences, submission->device->handle, 1, &submission->done);

  const GstClockTime start = gst_util_get_timestamp ();
  const VkResult result = submit (submission, is_last);

  if (result == VK_ERROR_DEVICE_LOST)
    nis_vk_device_retire (submission->device);
  if (!nis_vk_check (result, "vkQueueSubmit", error) ||
      !nis_vk_submission_wait (submission, timeout_seconds, error))
    return FALSE;

  const guint64 gpu_time = read_gpu_time (submission);

  submission->gpu_time += gpu_time;
  submission->latest_time =
      gpu_time > 0 ? gpu_time : gst_util_get_timestamp () - start;
  return TRUE;
}

gboolean
nis_vk_submission_flush (NisVkSubmission *submission, GError **error)
{
  if (!run_commands (submission, FALSE, error))
    return FALSE;
  submission->has_flushed = TRUE;
  return begin_commands (submission, error);
}

gboolean
nis_vk_submission_run (NisVkSubmission *submission, GError **error)
{
  return run_commands (submission, TRUE, error);
}
