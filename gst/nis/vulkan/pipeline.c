/* SPDX-License-Identifier: MIT */

#include "vulkan/pipeline.h"

#include "core/banks.h"
#include "vulkan/shaders.h"

/* These two are declared again in shaders/common.glsl. */
typedef struct {
  float banks[NIS_PHASES][NIS_TAPS][2];
  int32_t positions[];
} Tables;

typedef struct {
  int32_t in_origin[2], in_length[2];
  int32_t out_origin[2], out_length[2];
  NisTuning tuning;
} PushConstants;

static const VkDescriptorType binding_types[NIS_N_BINDINGS] = {
  [NIS_BINDING_INPUT] = VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE,
  [NIS_BINDING_OUTPUT] = VK_DESCRIPTOR_TYPE_STORAGE_IMAGE,
  [NIS_BINDING_TABLES] = VK_DESCRIPTOR_TYPE_STORAGE_BUFFER,
};

static void
write_positions (int32_t *positions, const NisAxis *axis)
{
  for (int i = 0; i < axis->out_length; i++) {
    const NisPosition position = nis_axis_position (axis, i);

    positions[i] = position.whole * NIS_FRACTION_ONE + position.fraction;
  }
}

static gboolean
create_tables (
    NisVkPipeline *pipeline, const NisVkDevice *device, GError **error)
{
  const NisAxis *x = &pipeline->pass.x, *y = &pipeline->pass.y;
  const size_t size =
      sizeof (Tables) + (x->out_length + y->out_length) * sizeof (int32_t);

  if (!nis_vk_buffer_init (&pipeline->tables, device, size,
          VK_BUFFER_USAGE_STORAGE_BUFFER_BIT,
          VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT, error))
    return FALSE;

  Tables *tables = pipeline->tables.data;

  for (int phase = 0; phase < NIS_PHASES; phase++) {
    const NisFilterTaps taps = nis_banks_get (phase);

    for (int i = 0; i < NIS_TAPS; i++) {
      tables->banks[phase][i][0] = (float) taps.smooth[i] / NIS_BANK_ONE;
      tables->banks[phase][i][1] = (float) taps.sharp[i] / NIS_BANK_ONE;
    }
  }
  write_positions (tables->positions, x);
  write_positions (tables->positions + x->out_length, y);
  return TRUE;
}

static gboolean
create_descriptors (
    NisVkPipeline *pipeline, const NisVkDevice *device, GError **error)
{
  VkDescriptorSetLayoutBinding bindings[NIS_N_BINDINGS];
  VkDescriptorPoolSize sizes[NIS_N_BINDINGS];

  for (uint32_t i = 0; i < NIS_N_BINDINGS; i++) {
    bindings[i] = (VkDescriptorSetLayoutBinding){
      .binding = i,
      .descriptorType = binding_types[i],
      .descriptorCount = 1,
      .stageFlags = VK_SHADER_STAGE_COMPUTE_BIT,
    };
    sizes[i] = (VkDescriptorPoolSize){ binding_types[i], 1 };
  }

  const VkDescriptorSetLayoutCreateInfo layout = {
    .sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO,
    .bindingCount = NIS_N_BINDINGS,
    .pBindings = bindings,
  };
  const VkDescriptorPoolCreateInfo pool = {
    .sType = VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO,
    .maxSets = 1,
    .poolSizeCount = NIS_N_BINDINGS,
    .pPoolSizes = sizes,
  };

  NIS_VK_CREATE (device, DescriptorSetLayout, &layout, &pipeline->set_layout);
  NIS_VK_CREATE (device, DescriptorPool, &pool, &pipeline->set_pool);

  const VkDescriptorSetAllocateInfo set = {
    .sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO,
    .descriptorPool = pipeline->set_pool,
    .descriptorSetCount = 1,
    .pSetLayouts = &pipeline->set_layout,
  };

  NIS_VK_TRY (&device->vk, AllocateDescriptorSets, device->handle, &set,
      &pipeline->set);
  return TRUE;
}

static gboolean
compile (NisVkPipeline *pipeline, const NisVkDevice *device,
    const NisVkShader *shader, GError **error)
{
  const VkPushConstantRange push_range = { VK_SHADER_STAGE_COMPUTE_BIT, 0,
    sizeof (PushConstants) };
  const VkPipelineLayoutCreateInfo layout = {
    .sType = VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO,
    .setLayoutCount = 1,
    .pSetLayouts = &pipeline->set_layout,
    .pushConstantRangeCount = 1,
    .pPushConstantRanges = &push_range,
  };
  const VkShaderModuleCreateInfo module = {
    .sType = VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO,
    .codeSize = shader->size,
    .pCode = shader->words,
  };
  const uint32_t spec_size = sizeof shader->specs[0];
  VkSpecializationMapEntry entries[NIS_N_SPECS];

  NIS_VK_CREATE (device, PipelineLayout, &layout, &pipeline->layout);
  NIS_VK_CREATE (device, ShaderModule, &module, &pipeline->module);

  for (uint32_t i = 0; i < NIS_N_SPECS; i++)
    entries[i] = (VkSpecializationMapEntry){ i, i * spec_size, spec_size };

  const VkSpecializationInfo specs = { NIS_N_SPECS, entries,
    sizeof shader->specs, shader->specs };
  const VkComputePipelineCreateInfo info = {
    .sType = VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO,
    .stage = {
      .sType = VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO,
      .stage = VK_SHADER_STAGE_COMPUTE_BIT,
      .module = pipeline->module,
      .pName = "main",
      .pSpecializationInfo = &specs,
    },
    .layout = pipeline->layout,
  };

  NIS_VK_TRY (&device->vk, CreateComputePipelines, device->handle,
      VK_NULL_HANDLE, 1, &info, NULL, &pipeline->handle);
  return TRUE;
}

gboolean
nis_vk_pipeline_init (NisVkPipeline *pipeline, const NisVkDevice *device,
    const NisPass *pass, GError **error)
{
  const NisVkShader shader = nis_vk_shader_choose (pass, &device->properties);

  pipeline->pass = *pass;
  pipeline->block = (VkExtent2D){ shader.specs[NIS_SPEC_BLOCK_WIDTH],
    shader.specs[NIS_SPEC_BLOCK_HEIGHT] };
  return create_tables (pipeline, device, error) &&
      create_descriptors (pipeline, device, error) &&
      compile (pipeline, device, &shader, error);
}

void
nis_vk_pipeline_clear (NisVkPipeline *pipeline, const NisVkDevice *device)
{
  NIS_VK_DESTROY (device, Pipeline, pipeline->handle);
  NIS_VK_DESTROY (device, ShaderModule, pipeline->module);
  NIS_VK_DESTROY (device, PipelineLayout, pipeline->layout);
  NIS_VK_DESTROY (device, DescriptorPool, pipeline->set_pool);
  NIS_VK_DESTROY (device, DescriptorSetLayout, pipeline->set_layout);
  nis_vk_buffer_clear (&pipeline->tables, device);
  *pipeline = (NisVkPipeline){ 0 };
}

static void
record_borders (const NisPass *pass, const NisVkDevice *device,
    VkCommandBuffer commands, NisVkImage *out)
{
  VkClearColorValue black;

  for (int i = 0; i < NIS_MAX_CHANNELS; i++)
    black.float32[i] = (float) pass->black[i] / UINT8_MAX;
  nis_vk_image_use (out, device, commands, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL,
      VK_PIPELINE_STAGE_TRANSFER_BIT, VK_ACCESS_TRANSFER_WRITE_BIT);
  device->vk.CmdClearColorImage (
      commands, out->handle, out->layout, &black, 1, &NIS_VK_WHOLE_IMAGE);
}

static void
bind_images (const NisVkPipeline *pipeline, const NisVkDevice *device,
    const NisVkImage *in, const NisVkImage *out)
{
  const VkDescriptorImageInfo images[NIS_N_BINDINGS] = {
    [NIS_BINDING_INPUT] = { VK_NULL_HANDLE, in->view, in->layout },
    [NIS_BINDING_OUTPUT] = { VK_NULL_HANDLE, out->view, out->layout },
  };
  const VkDescriptorBufferInfo tables = { pipeline->tables.handle, 0,
    VK_WHOLE_SIZE };
  VkWriteDescriptorSet writes[NIS_N_BINDINGS];

  /* Vulkan reads whichever of the two pointers suits the type. */
  for (uint32_t i = 0; i < NIS_N_BINDINGS; i++) {
    writes[i] = (VkWriteDescriptorSet){
      .sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
      .dstSet = pipeline->set,
      .dstBinding = i,
      .descriptorCount = 1,
      .descriptorType = binding_types[i],
      .pImageInfo = &images[i],
      .pBufferInfo = &tables,
    };
  }
  device->vk.UpdateDescriptorSets (
      device->handle, NIS_N_BINDINGS, writes, 0, NULL);
}

void
nis_vk_pipeline_record_setup (const NisVkPipeline *pipeline,
    const NisVkDevice *device, VkCommandBuffer commands, NisVkImage *in,
    NisVkImage *out)
{
  if (nis_pass_has_borders (&pipeline->pass))
    record_borders (&pipeline->pass, device, commands, out);
  nis_vk_image_use (in, device, commands,
      VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL,
      VK_PIPELINE_STAGE_COMPUTE_SHADER_BIT, VK_ACCESS_SHADER_READ_BIT);
  nis_vk_image_use (out, device, commands, VK_IMAGE_LAYOUT_GENERAL,
      VK_PIPELINE_STAGE_COMPUTE_SHADER_BIT, VK_ACCESS_SHADER_WRITE_BIT);
  bind_images (pipeline, device, in, out);
}

void
nis_vk_pipeline_record_dispatch (const NisVkPipeline *pipeline,
    const NisVkDevice *device, VkCommandBuffer commands,
    const NisTuning *tuning)
{
  const NisVkApi *vk = &device->vk;
  const NisAxis *x = &pipeline->pass.x, *y = &pipeline->pass.y;
  const VkExtent2D block = pipeline->block;
  const PushConstants constants = {
    .in_origin = { x->in_origin, y->in_origin },
    .in_length = { x->in_length, y->in_length },
    .out_origin = { x->out_origin, y->out_origin },
    .out_length = { x->out_length, y->out_length },
    .tuning = *tuning,
  };

  vk->CmdBindPipeline (
      commands, VK_PIPELINE_BIND_POINT_COMPUTE, pipeline->handle);
  vk->CmdBindDescriptorSets (commands, VK_PIPELINE_BIND_POINT_COMPUTE,
      pipeline->layout, 0, 1, &pipeline->set, 0, NULL);
  vk->CmdPushConstants (commands, pipeline->layout, VK_SHADER_STAGE_COMPUTE_BIT,
      0, sizeof constants, &constants);
  vk->CmdDispatch (commands, (x->out_length + block.width - 1) / block.width,
      (y->out_length + block.height - 1) / block.height, 1);
}
