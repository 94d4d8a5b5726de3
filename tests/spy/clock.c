/* SPDX-License-Identifier: MIT */

/* The spy layer's account of time. It can play a GPU of any speed, for one
 * stream at a time, and a compiler that takes as long as the test likes. */

#include "spy/hooks.h"

/* Of what has been recorded since the last wait, and of what that waited for.
 */
static guint64 recorded_time, latest_time;

/* For a program that does not link to us. */
__attribute__ ((constructor)) static void
read_environment (void)
{
  const char *text = g_getenv ("SPY_GROUP_TIME");

  if (text) {
    spy.group_time = g_ascii_strtoull (text, NULL, 10);
    spy.device_type = VK_PHYSICAL_DEVICE_TYPE_DISCRETE_GPU;
  }
}

void
spy_CmdDispatchBase (VkCommandBuffer commands, uint32_t x, uint32_t y,
    uint32_t z, uint32_t width, uint32_t height, uint32_t depth)
{
  if (spy.group_time)
    recorded_time += spy.group_time * width * height * depth;
  NEXT (CmdDispatchBase) (commands, x, y, z, width, height, depth);
}

/* The real wait comes first: on a lost device no work is pending. */
VkResult
spy_WaitForFences (VkDevice device, uint32_t count, const VkFence *fences,
    VkBool32 all, uint64_t timeout)
{
  if (g_atomic_int_get (&spy.stall)) {
    g_usleep (timeout / 1000);
    return VK_TIMEOUT;
  }

  /* Lavapipe compiles at the first dispatch, which no GPU does. */
  const VkResult result = NEXT (WaitForFences) (
      device, count, fences, all, spy.device_type ? UINT64_MAX : timeout);

  if (spy.group_time) {
    latest_time = recorded_time;
    recorded_time = 0;
    spy.longest_submission = MAX (spy.longest_submission, latest_time);
    if (latest_time > timeout)
      return VK_TIMEOUT;
  }
  return result == VK_SUCCESS && FAILS (WaitForFences) ? VK_ERROR_DEVICE_LOST
                                                       : result;
}

/* The plugin reads a start and an end, and lavapipe counts nanoseconds. */
VkResult
spy_GetQueryPoolResults (VkDevice device, VkQueryPool pool, uint32_t first,
    uint32_t count, size_t size, void *data, VkDeviceSize stride,
    VkQueryResultFlags flags)
{
  const VkResult result = NEXT (GetQueryPoolResults) (
      device, pool, first, count, size, data, stride, flags);
  uint64_t *ticks = data;

  if (spy.group_time && count == 2)
    ticks[1] = ticks[0] + latest_time;
  return result;
}

void
wait_for_compiler (void)
{
  if (g_thread_self () == g_atomic_pointer_get (&spy.streaming_thread)) {
    g_atomic_int_inc (&spy.stalls_for_compiler);
    return;
  }
  while (g_atomic_int_get (&spy.holds_compiler))
    g_usleep (G_TIME_SPAN_MILLISECOND);
}
