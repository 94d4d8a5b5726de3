/* SPDX-License-Identifier: MIT */

/* Chooses a back end, runs it, and counts what it does. This is the only place
 * that knows which back ends there are. */

#pragma once

#include "element/engine/stats.h"
#include "negotiation/caps.h"
#include "video/backend.h"

typedef enum {
  GST_NIS_BACKEND_AUTO,
  GST_NIS_BACKEND_VULKAN,
  GST_NIS_BACKEND_CPU,
} GstNisBackend;

typedef struct GstNisEngine GstNisEngine;

/* Whether this build knows memory:VulkanImage. */
gboolean gst_nis_engine_has_vulkan_images (void);

/* @element owns the engine, and has its warnings posted. */
GstNisEngine *gst_nis_engine_new (GstElement *element);
void gst_nis_engine_free (GstNisEngine *engine);

/* Call these from one thread at a time, in this order. They do what the
 * functions of the same names in NisBackend do, except that with
 * GST_NIS_BACKEND_AUTO the CPU takes over from a device that fails. */
gboolean gst_nis_engine_start (GstNisEngine *engine, GstNisBackend choice,
    const char *device, const char *node, GError **error);
gboolean gst_nis_engine_set_memories (
    GstNisEngine *engine, GstNisMemory in, GstNisMemory out, GError **error);
gboolean gst_nis_engine_configure (
    GstNisEngine *engine, const NisPlan *plan, GError **error);
gboolean gst_nis_engine_precompile (GstNisEngine *engine, const NisPlan *plan);
GstBufferPool *gst_nis_engine_make_pool (
    GstNisEngine *engine, GstNisMemory memory);
gboolean gst_nis_engine_process (GstNisEngine *engine,
    const NisFrameOptions *options, const NisFrameInfo *frame, GstNisFrame *in,
    GstNisFrame *out, GError **error);
/* The next frame does not follow from those before. */
void gst_nis_engine_forget (GstNisEngine *engine);
void gst_nis_engine_count_frame (
    GstNisEngine *engine, const GstNisFrameReport *report);
/* For a bad buffer, and for one that QoS has dropped. */
void gst_nis_engine_count_drop (GstNisEngine *engine);
void gst_nis_engine_count_late (GstNisEngine *engine);
void gst_nis_engine_stop (GstNisEngine *engine);

/* For any thread. Moves to the GPU of that DRM node, as start() would have. It
 * does nothing once there are caps, or if a device was named. */
void gst_nis_engine_follow (GstNisEngine *engine, const char *node);

/* For any thread. The figures last from one start to the next. */
GstNisAbilities *gst_nis_engine_get_abilities (GstNisEngine *engine);
GstStructure *gst_nis_engine_get_stats (GstNisEngine *engine);
/* Answers a context query for the Vulkan device that the element has joined. */
gboolean gst_nis_engine_answer (GstNisEngine *engine, GstQuery *query);
