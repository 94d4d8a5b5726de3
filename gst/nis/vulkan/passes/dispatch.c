/* SPDX-License-Identifier: MIT */

#include "vulkan/passes/dispatch.h"

#include "common/minmax.h"

gboolean
nis_vk_dispatch_create_pool (VkDescriptorPool *pool, const NisVkDevice *device,
    uint32_t n_dispatches, GError **error)
{
  VkDescriptorPoolSize sizes[NIS_N_BINDINGS];
  const VkDescriptorPoolCreateInfo info = {
    .sType = VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO,
    .maxSets = n_dispatches,
    .poolSizeCount = NIS_N_BINDINGS,
    .pPoolSizes = sizes,
  };

  for (uint32_t i = 0; i < NIS_N_BINDINGS; i++)
    sizes[i] = (VkDescriptorPoolSize){ nis_vk_binding_type (i), n_dispatches };
  NIS_VK_CREATE (device, DescriptorPool, &info, pool);
  return TRUE;
}

gboolean
nis_vk_dispatch_init (NisVkDispatch *dispatch, NisVkPipelines *pipelines,
    VkDescriptorPool pool, const NisVkShader *shader, GError **error)
{
  const NisVkDevice *device = pipelines->device;
  const VkDescriptorSetAllocateInfo set = {
    VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO, NULL, pool, 1,
    &pipelines->set_layout
  };

  dispatch->block = (VkExtent2D){ shader->specs[NIS_SPEC_BLOCK_WIDTH],
    shader->specs[NIS_SPEC_BLOCK_HEIGHT] };
  NIS_VK_TRY (&device->vk, AllocateDescriptorSets, device->handle, &set,
      &dispatch->set);
  return nis_vk_pipelines_get (pipelines, shader, &dispatch->pipeline, error);
}

NisVkPushConstants
nis_vk_push_constants_make (const NisView *in, const NisView *out)
{
  return (NisVkPushConstants){ { in->x, in->y }, { in->width, in->height },
    { out->x, out->y }, { out->width, out->height }, in->row_step,
    out->row_step };
}

static void
bind (const NisVkDevice *device, VkCommandBuffer commands, VkDescriptorSet set,
    const NisVkArguments *arguments)
{
  VkDescriptorImageInfo images[NIS_N_BINDINGS];
  VkWriteDescriptorSet writes[NIS_N_BINDINGS];
  uint32_t n_writes = 0;

  for (int i = 0; i < NIS_N_BINDINGS; i++) {
    NisVkImage *image = i < NIS_BINDING_TABLES ? arguments->images[i] : NULL;

    if (image) {
      nis_vk_image_use (image, device, commands,
          i == NIS_BINDING_OUTPUT ? NIS_VK_STORED : NIS_VK_SAMPLED);
      images[i] = (VkDescriptorImageInfo){ VK_NULL_HANDLE, image->view,
        image->use.layout };
    } else if (!arguments->buffers[i].buffer) {
      continue;
    }
    /* Vulkan reads whichever of the two pointers suits the type. */
    writes[n_writes++] = (VkWriteDescriptorSet){
      .sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
      .dstSet = set,
      .dstBinding = i,
      .descriptorCount = 1,
      .descriptorType = nis_vk_binding_type (i),
      .pImageInfo = &images[i],
      .pBufferInfo = &arguments->buffers[i],
    };
  }
  device->vk.UpdateDescriptorSets (device->handle, n_writes, writes, 0, NULL);
}

void
nis_vk_dispatch_record (const NisVkDispatch *dispatch,
    const NisVkPipelines *pipelines, VkCommandBuffer commands,
    const NisVkArguments *arguments, int width, int height)
{
  const NisVkApi *vk = &pipelines->device->vk;

  bind (pipelines->device, commands, dispatch->set, arguments);
  vk->CmdBindPipeline (
      commands, VK_PIPELINE_BIND_POINT_COMPUTE, dispatch->pipeline);
  vk->CmdBindDescriptorSets (commands, VK_PIPELINE_BIND_POINT_COMPUTE,
      pipelines->layout, 0, 1, &dispatch->set, 0, NULL);
  vk->CmdPushConstants (commands, pipelines->layout,
      VK_SHADER_STAGE_COMPUTE_BIT, 0, sizeof arguments->constants,
      &arguments->constants);
  vk->CmdDispatch (commands, nis_divide_up (width, (int) dispatch->block.width),
      nis_divide_up (height, (int) dispatch->block.height), 1);
}

void
nis_vk_dispatch_wait (const NisVkPipelines *pipelines, VkCommandBuffer commands)
{
  const VkMemoryBarrier barrier = { VK_STRUCTURE_TYPE_MEMORY_BARRIER, NULL,
    VK_ACCESS_SHADER_WRITE_BIT,
    VK_ACCESS_SHADER_READ_BIT | VK_ACCESS_SHADER_WRITE_BIT |
        VK_ACCESS_HOST_READ_BIT };

  pipelines->device->vk.CmdPipelineBarrier (commands,
      VK_PIPELINE_STAGE_COMPUTE_SHADER_BIT,
      VK_PIPELINE_STAGE_COMPUTE_SHADER_BIT | VK_PIPELINE_STAGE_HOST_BIT, 0, 1,
      &barrier, 0, NULL, 0, NULL);
}
