/* SPDX-License-Identifier: MIT */

/* Usage: shader-stats [--listings] common|kinds|all|GLOB|MODULE.spv [DEVICE]
 *
 * Compiles those pipelines, and prints a line for each of cells between tabs:
 * its name, its block, and what we and the driver tell of it as NAME=VALUE.
 * A glob chooses among all of them by name.
 * With --listings, the driver's listings of the code follow each line, and end
 * with a form feed. */

#include <stdlib.h>

#include "shader-list.h"
#include "vulkan/passes/compiler.h"

GST_DEBUG_CATEGORY (gst_nis_debug);

#define MAX_STATISTICS 64
#define MAX_LISTINGS 8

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

  const NisVkCandidate *candidate = &g_array_index (found, NisVkCandidate, 0);
  VkPhysicalDevice physical = candidate->physical;
  VkPhysicalDeviceShaderFloat16Int8Features half = {
    .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SHADER_FLOAT16_INT8_FEATURES
  };
  VkPhysicalDevicePipelineExecutablePropertiesFeaturesKHR statistics = {
    VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PIPELINE_EXECUTABLE_PROPERTIES_FEATURES_KHR,
    &half
  };
  const char *extensions[3];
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

  VkPhysicalDeviceShaderIntegerDotProductFeaturesKHR dot = {
    VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SHADER_INTEGER_DOT_PRODUCT_FEATURES_KHR,
    (void *) info.pNext, VK_TRUE
  };

  if (candidate->has[NIS_VK_INTEGER_DOT]) {
    extensions[info.enabledExtensionCount++] =
        nis_vk_extension_names[NIS_VK_INTEGER_DOT];
    info.pNext = &dot;
  }

  NIS_VK_TRY (&instance.vk, CreateDevice, physical, &info, NULL, &handle);
  *device = nis_vk_device_borrow ((NisVkLoan){ &instance, keep, keep, keep },
      instance.handle, physical, handle, 0, NULL, error);
  if (!*device)
    return FALSE;
  (*device)->has[NIS_VK_FLOAT16] = (gboolean) half.shaderFloat16;
  (*device)->has[NIS_VK_INTEGER_DOT] = candidate->has[NIS_VK_INTEGER_DOT];
  return TRUE;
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
print_listings (const NisVkDevice *device, VkPipeline pipeline, GError **error)
{
  const PFN_vkGetPipelineExecutableInternalRepresentationsKHR get_listings =
      (PFN_vkGetPipelineExecutableInternalRepresentationsKHR)
          device->vk.GetDeviceProcAddr (device->handle,
              "vkGetPipelineExecutableInternalRepresentationsKHR");
  const VkPipelineExecutableInfoKHR executable = {
    VK_STRUCTURE_TYPE_PIPELINE_EXECUTABLE_INFO_KHR, NULL, pipeline
  };
  VkPipelineExecutableInternalRepresentationKHR listings[MAX_LISTINGS];
  uint32_t count = MAX_LISTINGS;

  for (uint32_t i = 0; i < count; i++)
    listings[i] = (VkPipelineExecutableInternalRepresentationKHR){
      .sType = VK_STRUCTURE_TYPE_PIPELINE_EXECUTABLE_INTERNAL_REPRESENTATION_KHR
    };

  /* The first call gives their sizes. */
  VkResult result =
      get_listings (device->handle, &executable, &count, listings);

  for (uint32_t i = 0; i < count; i++)
    listings[i].pData = g_malloc0 (listings[i].dataSize + 1);
  if (result == VK_SUCCESS)
    result = get_listings (device->handle, &executable, &count, listings);
  for (uint32_t i = 0; i < count; i++) {
    g_print ("%s\n", listings[i].isText ? (char *) listings[i].pData : "");
    g_free (listings[i].pData);
  }
  g_print ("\f");
  return nis_vk_check (
      result, "vkGetPipelineExecutableInternalRepresentationsKHR", error);
}

static void
print_work (const NamedShader *entry)
{
  const uint32_t *specs = entry->shader.specs;

  g_print ("%s\t%ux%u\tGroup=%ux%u\tOutput pixels=%d\tTables=", entry->name,
      specs[NIS_SPEC_BLOCK_WIDTH], specs[NIS_SPEC_BLOCK_HEIGHT],
      specs[NIS_SPEC_GROUP_WIDTH], specs[NIS_SPEC_GROUP_HEIGHT],
      entry->n_pixels);
  for (int i = 0; i < entry->n_words; i++)
    g_print ("%u ", entry->words[i]);
}

static gboolean
print_rows (const NisVkCompiler *compiler, const GArray *list, GError **error)
{
  for (guint i = 0; i < list->len; i++) {
    const NamedShader *entry = &g_array_index (list, NamedShader, i);
    VkPipeline pipeline;

    /* First, so that it names the one on which a compiler aborts. */
    print_work (entry);
    if (!nis_vk_compile (compiler, &entry->shader, &pipeline, error) ||
        (compiler->flags &&
            !print_statistics (compiler->device, pipeline, error)))
      return FALSE;
    g_print ("\n");
    if ((compiler->flags &
            VK_PIPELINE_CREATE_CAPTURE_INTERNAL_REPRESENTATIONS_BIT_KHR) &&
        !print_listings (compiler->device, pipeline, error))
      return FALSE;
    NIS_VK_DESTROY (compiler->device, Pipeline, pipeline);
  }
  return TRUE;
}

static GArray *
list_module (const char *path, GError **error)
{
  static NisVkModule module;
  NamedShader entry = { "module", { &module } };
  char *words;

  if (!g_file_get_contents (path, &words, &module.size, error))
    return NULL;
  module.words = (const uint32_t *) words;
  return g_array_append_val (g_array_new (FALSE, FALSE, sizeof entry), entry);
}

static GArray *
list_shaders (const NisVkDevice *device, const char *choice, GError **error)
{
  if (g_str_has_suffix (choice, ".spv"))
    return list_module (choice, error);
  if (g_str_equal (choice, "common"))
    return shaders_list (device, SHADERS_COMMON);
  if (g_str_equal (choice, "kinds"))
    return shaders_list (device, SHADERS_EACH_KIND);

  GArray *list = shaders_list (device, SHADERS_ALL);

  for (guint i = list->len; i-- > 0 && !g_str_equal (choice, "all");) {
    if (!g_pattern_match_simple (
            choice, g_array_index (list, NamedShader, i).name))
      g_array_remove_index (list, i);
  }
  return list;
}

int
main (int argc, char **argv)
{
  const gboolean lists = argc > 1 && g_str_equal (argv[1], "--listings");
  const char *choice = argc > 1 + lists ? argv[1 + lists] : "common";
  const char *selector = argc > 2 + lists ? argv[2 + lists] : NULL;
  NisVkCompiler compiler = { 0 };
  g_autoptr (GError) error = NULL;
  g_autoptr (GArray) list = NULL;
  gboolean has_statistics = FALSE;
  NisVkDevice *device = NULL;

  if (open_device (&device, selector, &has_statistics, &error) &&
      (list = list_shaders (device, choice, &error)) &&
      nis_vk_compiler_init (&compiler, device, &error)) {
    if (has_statistics)
      compiler.flags = VK_PIPELINE_CREATE_CAPTURE_STATISTICS_BIT_KHR |
          (lists ? VK_PIPELINE_CREATE_CAPTURE_INTERNAL_REPRESENTATIONS_BIT_KHR
                 : 0);
    print_rows (&compiler, list, &error);
  }
  nis_vk_compiler_clear (&compiler);
  g_clear_pointer (&device, nis_vk_device_unref);
  if (error)
    g_printerr ("%s\n", error->message);
  return error ? EXIT_FAILURE : EXIT_SUCCESS;
}
