/* SPDX-License-Identifier: MIT */

#include "cpu/reconstruct/debug-views.h"

#include <math.h>

#include "common/minmax.h"

/* Squaring makes equal steps look about equal. */
static float
grey_of_value (float value, const NisGuideKind *kind, bool has_knee)
{
  const float compressed =
      has_knee ? value / (fabsf (value) + kind->knee) : value;
  const float level =
      fminf (fmaxf (kind->offset + kind->gain * compressed, 0), 1);

  return level * level;
}

void
nis_render_view_guide (
    const NisRenderJob *job, NisFloatRow *row, int x, int y, int count)
{
  const NisReconstruction *sizes = job->reconstruction;
  const int shown = sizes->shown;
  const NisGuideKind *kind = &nis_guide_kinds[shown];
  const bool has_knee = kind->knee > 0 &&
      (shown != NIS_GUIDE_DEPTH ||
          job->params->render.depth_kind == NIS_DEPTH_LINEAR);
  const float gain =
      shown == NIS_GUIDE_RADIANCE ? job->params->render.exposure : 1;
  const bool is_packed = shown == NIS_GUIDE_ROUGHNESS &&
      job->params->render.normals_have_roughness;
  const NisGuide *guide = &job->guides[is_packed ? NIS_GUIDE_NORMALS : shown];
  const int first = is_packed ? NIS_ALPHA : 0;

  for (int i = 0; i < count; i++) {
    float values[NIS_MAX_CHANNELS] = { 0 };

    if (guide->channels > 0)
      job->kernels->reconstruct.read_guide (values, 1, guide,
          first + kind->channels,
          (2 * (x + i) + 1) * sizes->in.width / (2 * sizes->width),
          (2 * y + 1) * sizes->in.height / (2 * sizes->height), 1);
    for (int c = 0; c < 3; c++) {
      const float scale = kind->channels == 2 && c < 2
          ? job->params->render.motion_scale[c]
          : gain;
      const float value =
          fminf (fmaxf (scale * values[kind->channels > 1 ? c : first],
                     -NIS_MAX_VECTOR),
              NIS_MAX_VECTOR);

      if (guide->channels == 0)
        row->channel[c][i] = c != 1 && (x + i + y) & NIS_MISSING_STRIPE ? 1 : 0;
      else
        row->channel[c][i] = kind->is_colour
            ? fmaxf (value, 0)
            : grey_of_value (shown == NIS_GUIDE_DEPTH ? fabsf (value) : value,
                  kind, has_knee);
    }
  }
}

void
nis_render_view_history (
    const NisRenderJob *job, NisFloatRow *row, int x, int y, int count)
{
  const NisHistoryBuffer *colour_history =
      &job->history->colours[job->params->copy];
  const uint32_t *words = colour_history->origin + y * colour_history->stride +
      NIS_HISTORY_BLUE * colour_history->plane_length + x;

  for (int i = 0; i < count; i++) {
    const float weight =
        NIS_UF16_RANGE * (float) nis_uf16_value ((int) (words[i] >> 16));
    const float level = weight / (weight + NIS_SHOWN_WEIGHT);

    for (int c = 0; c < 3; c++)
      row->channel[c][i] = level * level;
  }
}

void
nis_render_view_jitter (
    const NisRenderJob *job, NisFloatRow *row, int x, int y, int count)
{
  const NisReconstruction *sizes = job->reconstruction;
  const float *jitter = job->params->render.jitter;
  const int side = nis_min (sizes->width, sizes->height) / NIS_JITTER_INSETS;

  for (int i = 0; y < side && i < nis_min (count, side - x); i++) {
    const float across = ((float) (x + i) + 0.5f) / (float) side - 0.5f,
                down = ((float) y + 0.5f) / (float) side - 0.5f;
    const bool is_dot = fmaxf (fabsf (across - jitter[0]),
                            fabsf (down - jitter[1])) < NIS_JITTER_DOT;

    for (int c = 0; c < 3; c++)
      row->channel[c][i] = is_dot      ? NIS_MAX_COLOUR
          : (across < 0) == (down < 0) ? NIS_JITTER_GROUND
                                       : 0;
  }
}
