/* SPDX-License-Identifier: MIT */

/* A Vulkan layer for tests. It sits above the Khronos validation layer, turns
 * on its synchronization checks and counts its messages; it also counts the
 * plugin's calls, and makes them fail on request. A test links to the same
 * library that the loader opens, and so shares this state. */

#pragma once

#include <drm_fourcc.h>
#include <glib.h>
#include <sys/types.h>
#include <vulkan/vulkan_core.h>

typedef struct {
  /* What the layer has seen. Atomic. */
  int messages;
  int live_instances, live_devices;
  int fallible_calls;
  /* Between two dispatches that write one image. Validation misses their lack.
   */
  int barriers_between_writes;
  /* The function that was made to fail, if any was. */
  const char *failed;
  /* Of the latest pipeline. */
  uint32_t specs[8];
  /* In bytes: what became of @shared_memory. */
  uint32_t claimed_shared_memory;
  /* Of all shaders. */
  int with_dot_products;
  /* Compilations on @streaming_thread. */
  int stalls_for_compiler;
  /* In nanoseconds, at @group_time. */
  guint64 longest_submission;

  /* The rest is set by the test. */

  /* Fallible calls from this one on, counting from 1, fail @n_failures times.
   */
  int fail_at, n_failures;
  /* Every call of this function fails. */
  const char *failing_function;
  VkResult failure;
  /* No fence ever seems to signal. */
  gboolean stall;
  /* Each work group seems to take this many nanoseconds, if not 0. In another
   * program, SPY_GROUP_TIME sets it and makes the device a GPU. */
  guint64 group_time;
  /* Compilations do not end meanwhile, but for those on this thread. */
  gboolean holds_compiler;
  GThread *streaming_thread;
  gboolean drop_barriers;
  /* Those checks keep a record of every submission, which looks like a leak. */
  gboolean no_synchronization_checks;
  /* Messages are expected, so do not print them. */
  gboolean quiet;

  /* What the device claims, where not 0. */
  VkPhysicalDeviceType device_type;
  uint32_t vendor, max_image_side;
  /* In bytes. Only a software device can be given more than it has. */
  uint32_t shared_memory;
  gboolean accelerates_dot_products;
  const char *hidden_extension;
  dev_t render_node;
  /* Of the second device, which is then an integrated GPU named "second". */
  dev_t second_render_node;
  /* Three of Intel's modifiers, of which only the Y tiles can be read, and the
   * two below. All are really rows. */
  gboolean has_tiles;
  /* As on Meteor Lake and Mali: cached memory is not coherent. */
  gboolean has_incoherent_cache;
  /* As on a Raspberry Pi: a buffer needs this much memory past its end. */
  VkDeviceSize buffer_slack;
  /* As NVK did: an imported image gets a pitch that is a multiple of this. */
  VkDeviceSize rounds_pitch_to;
} Spy;

#define SPY_TILES_FOR_SHADERS DRM_FORMAT_MOD_VIVANTE_TILED
#define SPY_TILES_FOR_COPIES DRM_FORMAT_MOD_VIVANTE_SUPER_TILED

extern Spy spy;

/* Calls so far of the functions whose names start with @prefix. */
int spy_count (const char *prefix);
