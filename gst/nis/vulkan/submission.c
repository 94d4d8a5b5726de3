/* SPDX-License-Identifier: MIT */

#include "vulkan/submission.h"

gboolean
nis_vk_submission_init (
    NisVkSubmission *submission, const NisVkDevice *device, GError **error)
{
  const VkFenceCreateInfo fence = { .sType =
                                        VK_STRUCTURE_TYPE_FENCE_CREATE_INFO };
  const VkCommandPoolCreateInfo pool = {
    .sType = VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO,
    .flags = VK_COMMAND_POOL_CREATE_TRANSIENT_BIT,
    .queueFamilyIndex = device->queue_family,
  };

  NIS_VK_CREATE (device, Fence, &fence, &submission->done);
  NIS_VK_CREATE (device, CommandPool, &pool, &submission->pool);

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
nis_vk_submission_clear (NisVkSubmission *submission, const NisVkDevice *device)
{
  NIS_VK_DESTROY (device, CommandPool, submission->pool);
  NIS_VK_DESTROY (device, Fence, submission->done);
  *submission = (NisVkSubmission){ 0 };
}

gboolean
nis_vk_submission_begin (
    NisVkSubmission *submission, const NisVkDevice *device, GError **error)
{
  const VkCommandBufferBeginInfo info = {
    .sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO,
    .flags = VK_COMMAND_BUFFER_USAGE_ONE_TIME_SUBMIT_BIT,
  };

  NIS_VK_TRY (
      &device->vk, ResetCommandPool, device->handle, submission->pool, 0);
  NIS_VK_TRY (&device->vk, BeginCommandBuffer, submission->commands, &info);
  return TRUE;
}

gboolean
nis_vk_submission_run (
    NisVkSubmission *submission, const NisVkDevice *device, GError **error)
{
  const NisVkApi *vk = &device->vk;
  const VkSubmitInfo info = {
    .sType = VK_STRUCTURE_TYPE_SUBMIT_INFO,
    .commandBufferCount = 1,
    .pCommandBuffers = &submission->commands,
  };

  NIS_VK_TRY (vk, EndCommandBuffer, submission->commands);
  NIS_VK_TRY (vk, ResetFences, device->handle, 1, &submission->done);
  NIS_VK_TRY (vk, QueueSubmit, device->queue, 1, &info, submission->done);
  /* The work waits on no one else, and Vulkan ends the wait if the device is
   * lost. */
  NIS_VK_TRY (vk, WaitForFences, device->handle, 1, &submission->done, VK_TRUE,
      UINT64_MAX);
  return TRUE;
}
