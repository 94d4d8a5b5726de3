/* SPDX-License-Identifier: MIT */

/* Prints what AMD's compiler in Mesa makes of each shader, as cells between
 * tabs. It needs no card. */

#include <stdlib.h>

#include "vulkan/passes/family.h"
#include "vulkan/passes/pipelines.h"

#define FAMILY "navi21"
#define MAX_STATISTICS 64

static const struct {
  const char *name, *from, *to;
  int width, height;
  NisFilter filter;
  bool half;
} rows[] = {
  { "scaler, RGBx 2x", "RGBx", "RGBx", 3840, 2160, NIS_FILTER_SCALE },
  { "scaler, RGBA 2x", "RGBA", "RGBA", 3840, 2160, NIS_FILTER_SCALE },
  { "scaler, RGBx 1.5x", "RGBx", "RGBx", 2880, 1620, NIS_FILTER_SCALE },
  { "scaler, RGBx 1.05x", "RGBx", "RGBx", 2016, 1134, NIS_FILTER_SCALE },
  { "scaler, RGBx 2x, fp16", "RGBx", "RGBx", 3840, 2160, NIS_FILTER_SCALE,
      true },
  { "scaler, luma 2x", "NV12", "NV12", 3840, 2160, NIS_FILTER_SCALE },
  { "sharpener, RGBx", "RGBx", "RGBx", 1920, 1080, NIS_FILTER_SHARPEN },
  { "sharpener, RGBA", "RGBA", "RGBA", 1920, 1080, NIS_FILTER_SHARPEN },
  { "sharpener, RGBx, fp16", "RGBx", "RGBx", 1920, 1080, NIS_FILTER_SHARPEN,
      true },
  { "sharpener, luma", "NV12", "NV12", 1920, 1080, NIS_FILTER_SHARPEN },
  { "chroma 2x", "NV12", "NV12", 3840, 2160, NIS_FILTER_INTERPOLATE },
  { "shrink, RGBA", "RGBA", "RGBA", 1280, 720, NIS_FILTER_REDUCE_DOWN },
  { "YUV to RGBA", "NV12", "RGBA", 1920, 1080, NIS_FILTER_MIX },
  { "edge view", "RGBA", "RGBA", 1920, 1080, NIS_FILTER_EDGES },
};

static const char *const columns[] = { "Instructions", "VGPRs", "LDS size",
  "Subgroups per SIMD", "Spilled VGPRs", "Spilled SGPRs", "Scratch size",
  "Inverse Throughput" };

static void
keep (gpointer unused)
{
}

static gboolean
open_device (NisVkDevice **device, GError **error)
{
  const char *const extensions[] = {
    VK_KHR_PIPELINE_EXECUTABLE_PROPERTIES_EXTENSION_NAME,
    VK_KHR_SHADER_FLOAT16_INT8_EXTENSION_NAME
  };
  VkPhysicalDeviceShaderFloat16Int8Features half = {
    VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SHADER_FLOAT16_INT8_FEATURES, NULL,
    VK_TRUE
  };
  const VkPhysicalDevicePipelineExecutablePropertiesFeaturesKHR statistics = {
    VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PIPELINE_EXECUTABLE_PROPERTIES_FEATURES_KHR,
    &half, VK_TRUE
  };
  const VkDeviceQueueCreateInfo queue = {
    .sType = VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO,
    .queueCount = 1,
    .pQueuePriorities = &(float){ 1 }
  };
  const VkDeviceCreateInfo info = {
    .sType = VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO,
    .pNext = &statistics,
    .queueCreateInfoCount = 1,
    .pQueueCreateInfos = &queue,
    .enabledExtensionCount = G_N_ELEMENTS (extensions),
    .ppEnabledExtensionNames = extensions,
  };
  static NisVkInstance instance;
  VkDevice handle;

  g_setenv ("RADV_FORCE_FAMILY", FAMILY, TRUE);

  g_autoptr (GArray) found = nis_vk_instance_init (&instance, error)
      ? nis_vk_instance_select (&instance, FAMILY, FALSE, error)
      : NULL;

  if (!found)
    return FALSE;

  VkPhysicalDevice physical = g_array_index (found, NisVkCandidate, 0).physical;

  NIS_VK_TRY (&instance.vk, CreateDevice, physical, &info, NULL, &handle);
  *device = nis_vk_device_borrow ((NisVkLoan){ &instance, keep, keep, keep },
      instance.handle, physical, handle, 0, NULL, error);
  return *device != NULL;
}

static NisVkShader
choose_shader (const NisVkDevice *device, size_t row)
{
  const NisJob job = {
    .in = { nis_format_find (rows[row].from), 1920, 1080, { 0, 0, 1920, 1080 },
        .weights = { 0.2126, 0.0722 } },
    .out = { nis_format_find (rows[row].to), rows[row].width, rows[row].height,
        { 0, 0, rows[row].width, rows[row].height },
        .weights = { 0.2126, 0.0722 } },
    .debug_view = rows[row].filter == NIS_FILTER_EDGES ? NIS_DEBUG_VIEW_EDGES
                                                       : NIS_DEBUG_VIEW_NONE,
  };
  g_autofree NisPlan *plan = g_new (NisPlan, 1);
  const NisPass *pass = plan->passes;

  nis_plan_init (plan, &job);
  while (pass->filter != rows[row].filter)
    pass++;
  return nis_vk_family_choose_shader (
      pass, &plan->levels, rows[row].half, &device->properties);
}

static gboolean
print_row (NisVkPipelines *pipelines, size_t row, GError **error)
{
  const NisVkDevice *device = pipelines->device;
  const NisVkShader shader = choose_shader (device, row);
  const PFN_vkGetPipelineExecutableStatisticsKHR get_statistics =
      (PFN_vkGetPipelineExecutableStatisticsKHR) device->vk.GetDeviceProcAddr (
          device->handle, "vkGetPipelineExecutableStatisticsKHR");
  VkPipelineExecutableInfoKHR executable = {
    .sType = VK_STRUCTURE_TYPE_PIPELINE_EXECUTABLE_INFO_KHR
  };
  VkPipelineExecutableStatisticKHR statistics[MAX_STATISTICS];
  uint32_t count = MAX_STATISTICS;

  for (uint32_t i = 0; i < count; i++)
    statistics[i] = (VkPipelineExecutableStatisticKHR){
      .sType = VK_STRUCTURE_TYPE_PIPELINE_EXECUTABLE_STATISTIC_KHR
    };
  if (!nis_vk_pipelines_get (pipelines, &shader, &executable.pipeline, error) ||
      !nis_vk_check (
          get_statistics (device->handle, &executable, &count, statistics),
          "vkGetPipelineExecutableStatisticsKHR", error))
    return FALSE;

  g_print ("%s\t%ux%u", rows[row].name, shader.specs[NIS_SPEC_BLOCK_WIDTH],
      shader.specs[NIS_SPEC_BLOCK_HEIGHT]);
  for (size_t column = 0; column < G_N_ELEMENTS (columns); column++) {
    for (uint32_t i = 0; i < count; i++) {
      if (g_str_equal (statistics[i].name, columns[column]))
        g_print ("\t%" G_GUINT64_FORMAT, (guint64) statistics[i].value.u64);
    }
  }
  g_print ("\n");
  return TRUE;
}

int
main (void)
{
  NisVkPipelines pipelines = {
    .flags = VK_PIPELINE_CREATE_CAPTURE_STATISTICS_BIT_KHR
  };
  g_autoptr (GError) error = NULL;
  NisVkDevice *device = NULL;

  if (open_device (&device, &error) &&
      nis_vk_pipelines_init (&pipelines, device, &error)) {
    for (size_t row = 0;
         row < G_N_ELEMENTS (rows) && print_row (&pipelines, row, &error);)
      row++;
  }
  nis_vk_pipelines_clear (&pipelines);
  g_clear_pointer (&device, nis_vk_device_unref);
  if (error)
    g_printerr ("Mesa's driver for AMD is needed: %s\n", error->message);
  return error ? EXIT_FAILURE : EXIT_SUCCESS;
}
