/* SPDX-License-Identifier: MIT */

#include "vulkan/reconstruct/history-update.h"

static const uint32_t describe_words[] = {
#include "shaders/reconstruct-gbuffer-fp32.inc"
};
static const uint32_t recall_words[] = {
#include "shaders/reconstruct-reproject-fp32.inc"
};
static const uint32_t blend_words[] = {
#include "shaders/reconstruct-temporal-fp32.inc"
};
static const uint32_t smooth_words[] = {
#include "shaders/reconstruct-atrous-fp32.inc"
};
static const uint32_t shade_words[] = {
#include "shaders/reconstruct-remodulate-fp32.inc"
};
static const uint32_t accumulate_words[] = {
#include "shaders/reconstruct-taa-fp32.inc"
};

static const NisVkModule modules[NIS_VK_N_RENDER_STEPS] = {
  [NIS_VK_DESCRIBE] = { describe_words, sizeof describe_words },
  [NIS_VK_RECALL] = { recall_words, sizeof recall_words },
  [NIS_VK_BLEND_LIGHT] = { blend_words, sizeof blend_words },
  [NIS_VK_SMOOTH_LIGHT] = { smooth_words, sizeof smooth_words },
  [NIS_VK_SHADE] = { shade_words, sizeof shade_words },
  [NIS_VK_ACCUMULATE] = { accumulate_words, sizeof accumulate_words },
};

/* An invocation makes one pixel. */
#define GROUP_SIDE 8

static int
level_of (int step)
{
  return step > NIS_VK_SMOOTH_LIGHT && step < NIS_VK_SHADE
      ? step - NIS_VK_SMOOTH_LIGHT
      : 0;
}

NisVkShader
nis_vk_render_steps_choose_shader (
    int step, const NisView *in, const NisVkDevice *device)
{
  NisPass pass = nis_pass_make (NIS_FILTER_RECONSTRUCT, NIS_STAGE_RECONSTRUCT,
      step == NIS_VK_DESCRIBE ? *in : (NisView){ 0 }, (NisView){ 0 });
  NisVkShader shader = nis_vk_shader_make (&pass, &(NisLevels){ 0 }, device);

  shader.module = &modules[step - level_of (step)];
  shader.specs[NIS_SPEC_BLOCK_WIDTH] = shader.specs[NIS_SPEC_BLOCK_HEIGHT] =
      shader.specs[NIS_SPEC_GROUP_HEIGHT] = GROUP_SIDE;
  return shader;
}

gboolean
nis_vk_render_steps_init (NisVkRenderSteps *steps, NisVkPipelines *pipelines,
    VkDescriptorPool pool, const NisView *in, GError **error)
{
  for (int step = 0; step < NIS_VK_N_RENDER_STEPS; step++) {
    const NisVkShader shader =
        nis_vk_render_steps_choose_shader (step, in, pipelines->device);

    if (!nis_vk_dispatch_init (
            &steps->dispatches[step], pipelines, pool, &shader, error))
      return FALSE;
  }
  return TRUE;
}

/* Each step waits for the one before, which for the first is the last frame's.
 */
void
nis_vk_render_steps_record (
    const NisVkRenderSteps *steps, const NisVkRecording *recording)
{
  const NisReconstruction *reconstruction = &recording->plan->reconstruction;
  const NisView *in = &reconstruction->in;
  const NisView picture = { .width = reconstruction->width,
    .height = reconstruction->height };

  for (int step = 0; step < NIS_VK_N_RENDER_STEPS; step++) {
    const NisView *out = step == NIS_VK_ACCUMULATE ? &picture : in;
    NisVkArguments arguments = {
      .images = { recording->planes[in->group.plane] },
      .constants = nis_vk_push_constants_make (in, out),
    };

    arguments.constants.part = level_of (step);
    nis_vk_render_history_bind (
        recording->render_history, step == NIS_VK_DESCRIBE, &arguments);
    nis_vk_dispatch_wait (recording->pipelines, recording->commands);
    nis_vk_dispatch_record (&steps->dispatches[step], recording->pipelines,
        recording->commands, &arguments, out->width, out->height);
  }
  nis_vk_dispatch_wait (recording->pipelines, recording->commands);
}
