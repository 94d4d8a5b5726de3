/* SPDX-License-Identifier: MIT */

#include "vulkan/program.h"

#include <string.h>

#include "vulkan/families.h"

static gboolean
create_tables (NisVkProgram *program, const NisVkDevice *device,
    const NisVkShader *shaders, GError **error)
{
  const NisPlan *plan = &program->plan;
  VkDeviceSize size = 0;

  for (int i = 0; i < plan->n_passes; i++) {
    const NisVkFamily *family = nis_vk_family_of (&plan->passes[i]);

    program->pass_tables[i] = (VkDescriptorBufferInfo){ VK_NULL_HANDLE, size,
      family->tables_size ? family->tables_size (&plan->passes[i]) : 0 };
    size +=
        GST_ROUND_UP_N (program->pass_tables[i].range, NIS_VK_TABLE_ALIGNMENT);
  }
  if (size > 0 &&
      !nis_vk_buffer_init (&program->tables, device, size,
          VK_BUFFER_USAGE_STORAGE_BUFFER_BIT |
              VK_BUFFER_USAGE_UNIFORM_BUFFER_BIT,
          NIS_VK_COHERENT, VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT, error))
    return FALSE;

  program->memory += program->tables.allocated;
  for (int i = 0; i < plan->n_passes; i++) {
    const NisPass *pass = &plan->passes[i];
    VkDescriptorBufferInfo *tables = &program->pass_tables[i];

    if (tables->range == 0)
      continue;
    tables->buffer = program->tables.handle;
    nis_vk_family_of (pass)->prepare (
        pass, &shaders[i], (char *) program->tables.data + tables->offset);
  }
  return TRUE;
}

static gboolean
create_dispatches (NisVkProgram *program, NisVkPipelines *pipelines,
    const NisVkShader *shaders, GError **error)
{
  const NisPlan *plan = &program->plan;

  if (!nis_vk_dispatch_pool_init (
          &program->pool, program->device, pipelines, plan->n_passes, error))
    return FALSE;

  for (int i = 0; i < plan->n_passes; i++) {
    if (!nis_vk_dispatch_init (
            &program->dispatches[i], &program->pool, &shaders[i], error))
      return FALSE;
  }
  return TRUE;
}

gboolean
nis_vk_program_init (NisVkProgram *program, const NisVkDevice *device,
    NisVkPipelines *pipelines, const NisPlan *plan, bool half, GError **error)
{
  const VkImageUsageFlags usage =
      VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_STORAGE_BIT;
  NisVkShader shaders[NIS_MAX_PASSES];

  program->device = device;
  program->plan = *plan;
  for (int i = NIS_FIRST_INTERNAL; i < plan->n_planes; i++) {
    if (plan->planes[i].rows > 0 &&
        (!nis_vk_image_check (device, plan->planes[i], usage, error) ||
            !nis_vk_image_init (
                &program->internal[i], device, plan->planes[i], usage, error)))
      return FALSE;
    program->memory += program->internal[i].allocated;
  }
  for (int i = 0; i < plan->n_passes; i++)
    shaders[i] = nis_vk_family_choose_shader (
        &plan->passes[i], &plan->levels, half, device);
  return create_tables (program, device, shaders, error) &&
      create_dispatches (program, pipelines, shaders, error);
}

void
nis_vk_program_clear (NisVkProgram *program)
{
  const NisVkDevice *device = program->device;

  if (!device)
    return;
  nis_vk_dispatch_pool_clear (&program->pool);
  nis_vk_buffer_clear (&program->tables, device);
  for (int i = NIS_FIRST_INTERNAL; i < program->plan.n_planes; i++)
    nis_vk_image_clear (&program->internal[i], device);
  memset (program, 0, sizeof *program);
}

gboolean
nis_vk_program_precompile (const NisVkDevice *device, NisVkPipelines *pipelines,
    const NisPlan *plan, bool half)
{
  gboolean is_ready = TRUE;

  for (int i = 0; i < plan->n_passes; i++) {
    const NisVkShader shader = nis_vk_family_choose_shader (
        &plan->passes[i], &plan->levels, half, device);

    is_ready &= nis_vk_pipelines_precompile (pipelines, &shader);
  }
  for (int i = 0; i < plan->n_states; i++) {
    const NisVkStateOps *ops =
        nis_vk_family_get (plan->states[i].family)->state;

    if (ops->precompile)
      is_ready &= ops->precompile (plan->states[i].config, device, pipelines);
  }
  return is_ready;
}

/* An input that the pass lacks must still be bound to something. */
static int
plane_of_binding (const NisPass *pass, int binding)
{
  if (binding == NIS_BINDING_OUTPUT)
    return pass->out.group.plane;
  if (binding == NIS_BINDING_ALPHA && pass->alpha.channels > 0)
    return pass->alpha.plane;
  if (binding < pass->n_inputs)
    return pass->in[binding].group.plane;
  binding -= pass->n_inputs;
  return binding < pass->n_refs ? pass->refs[binding].group.plane
                                : NIS_FIRST_INPUT;
}

static gboolean
record_pass (NisVkProgram *program, const NisVkRecording *recording, int index,
    const NisTuning *tuning, GError **error)
{
  const NisPass *pass = &program->plan.passes[index];
  NisVkArguments arguments = {
    .buffers[NIS_BINDING_TABLES] = program->pass_tables[index],
    .constants = nis_vk_push_constants_make (pass->in, &pass->out),
  };

  arguments.constants.tuning = *tuning;
  for (int i = 0; i < NIS_BINDING_TABLES; i++)
    arguments.images[i] = recording->planes[plane_of_binding (pass, i)];
  if (nis_vk_family_of (pass)->bind)
    nis_vk_family_of (pass)->bind (recording, pass, &arguments);
  return nis_vk_dispatch_record (&program->dispatches[index], recording->pieces,
      &arguments, pass->out.width, pass->out.height, error);
}

gboolean
nis_vk_program_record (NisVkProgram *program, NisVkRecording *recording,
    const NisTuning *tuning, GError **error)
{
  for (int i = NIS_FIRST_INTERNAL; i < program->plan.n_planes; i++) {
    recording->planes[i] = &program->internal[i];
    recording->planes[i]->use = NIS_VK_UNUSED;
  }
  for (int i = 0; i < program->plan.n_passes; i++) {
    if (program->plan.passes[i].scan == recording->scan &&
        !record_pass (program, recording, i, tuning, error))
      return FALSE;
  }
  return TRUE;
}
