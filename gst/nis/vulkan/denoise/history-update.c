/* SPDX-License-Identifier: MIT */

#include "vulkan/denoise/history-update.h"

static const uint32_t follow_words[] = {
#include "shaders/denoise-motion-search-fp32.inc"
};
static const uint32_t survey_words[] = {
#include "shaders/denoise-block-stats-fp32.inc"
};
static const uint32_t blend_words[] = {
#include "shaders/denoise-temporal-fp32.inc"
};

/* A work group has 8x8 invocations, and makes a square of this side. */
#define GROUP_SIDE 8
static const struct {
  NisVkModule module;
  uint32_t side;
} steps[NIS_VK_N_STEPS] = {
  [NIS_VK_FOLLOW] = { { follow_words, sizeof follow_words }, NIS_REGION },
  [NIS_VK_SURVEY] = { { survey_words, sizeof survey_words }, 1 },
  [NIS_VK_BLEND] = { { blend_words, sizeof blend_words }, NIS_BLOCK },
};

NisVkShader
nis_vk_intake_choose_shader (
    NisVkStep step, const NisTrack *track, const NisVkDevice *device)
{
  NisPass pass = nis_pass_make (
      NIS_FILTER_DENOISE, NIS_STAGE_DENOISE, track->in, (NisView){ 0 });
  NisVkShader shader = nis_vk_shader_make (&pass, &(NisLevels){ 0 }, device);

  shader.module = &steps[step].module;
  shader.specs[NIS_SPEC_BLOCK_WIDTH] = shader.specs[NIS_SPEC_BLOCK_HEIGHT] =
      shader.specs[NIS_SPEC_GROUP_HEIGHT] = GROUP_SIDE;
  return shader;
}

static int
count_tracks (const NisHistory *history, NisVkStep step)
{
  return step == NIS_VK_FOLLOW ? 1 : history->n_tracks;
}

uint32_t
nis_vk_intake_count_dispatches (const NisPlan *plan)
{
  return plan->n_histories * NIS_VK_N_STEPS * NIS_MAX_TRACKS;
}

gboolean
nis_vk_intake_init (NisVkIntake *intake, NisVkPipelines *pipelines,
    VkDescriptorPool pool, const NisPlan *plan, GError **error)
{
  for (int i = 0; i < plan->n_histories * NIS_VK_N_STEPS; i++) {
    const NisHistory *history = &plan->histories[i / NIS_VK_N_STEPS];
    const NisVkStep step = i % NIS_VK_N_STEPS;

    for (int track = 0; track < count_tracks (history, step); track++) {
      NisVkDispatch *dispatch =
          &intake->dispatches[i / NIS_VK_N_STEPS][step][track];
      const NisVkShader shader = nis_vk_intake_choose_shader (
          step, &history->tracks[track], pipelines->device);

      if (!nis_vk_dispatch_init (dispatch, pipelines, pool, &shader, error))
        return FALSE;
      dispatch->block = (VkExtent2D){ steps[step].side, steps[step].side };
    }
  }
  return TRUE;
}

static void
record_step (const NisVkIntake *intake, const NisVkRecording *recording,
    int index, NisVkStep step)
{
  const NisHistory *history = &recording->plan->histories[index];
  const NisRecall *recall = recording->recall;
  const bool is_survey = step == NIS_VK_SURVEY;

  if (history->scan != recording->scan ||
      ((is_survey || recall->only_surveys) && index != recall->surveyed) ||
      (recall->only_surveys && step == NIS_VK_BLEND))
    return;

  for (int i = 0; i < count_tracks (history, step); i++) {
    const NisTrack *track = &history->tracks[i];
    NisVkArguments arguments = {
      .images = { recording->planes[track->in.group.plane] },
      .constants = nis_vk_push_constants_make (&track->in, &track->in),
    };

    nis_vk_histories_bind (recording->histories, recall, index, i, &arguments);
    nis_vk_dispatch_record (&intake->dispatches[index][step][i],
        recording->pipelines, recording->commands, &arguments,
        is_survey ? recall->surveys[i].count : track->width,
        is_survey ? 1 : track->height);
  }
}

/* Each step waits for the one before, which for the first is the last frame's.
 */
void
nis_vk_intake_record (
    const NisVkIntake *intake, const NisVkRecording *recording)
{
  for (NisVkStep step = 0; step < NIS_VK_N_STEPS; step++) {
    nis_vk_dispatch_wait (recording->pipelines, recording->commands);
    for (int i = 0; i < recording->plan->n_histories; i++)
      record_step (intake, recording, i, step);
  }
  nis_vk_dispatch_wait (recording->pipelines, recording->commands);
}
