/* SPDX-License-Identifier: MIT */

#include "element/processor.h"

#include <string.h>

#include "core/planning.h"
#include "negotiation/foreign.h"
#include "video/debug.h"

static gboolean
make_plan (GstNisProcessor *processor, NisRect viewport,
    const GstNisPlanSettings *planning, GError **error)
{
  if (!gst_nis_job_check (
          &processor->in, viewport, &processor->out, planning, error))
    return FALSE;

  const NisJob job =
      gst_nis_job_make (&processor->in, viewport, &processor->out, planning);

  GST_INFO_OBJECT (processor->element, "%s %dx%d to %s %dx%d",
      GST_VIDEO_INFO_NAME (&processor->in.info), viewport.width,
      viewport.height, GST_VIDEO_INFO_NAME (&processor->out.info),
      job.out.viewport.width, job.out.viewport.height);
  if (!processor->has_plan ||
      memcmp (&viewport, &processor->placement.from, sizeof viewport) != 0)
    gst_nis_engine_forget (processor->engine);
  nis_plan_init (&processor->plan, &job);
  processor->placement = (GstNisPlacement){ viewport, job.out.viewport };
  processor->planning = *planning;
  processor->n_frames = 0;
  processor->has_plan =
      gst_nis_repacker_configure (&processor->unpacker, &processor->in,
          job.in.width, job.in.height, error) &&
      gst_nis_repacker_configure (&processor->packer, &processor->out,
          job.out.width, job.out.height, error) &&
      gst_nis_engine_configure (processor->engine, &processor->plan, error);
  return processor->has_plan;
}

gboolean
gst_nis_processor_set_caps (GstNisProcessor *processor, const GstCaps *in,
    const GstCaps *out, const GstNisPlanSettings *planning, GError **error)
{
  g_autoptr (GstNisAbilities) abilities =
      gst_nis_engine_get_abilities (processor->engine);

  gst_nis_processor_stop (processor);
  processor->scan = NIS_SCAN_PROGRESSIVE;
  if (gst_nis_foreign_is (in, abilities)) {
    processor->foreign = gst_caps_copy (in);
    return TRUE;
  }
  return gst_nis_stream_from_caps (&processor->in, in, error) &&
      gst_nis_stream_from_caps (&processor->out, out, error) &&
      gst_nis_engine_set_memories (processor->engine,
          processor->in.storage.memory, processor->out.storage.memory, error) &&
      make_plan (processor,
          (NisRect){
              0, 0, processor->in.info.width, processor->in.info.height },
          planning, error);
}

gboolean
gst_nis_processor_is_idle (
    const GstNisProcessor *processor, const GstNisSettings *settings)
{
  return settings->sharpness == 0 && settings->denoise == 0 &&
      settings->repair == 0 &&
      settings->planning.debug_view == NIS_DEBUG_VIEW_NONE &&
      !gst_nis_job_needs_guides (&settings->planning) &&
      (processor->foreign ||
          gst_nis_job_is_same_picture (&processor->in, &processor->out));
}

gboolean
gst_nis_processor_check (
    const GstNisProcessor *processor, GstBuffer *in, GError **error)
{
  const GstVideoInfo *info = &processor->in.info;
  NisShape shapes[NIS_MAX_PLANES];
  GstNisFrame frame;

  /* Other memory may be laid out in ways that only its devices know. */
  if (processor->foreign ||
      processor->in.storage.memory != GST_NIS_MEMORY_SYSTEM)
    return TRUE;
  gst_nis_buffer_measure (
      in, info, info->width, GST_VIDEO_INFO_FIELD_HEIGHT (info), shapes);
  return gst_nis_frame_locate (
      &frame, in, &processor->in, GST_PAD_SINK, shapes, error);
}

gboolean
gst_nis_processor_precompile (
    const GstNisProcessor *processor, NisMethod method)
{
  g_autofree NisPlan *plan = g_new (NisPlan, 1);
  GstNisPlanSettings planning = processor->planning;

  planning.method = method;

  const NisJob job = gst_nis_job_make (
      &processor->in, processor->placement.from, &processor->out, &planning);

  nis_plan_init (plan, &job);
  return gst_nis_engine_precompile (processor->engine, plan);
}

gboolean
gst_nis_processor_prepare (GstNisProcessor *processor, GstBuffer *in,
    const GstNisPlanSettings *planning, GError **error)
{
  NisRect viewport;

  processor->scan =
      gst_nis_job_get_scan (&processor->in.info, in, processor->scan);
  if (!gst_nis_buffer_get_viewport (in, &processor->in.info, &viewport, error))
    return FALSE;
  if (processor->has_plan &&
      memcmp (&viewport, &processor->placement.from, sizeof viewport) == 0 &&
      memcmp (planning, &processor->planning, sizeof *planning) == 0)
    return TRUE;
  return make_plan (processor, viewport, planning, error);
}

void
gst_nis_processor_start (GstNisProcessor *processor)
{
#if GST_CHECK_VERSION(1, 28, 0)
  gst_element_post_message (processor->element,
      gst_message_new_need_context (
          GST_OBJECT (processor->element), GST_TASK_POOL_CONTEXT_TYPE));
#endif
}

/* NULL unless the application has given one. */
static GstTaskPool *
get_task_pool (const GstNisProcessor *processor)
{
  GstTaskPool *pool = NULL;

#if GST_CHECK_VERSION(1, 28, 0)
  g_autoptr (GstContext) context =
      gst_element_get_context (processor->element, GST_TASK_POOL_CONTEXT_TYPE);

  if (context)
    gst_context_get_task_pool (context, &pool);
#endif
  return pool;
}

static gboolean
run_engine (GstNisProcessor *processor, const NisFrameOptions *options,
    const NisFrameInfo *frame, GstBuffer *in, GstBuffer *out, GError **error)
{
  const GstNisRepacker *unpacker = &processor->unpacker,
                       *packer = &processor->packer;
  const NisShape *shapes = processor->plan.planes;
  g_auto (GstNisFrame) from = { 0 };
  g_auto (GstNisFrame) to = { 0 };

  return gst_nis_frame_init (&from, unpacker->buffer ? unpacker->buffer : in,
             unpacker->buffer ? &unpacker->stream : &processor->in,
             GST_PAD_SINK, shapes + NIS_FIRST_INPUT, error) &&
      gst_nis_frame_init (&to, packer->buffer ? packer->buffer : out,
          packer->buffer ? &packer->stream : &processor->out, GST_PAD_SRC,
          shapes + NIS_FIRST_OUTPUT, error) &&
      gst_nis_engine_process (
          processor->engine, options, frame, &from, &to, error);
}

static gboolean
read_guides (const GstNisProcessor *processor, GstNisGuides *guides,
    GstBuffer *in, GError **error)
{
  return gst_nis_guides_init (guides, in, &processor->in.info,
             processor->placement.from, error) &&
      (guides->of[NIS_GUIDE_RADIANCE].channels > 0 ||
          processor->plan.guided.group.content == NIS_CONTENT_RGB ||
          NIS_REJECT (error,
              "The radiance guide is missing, and is required with %s. Only "
              "packed RGB can stand in for it",
              GST_VIDEO_INFO_NAME (&processor->in.info)));
}

/* NIS stands in for a network that has nothing to enlarge. */
static NisMethod
find_method_used (const GstNisProcessor *processor)
{
  if (processor->plan.guided.width > 0)
    return NIS_METHOD_RECONSTRUCT;
  return processor->plan.levels.has_network ? processor->planning.method
                                            : NIS_METHOD_NIS;
}

gboolean
gst_nis_processor_process (GstNisProcessor *processor, GstBuffer *in,
    GstBuffer *out, const GstNisSettings *settings, int elapsed, GError **error)
{
  const GstClockTime start = gst_util_get_timestamp ();
  g_autoptr (GstTaskPool) task_pool = get_task_pool (processor);
  g_auto (GstNisGuides) guides = { 0 };
  NisFrameOptions options = {
    .tuning = nis_tuning_make (&processor->plan.levels, settings->sharpness),
    .scan = processor->scan,
    .guides = processor->plan.guided.width > 0 ? &guides : NULL,
    .n_threads = settings->n_threads,
    .task_pool = task_pool,
  };
  const NisFrameInfo frame = {
    .scan = processor->scan,
    .elapsed = elapsed,
    .sharpness = settings->sharpness,
    .denoise = settings->denoise,
    .noise_level = settings->noise_level,
    .repair = settings->repair,
    .render = options.guides ? &guides.render : NULL,
    .camera = options.guides ? &guides.camera : NULL,
  };

  /* Only its layout, memory or format kept this frame from passing through. */
  if (settings->sharpness == 0 &&
      gst_nis_job_is_same_size (&processor->in, &processor->out))
    nis_tuning_mute (&options.tuning);

  if ((options.guides && !read_guides (processor, &guides, in, error)) ||
      !gst_nis_repacker_run (
          &processor->unpacker, in, &processor->in, GST_PAD_SINK, error) ||
      !run_engine (processor, &options, &frame, in, out, error) ||
      !gst_nis_repacker_run (
          &processor->packer, out, &processor->out, GST_PAD_SRC, error))
    return FALSE;

  processor->n_frames++;
  processor->frame_time = gst_util_get_timestamp () - start;
  gst_nis_engine_count_frame (processor->engine,
      &(GstNisFrameReport){
          .method = gst_nis_method_get_name (find_method_used (processor)),
          .start = start,
          .time = processor->frame_time,
          .memory = gst_nis_repacker_count_memory (&processor->unpacker) +
              gst_nis_repacker_count_memory (&processor->packer),
      });
  return TRUE;
}

void
gst_nis_processor_stop (GstNisProcessor *processor)
{
  processor->has_plan = FALSE;
  gst_clear_caps (&processor->foreign);
  gst_nis_repacker_clear (&processor->unpacker);
  gst_nis_repacker_clear (&processor->packer);
}
