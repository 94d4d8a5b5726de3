/* SPDX-License-Identifier: MIT */

#include "vulkan/passes/program.h"

#include <string.h>

#include "core/minmax.h"
#include "vulkan/passes/family.h"

/* The most that a device may ask of an offset into a storage buffer. */
#define TABLE_ALIGNMENT 256

static gboolean
create_tables (NisVkProgram *program, const NisVkDevice *device, GError **error)
{
  const NisPlan *plan = &program->plan;
  VkDeviceSize size = 0;

  for (int i = 0; i < plan->n_passes; i++) {
    const NisPass *pass = &plan->passes[i];

    program->dispatches[i].tables = (VkDescriptorBufferInfo){ VK_NULL_HANDLE,
      size, nis_vk_family_of (pass)->tables_size (pass) };
    size += (program->dispatches[i].tables.range + TABLE_ALIGNMENT - 1) /
        TABLE_ALIGNMENT * TABLE_ALIGNMENT;
  }
  if (!nis_vk_buffer_init (&program->tables, device, size,
          VK_BUFFER_USAGE_STORAGE_BUFFER_BIT, NIS_VK_COHERENT,
          VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT, error))
    return FALSE;

  program->memory += program->tables.allocated;
  for (int i = 0; i < plan->n_passes; i++) {
    const NisPass *pass = &plan->passes[i];
    VkDescriptorBufferInfo *tables = &program->dispatches[i].tables;

    tables->buffer = program->tables.handle;
    nis_vk_family_of (pass)->prepare (
        pass, (NisVkTables *) ((char *) program->tables.data + tables->offset));
  }
  return TRUE;
}

static gboolean
create_dispatches (
    NisVkProgram *program, const NisVkDevice *device, bool half, GError **error)
{
  const NisPlan *plan = &program->plan;
  VkDescriptorPoolSize sizes[NIS_N_BINDINGS];
  const VkDescriptorPoolCreateInfo pool = {
    .sType = VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO,
    .maxSets = plan->n_passes,
    .poolSizeCount = NIS_N_BINDINGS,
    .pPoolSizes = sizes,
  };

  for (uint32_t i = 0; i < NIS_N_BINDINGS; i++)
    sizes[i] =
        (VkDescriptorPoolSize){ nis_vk_binding_type (i), plan->n_passes };
  NIS_VK_CREATE (device, DescriptorPool, &pool, &program->set_pool);

  for (int i = 0; i < plan->n_passes; i++) {
    const NisVkShader shader = nis_vk_family_choose_shader (
        &plan->passes[i], &plan->levels, half, device);
    const VkDescriptorSetAllocateInfo set = {
      VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO, NULL, program->set_pool,
      1, &program->pipelines->set_layout
    };
    NisVkDispatch *dispatch = &program->dispatches[i];

    dispatch->block = (VkExtent2D){ shader.specs[NIS_SPEC_BLOCK_WIDTH],
      shader.specs[NIS_SPEC_BLOCK_HEIGHT] };
    NIS_VK_TRY (&device->vk, AllocateDescriptorSets, device->handle, &set,
        &dispatch->set);
    if (!nis_vk_pipelines_get (
            program->pipelines, &shader, &dispatch->pipeline, error))
      return FALSE;
  }
  return TRUE;
}

gboolean
nis_vk_program_init (NisVkProgram *program, NisVkPipelines *pipelines,
    const NisPlan *plan, bool half, GError **error)
{
  const VkImageUsageFlags usage =
      VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_STORAGE_BIT;
  const NisVkDevice *device = pipelines->device;

  program->pipelines = pipelines;
  program->plan = *plan;
  for (int i = NIS_FIRST_INTERNAL; i < plan->n_planes; i++) {
    if (plan->planes[i].rows > 0 &&
        (!nis_vk_image_check (device, plan->planes[i], usage, error) ||
            !nis_vk_image_init (
                &program->internal[i], device, plan->planes[i], usage, error)))
      return FALSE;
    program->memory += program->internal[i].allocated;
  }
  return create_tables (program, device, error) &&
      create_dispatches (program, device, half, error);
}

void
nis_vk_program_clear (NisVkProgram *program)
{
  if (!program->pipelines)
    return;

  const NisVkDevice *device = program->pipelines->device;

  NIS_VK_DESTROY (device, DescriptorPool, program->set_pool);
  nis_vk_buffer_clear (&program->tables, device);
  for (int i = NIS_FIRST_INTERNAL; i < program->plan.n_planes; i++)
    nis_vk_image_clear (&program->internal[i], device);
  nis_vk_pipelines_trim (program->pipelines);
  memset (program, 0, sizeof *program);
}

/* An input that the pass lacks must still be bound to something. */
static int
plane_of_binding (const NisPass *pass, int binding)
{
  if (binding == NIS_BINDING_OUTPUT)
    return pass->out.group.plane;
  if (binding == NIS_BINDING_COVER && pass->cover.channels > 0)
    return pass->cover.plane;
  return binding < pass->n_inputs ? pass->in[binding].group.plane
                                  : NIS_FIRST_INPUT;
}

static void
bind_planes (const NisVkDevice *device, VkCommandBuffer commands,
    const NisPass *pass, const NisVkDispatch *dispatch, NisVkImage **planes)
{
  VkDescriptorImageInfo images[NIS_N_BINDINGS];
  VkWriteDescriptorSet writes[NIS_N_BINDINGS];

  for (int i = 0; i < NIS_N_BINDINGS; i++) {
    /* Vulkan reads whichever of the two pointers suits the type. */
    writes[i] = (VkWriteDescriptorSet){
      .sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
      .dstSet = dispatch->set,
      .dstBinding = i,
      .descriptorCount = 1,
      .descriptorType = nis_vk_binding_type (i),
      .pImageInfo = &images[i],
      .pBufferInfo = &dispatch->tables,
    };
    if (i == NIS_BINDING_TABLES)
      continue;

    NisVkImage *image = planes[plane_of_binding (pass, i)];

    nis_vk_image_use (image, device, commands,
        i == NIS_BINDING_OUTPUT ? NIS_VK_STORED : NIS_VK_SAMPLED);
    images[i] = (VkDescriptorImageInfo){ VK_NULL_HANDLE, image->view,
      image->use.layout };
  }
  device->vk.UpdateDescriptorSets (
      device->handle, NIS_N_BINDINGS, writes, 0, NULL);
}

void
nis_vk_program_record (NisVkProgram *program, VkCommandBuffer commands,
    const NisTuning *tuning, NisScan scan, NisVkImage **planes)
{
  const NisVkDevice *device = program->pipelines->device;
  VkPipelineLayout layout = program->pipelines->layout;

  for (int i = NIS_FIRST_INTERNAL; i < program->plan.n_planes; i++) {
    planes[i] = &program->internal[i];
    planes[i]->use = NIS_VK_UNUSED;
  }

  for (int i = 0; i < program->plan.n_passes; i++) {
    const NisPass *pass = &program->plan.passes[i];
    const NisVkDispatch *dispatch = &program->dispatches[i];
    const NisView *in = &pass->in[0], *out = &pass->out;
    const NisVkPushConstants constants = { { in->x, in->y },
      { in->width, in->height }, { out->x, out->y },
      { out->width, out->height }, in->row_step, out->row_step, *tuning };

    if (pass->scan != scan)
      continue;
    bind_planes (device, commands, pass, dispatch, planes);
    device->vk.CmdBindPipeline (
        commands, VK_PIPELINE_BIND_POINT_COMPUTE, dispatch->pipeline);
    device->vk.CmdBindDescriptorSets (commands, VK_PIPELINE_BIND_POINT_COMPUTE,
        layout, 0, 1, &dispatch->set, 0, NULL);
    device->vk.CmdPushConstants (commands, layout, VK_SHADER_STAGE_COMPUTE_BIT,
        0, sizeof constants, &constants);
    device->vk.CmdDispatch (commands,
        nis_divide_up (out->width, (int) dispatch->block.width),
        nis_divide_up (out->height, (int) dispatch->block.height), 1);
  }
}
