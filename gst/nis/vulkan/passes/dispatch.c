/* SPDX-License-Identifier: MIT */

#include "vulkan/passes/dispatch.h"

#include "common/minmax.h"

gboolean
nis_vk_dispatch_pool_init (NisVkDispatchPool *pool, const NisVkDevice *device,
    NisVkPipelines *pipelines, uint32_t n_dispatches, GError **error)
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
  *pool = (NisVkDispatchPool){ device, pipelines, VK_NULL_HANDLE,
    g_array_new (FALSE, FALSE, sizeof (VkPipeline)) };
  NIS_VK_CREATE (device, DescriptorPool, &info, &pool->sets);
  return TRUE;
}

void
nis_vk_dispatch_pool_clear (NisVkDispatchPool *pool)
{
  if (!pool->device)
    return;
  for (guint i = 0; i < pool->acquired->len; i++)
    nis_vk_pipelines_release (
        pool->pipelines, g_array_index (pool->acquired, VkPipeline, i));
  g_array_unref (pool->acquired);
  NIS_VK_DESTROY (pool->device, DescriptorPool, pool->sets);
  *pool = (NisVkDispatchPool){ 0 };
}

gboolean
nis_vk_dispatch_init (NisVkDispatch *dispatch, NisVkDispatchPool *pool,
    const NisVkShader *shader, GError **error)
{
  const NisVkCompiler *compiler =
      nis_vk_pipelines_get_compiler (pool->pipelines);
  const VkDescriptorSetAllocateInfo set = {
    VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO, NULL, pool->sets, 1,
    &compiler->set_layout
  };

  *dispatch = (NisVkDispatch){
    .layout = compiler->layout,
    .block = { shader->specs[NIS_SPEC_BLOCK_WIDTH],
        shader->specs[NIS_SPEC_BLOCK_HEIGHT] },
  };
  NIS_VK_TRY (&pool->device->vk, AllocateDescriptorSets, pool->device->handle,
      &set, &dispatch->set);
  if (!nis_vk_pipelines_acquire (
          pool->pipelines, shader, &dispatch->pipeline, error))
    return FALSE;
  g_array_append_val (pool->acquired, dispatch->pipeline);
  return TRUE;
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

typedef struct {
  const NisVkDispatch *dispatch;
  const NisVkSubmission *submission;
  NisVkPushConstants constants;
} Call;

static void
record_area (VkRect2D area, gboolean is_timed, gpointer data)
{
  Call *call = data;
  const NisVkDispatch *dispatch = call->dispatch;
  const NisVkApi *vk = &call->submission->device->vk;
  VkCommandBuffer commands = call->submission->commands;

  call->constants.is_timed = is_timed;
  vk->CmdBindPipeline (
      commands, VK_PIPELINE_BIND_POINT_COMPUTE, dispatch->pipeline);
  vk->CmdBindDescriptorSets (commands, VK_PIPELINE_BIND_POINT_COMPUTE,
      dispatch->layout, 0, 1, &dispatch->set, 0, NULL);
  vk->CmdPushConstants (commands, dispatch->layout, VK_SHADER_STAGE_COMPUTE_BIT,
      0, sizeof call->constants, &call->constants);
  vk->CmdDispatchBase (commands, area.offset.x, area.offset.y, 0,
      area.extent.width, area.extent.height, 1);
}

gboolean
nis_vk_dispatch_record (NisVkDispatch *dispatch, NisVkPieces *pieces,
    const NisVkArguments *arguments, int width, int height, GError **error)
{
  const NisVkSubmission *submission = pieces->submission;
  const VkExtent2D blocks = { nis_divide_up (
                                  width, (int) dispatch->block.width),
    nis_divide_up (height, (int) dispatch->block.height) };
  Call call = { dispatch, submission, arguments->constants };

  bind (submission->device, submission->commands, dispatch->set, arguments);
  return nis_vk_pieces_add (
      pieces, &dispatch->cost, blocks, record_area, &call, error);
}

void
nis_vk_dispatch_wait (const NisVkPieces *pieces)
{
  const VkMemoryBarrier barrier = { VK_STRUCTURE_TYPE_MEMORY_BARRIER, NULL,
    VK_ACCESS_SHADER_WRITE_BIT,
    VK_ACCESS_SHADER_READ_BIT | VK_ACCESS_SHADER_WRITE_BIT |
        VK_ACCESS_HOST_READ_BIT };

  pieces->submission->device->vk.CmdPipelineBarrier (
      pieces->submission->commands, VK_PIPELINE_STAGE_COMPUTE_SHADER_BIT,
      VK_PIPELINE_STAGE_COMPUTE_SHADER_BIT | VK_PIPELINE_STAGE_HOST_BIT, 0, 1,
      &barrier, 0, NULL, 0, NULL);
}
