/* SPDX-License-Identifier: MIT */

#include "gstnisscaling.h"

#include <string.h>

#include "gstnisdebug.h"

static gboolean
make_plan (GstNisScaling *scaling, NisRect viewport, const GstNisLook *look,
    GError **error)
{
  const NisJob job =
      gst_nis_plan_make_job (&scaling->in, viewport, &scaling->out, look);

  GST_INFO_OBJECT (scaling->element, "%s %dx%d to %s %dx%d",
      job.in.format->name, viewport.width, viewport.height,
      job.out.format->name, job.out.viewport.width, job.out.viewport.height);
  nis_plan_init (&scaling->plan, &job);
  scaling->placement = (GstNisPlacement){ viewport, job.out.viewport };
  scaling->look = *look;
  scaling->has_plan =
      gst_nis_engine_configure (scaling->engine, &scaling->plan, error);
  return scaling->has_plan;
}

gboolean
gst_nis_scaling_set_caps (GstNisScaling *scaling, const GstCaps *in,
    const GstCaps *out, const GstNisLook *look, GError **error)
{
  scaling->has_plan = FALSE;
  return gst_nis_stream_from_caps (&scaling->in, in, error) &&
      gst_nis_stream_from_caps (&scaling->out, out, error) &&
      gst_nis_plan_check (&scaling->in, &scaling->out, error) &&
      gst_nis_engine_set_memories (scaling->engine, scaling->in.storage.memory,
          scaling->out.storage.memory, error) &&
      make_plan (scaling,
          (NisRect){ 0, 0, scaling->in.info.width, scaling->in.info.height },
          look, error);
}

gboolean
gst_nis_scaling_is_idle (
    const GstNisScaling *scaling, const GstNisSettings *settings)
{
  return settings->sharpness == 0 &&
      settings->look.debug_view == NIS_DEBUG_VIEW_NONE &&
      gst_nis_plan_is_same_picture (&scaling->in, &scaling->out);
}

gboolean
gst_nis_scaling_prepare (GstNisScaling *scaling, GstBuffer *in,
    const GstNisLook *look, GError **error)
{
  NisRect viewport;

  if (!gst_nis_buffer_get_viewport (in, &scaling->in.info, &viewport, error))
    return FALSE;
  if (scaling->has_plan &&
      memcmp (&viewport, &scaling->placement.from, sizeof viewport) == 0 &&
      memcmp (look, &scaling->look, sizeof *look) == 0)
    return TRUE;
  return make_plan (scaling, viewport, look, error);
}

gboolean
gst_nis_scaling_process (GstNisScaling *scaling, GstBuffer *in, GstBuffer *out,
    const GstNisSettings *settings, GError **error)
{
  const NisShape *shapes = scaling->plan.planes;
  NisFrameOptions options = {
    .tuning = nis_tuning_make (&scaling->plan.levels, settings->sharpness),
    .n_threads = settings->n_threads,
  };
  g_auto (GstNisFrame) from = { 0 };
  g_auto (GstNisFrame) to = { 0 };

  /* Only its layout, memory or format kept this frame from passing through. */
  if (settings->sharpness == 0 &&
      gst_nis_plan_is_same_size (&scaling->in, &scaling->out))
    nis_tuning_mute (&options.tuning);

  return gst_nis_plan_get_scan (&scaling->in.info, in, &options.scan, error) &&
      gst_nis_frame_init (&from, in, &scaling->in, GST_PAD_SINK,
          shapes + NIS_FIRST_INPUT, error) &&
      gst_nis_frame_init (&to, out, &scaling->out, GST_PAD_SRC,
          shapes + NIS_FIRST_OUTPUT, error) &&
      gst_nis_engine_process (scaling->engine, &options, &from, &to, error);
}
