/* SPDX-License-Identifier: MIT */

#include "vulkan/passes/pipelines.h"

#include <string.h>

/* Enough for the rungs of a streaming ladder. */
#define KEPT_PIPELINES 24

typedef struct {
  NisVkShader shader;
  VkPipeline handle;
} Entry;

VkDescriptorType
nis_vk_binding_type (uint32_t binding)
{
  if (binding >= NIS_BINDING_TABLES)
    return VK_DESCRIPTOR_TYPE_STORAGE_BUFFER;
  return binding == NIS_BINDING_OUTPUT ? VK_DESCRIPTOR_TYPE_STORAGE_IMAGE
                                       : VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE;
}

gboolean
nis_vk_pipelines_init (
    NisVkPipelines *pipelines, const NisVkDevice *device, GError **error)
{
  VkDescriptorSetLayoutBinding bindings[NIS_N_BINDINGS];
  const VkDescriptorSetLayoutCreateInfo set_layout = {
    .sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO,
    .bindingCount = NIS_N_BINDINGS,
    .pBindings = bindings,
  };
  const VkPushConstantRange push_range = { VK_SHADER_STAGE_COMPUTE_BIT, 0,
    sizeof (NisVkPushConstants) };
  const VkPipelineLayoutCreateInfo layout = {
    .sType = VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO,
    .setLayoutCount = 1,
    .pSetLayouts = &pipelines->set_layout,
    .pushConstantRangeCount = 1,
    .pPushConstantRanges = &push_range,
  };

  pipelines->device = device;
  pipelines->entries = g_array_new (FALSE, FALSE, sizeof (Entry));
  for (uint32_t i = 0; i < NIS_N_BINDINGS; i++)
    bindings[i] = (VkDescriptorSetLayoutBinding){ i, nis_vk_binding_type (i), 1,
      VK_SHADER_STAGE_COMPUTE_BIT };
  NIS_VK_CREATE (
      device, DescriptorSetLayout, &set_layout, &pipelines->set_layout);
  NIS_VK_CREATE (device, PipelineLayout, &layout, &pipelines->layout);
  return TRUE;
}

static void
keep_newest (NisVkPipelines *pipelines, guint count)
{
  while (pipelines->entries->len > count) {
    NIS_VK_DESTROY (pipelines->device, Pipeline,
        g_array_index (pipelines->entries, Entry, 0).handle);
    g_array_remove_index (pipelines->entries, 0);
  }
}

void
nis_vk_pipelines_trim (NisVkPipelines *pipelines)
{
  keep_newest (pipelines, KEPT_PIPELINES);
}

void
nis_vk_pipelines_clear (NisVkPipelines *pipelines)
{
  if (!pipelines->device)
    return;
  keep_newest (pipelines, 0);
  g_array_unref (pipelines->entries);
  NIS_VK_DESTROY (pipelines->device, PipelineLayout, pipelines->layout);
  NIS_VK_DESTROY (
      pipelines->device, DescriptorSetLayout, pipelines->set_layout);
  *pipelines = (NisVkPipelines){ 0 };
}

static gboolean
compile (const NisVkPipelines *pipelines, Entry *entry, GError **error)
{
  const NisVkDevice *device = pipelines->device;
  const uint32_t spec_size = sizeof entry->shader.specs[0];
  VkSpecializationMapEntry map[NIS_N_SPECS];
  const VkSpecializationInfo specs = { NIS_N_SPECS, map,
    sizeof entry->shader.specs, entry->shader.specs };
  VkShaderModuleCreateInfo module = {
    .sType = VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO
  };
  g_autofree uint32_t *words =
      nis_vk_shader_load (&entry->shader, &module.codeSize);
  VkComputePipelineCreateInfo info = {
    .sType = VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO,
    .flags = pipelines->flags,
    .stage = {
      .sType = VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO,
      .stage = VK_SHADER_STAGE_COMPUTE_BIT,
      .pName = "main",
      .pSpecializationInfo = &specs,
    },
    .layout = pipelines->layout,
  };

  for (uint32_t i = 0; i < NIS_N_SPECS; i++)
    map[i] = (VkSpecializationMapEntry){ i, i * spec_size, spec_size };
  module.pCode = words;
  NIS_VK_CREATE (device, ShaderModule, &module, &info.stage.module);

  const VkResult result = device->vk.CreateComputePipelines (
      device->handle, VK_NULL_HANDLE, 1, &info, NULL, &entry->handle);

  NIS_VK_DESTROY (device, ShaderModule, info.stage.module);
  return nis_vk_check (result, "vkCreateComputePipelines", error);
}

gboolean
nis_vk_pipelines_get (NisVkPipelines *pipelines, const NisVkShader *shader,
    VkPipeline *pipeline, GError **error)
{
  Entry entry = { *shader };

  for (guint i = 0; !entry.handle && i < pipelines->entries->len; i++) {
    const Entry *known = &g_array_index (pipelines->entries, Entry, i);

    if (memcmp (&known->shader, shader, sizeof *shader) == 0) {
      entry = *known;
      g_array_remove_index (pipelines->entries, i);
    }
  }
  if (!entry.handle && !compile (pipelines, &entry, error))
    return FALSE;
  g_array_append_val (pipelines->entries, entry);
  *pipeline = entry.handle;
  return TRUE;
}
