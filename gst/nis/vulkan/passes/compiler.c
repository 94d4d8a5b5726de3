/* SPDX-License-Identifier: MIT */

#include "vulkan/passes/compiler.h"

VkDescriptorType
nis_vk_binding_type (uint32_t binding)
{
  if (binding == NIS_BINDING_WEIGHTS)
    return VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER;
  if (binding >= NIS_BINDING_TABLES)
    return VK_DESCRIPTOR_TYPE_STORAGE_BUFFER;
  return binding == NIS_BINDING_OUTPUT ? VK_DESCRIPTOR_TYPE_STORAGE_IMAGE
                                       : VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE;
}

gboolean
nis_vk_compiler_init (
    NisVkCompiler *compiler, const NisVkDevice *device, GError **error)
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
    .pSetLayouts = &compiler->set_layout,
    .pushConstantRangeCount = 1,
    .pPushConstantRanges = &push_range,
  };

  compiler->device = device;
  for (uint32_t i = 0; i < NIS_N_BINDINGS; i++)
    bindings[i] = (VkDescriptorSetLayoutBinding){ i, nis_vk_binding_type (i), 1,
      VK_SHADER_STAGE_COMPUTE_BIT };
  NIS_VK_CREATE (
      device, DescriptorSetLayout, &set_layout, &compiler->set_layout);
  NIS_VK_CREATE (device, PipelineLayout, &layout, &compiler->layout);
  return TRUE;
}

void
nis_vk_compiler_clear (NisVkCompiler *compiler)
{
  if (!compiler->device)
    return;
  NIS_VK_DESTROY (compiler->device, PipelineLayout, compiler->layout);
  NIS_VK_DESTROY (compiler->device, DescriptorSetLayout, compiler->set_layout);
  *compiler = (NisVkCompiler){ 0 };
}

gboolean
nis_vk_compile (const NisVkCompiler *compiler, const NisVkShader *shader,
    VkPipeline *pipeline, GError **error)
{
  const NisVkDevice *device = compiler->device;
  const uint32_t spec_size = sizeof shader->specs[0];
  VkSpecializationMapEntry map[NIS_N_SPECS];
  const VkSpecializationInfo specs = { NIS_N_SPECS, map, sizeof shader->specs,
    shader->specs };
  VkShaderModuleCreateInfo module = {
    .sType = VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO
  };
  g_autofree uint32_t *words = nis_vk_shader_load (shader, &module.codeSize);
  VkComputePipelineCreateInfo info = {
    .sType = VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO,
    .flags = compiler->flags | VK_PIPELINE_CREATE_DISPATCH_BASE_BIT,
    .stage = {
      .sType = VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO,
      .stage = VK_SHADER_STAGE_COMPUTE_BIT,
      .pName = "main",
      .pSpecializationInfo = &specs,
    },
    .layout = compiler->layout,
  };

  for (uint32_t i = 0; i < NIS_N_SPECS; i++)
    map[i] = (VkSpecializationMapEntry){ i, i * spec_size, spec_size };
  module.pCode = words;
  NIS_VK_CREATE (device, ShaderModule, &module, &info.stage.module);

  const VkResult result = device->vk.CreateComputePipelines (
      device->handle, VK_NULL_HANDLE, 1, &info, NULL, pipeline);

  NIS_VK_DESTROY (device, ShaderModule, info.stage.module);
  return nis_vk_check (result, "vkCreateComputePipelines", error);
}
