/* SPDX-License-Identifier: MIT */

/* Usage: shader-stats common|kinds|all [DEVICE]
 *
 * Compiles those pipelines, and prints a line for each of cells between tabs:
 * its name, its block, and what the driver tells of it as NAME=VALUE. */

#include <stdlib.h>

#include "shader-list.h"
#include "vulkan/passes/pipelines.h"

#define MAX_STATISTICS 64

static void
keep (gpointer unused)
{
}

/* The plugin's own devices lack the extension for statistics. */
static gboolean
open_device (NisVkDevice **device, const char *selector,
    gboolean *has_statistics, GError **error)
{
  static NisVkInstance instance;
  g_autoptr (GArray) found = nis_vk_instance_init (&instance, error)
      ? nis_vk_instance_select (
            &instance, &(NisDeviceRequest){ selector }, error)
      : NULL;

  if (!found)
    return FALSE;

  VkPhysicalDevice physical = g_array_index (found, NisVkCandidate, 0).physical;
  VkPhysicalDeviceShaderFloat16Int8Features half = {
    .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SHADER_FLOAT16_INT8_FEATURES
  };
  VkPhysicalDevicePipelineExecutablePropertiesFeaturesKHR statistics = {
    VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PIPELINE_EXECUTABLE_PROPERTIES_FEATURES_KHR,
    &half
  };
  const char *extensions[2];
  const VkDeviceQueueCreateInfo queue = {
    .sType = VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO,
    .queueCount = 1,
    .pQueuePriorities = &(float){ 1 }
  };
  VkDeviceCreateInfo info = {
    .sType = VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO,
    .pNext = &statistics,
    .queueCreateInfoCount = 1,
    .pQueueCreateInfos = &queue,
    .ppEnabledExtensionNames = extensions,
  };
  VkDevice handle;

  instance.vk.GetPhysicalDeviceFeatures2 (physical,
      &(VkPhysicalDeviceFeatures2){
          VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2, &statistics });
  half.shaderInt8 = VK_FALSE;
  *has_statistics = (gboolean) statistics.pipelineExecutableInfo;
  if (*has_statistics)
    extensions[info.enabledExtensionCount++] =
        VK_KHR_PIPELINE_EXECUTABLE_PROPERTIES_EXTENSION_NAME;
  else
    info.pNext = &half;
  if (half.shaderFloat16)
    extensions[info.enabledExtensionCount++] =
        VK_KHR_SHADER_FLOAT16_INT8_EXTENSION_NAME;
  else
    statistics.pNext = NULL;

  NIS_VK_TRY (&instance.vk, CreateDevice, physical, &info, NULL, &handle);
  *device = nis_vk_device_borrow ((NisVkLoan){ &instance, keep, keep, keep },
      instance.handle, physical, handle, 0, NULL, error);
  if (*device)
    (*device)->has[NIS_VK_FLOAT16] = (gboolean) half.shaderFloat16;
  return *device != NULL;
}

static gboolean
print_statistics (
    const NisVkDevice *device, VkPipeline pipeline, GError **error)
{
  const PFN_vkGetPipelineExecutableStatisticsKHR get_statistics =
      (PFN_vkGetPipelineExecutableStatisticsKHR) device->vk.GetDeviceProcAddr (
          device->handle, "vkGetPipelineExecutableStatisticsKHR");
  const VkPipelineExecutableInfoKHR executable = {
    VK_STRUCTURE_TYPE_PIPELINE_EXECUTABLE_INFO_KHR, NULL, pipeline
  };
  VkPipelineExecutableStatisticKHR statistics[MAX_STATISTICS];
  uint32_t count = MAX_STATISTICS;

  for (uint32_t i = 0; i < count; i++)
    statistics[i] = (VkPipelineExecutableStatisticKHR){
      .sType = VK_STRUCTURE_TYPE_PIPELINE_EXECUTABLE_STATISTIC_KHR
    };
  if (!nis_vk_check (
          get_statistics (device->handle, &executable, &count, statistics),
          "vkGetPipelineExecutableStatisticsKHR", error))
    return FALSE;
  for (uint32_t i = 0; i < count; i++) {
    if (statistics[i].format ==
        VK_PIPELINE_EXECUTABLE_STATISTIC_FORMAT_UINT64_KHR)
      g_print ("\t%s=%" G_GUINT64_FORMAT, statistics[i].name,
          (guint64) statistics[i].value.u64);
  }
  return TRUE;
}

static gboolean
print_rows (NisVkPipelines *pipelines, Breadth breadth, GError **error)
{
  g_autoptr (GArray) list = shaders_list (pipelines->device, breadth);

  for (guint i = 0; i < list->len; i++) {
    const NamedShader *entry = &g_array_index (list, NamedShader, i);
    VkPipeline pipeline;

    /* First, so that it names the one on which a compiler aborts. */
    g_print ("%s\t%ux%u", entry->name,
        entry->shader.specs[NIS_SPEC_BLOCK_WIDTH],
        entry->shader.specs[NIS_SPEC_BLOCK_HEIGHT]);
    if (!nis_vk_pipelines_get (pipelines, &entry->shader, &pipeline, error) ||
        (pipelines->flags &&
            !print_statistics (pipelines->device, pipeline, error)))
      return FALSE;
    g_print ("\n");
    nis_vk_pipelines_trim (pipelines);
  }
  return TRUE;
}

int
main (int argc, char **argv)
{
  const Breadth breadth = argc < 2 || g_str_equal (argv[1], "common")
      ? SHADERS_COMMON
      : g_str_equal (argv[1], "kinds") ? SHADERS_EACH_KIND
                                       : SHADERS_ALL;
  NisVkPipelines pipelines = { 0 };
  g_autoptr (GError) error = NULL;
  gboolean has_statistics = FALSE;
  NisVkDevice *device = NULL;

  if (open_device (
          &device, argc > 2 ? argv[2] : NULL, &has_statistics, &error) &&
      nis_vk_pipelines_init (&pipelines, device, &error)) {
    if (has_statistics)
      pipelines.flags = VK_PIPELINE_CREATE_CAPTURE_STATISTICS_BIT_KHR;
    print_rows (&pipelines, breadth, &error);
  }
  nis_vk_pipelines_clear (&pipelines);
  g_clear_pointer (&device, nis_vk_device_unref);
  if (error)
    g_printerr ("%s\n", error->message);
  return error ? EXIT_FAILURE : EXIT_SUCCESS;
}
