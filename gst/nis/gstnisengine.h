/* SPDX-License-Identifier: MIT */

/* Chooses a back end, runs it, and counts what it does. This is the only place
 * that knows which back ends there are. */

#pragma once

#include <gst/gst.h>

#include "core/backend.h"

typedef enum {
  GST_NIS_BACKEND_AUTO,
  GST_NIS_BACKEND_VULKAN,
  GST_NIS_BACKEND_CPU,
} GstNisBackend;

#define GST_TYPE_NIS_BACKEND (gst_nis_backend_get_type ())
GType gst_nis_backend_get_type (void);

typedef struct GstNisEngine GstNisEngine;

/* @element owns the engine, and has its warnings posted. */
GstNisEngine *gst_nis_engine_new (GstElement *element);
void gst_nis_engine_free (GstNisEngine *engine);

/* For one thread at a time. The two in the middle are as in NisBackend, but
 * with GST_NIS_BACKEND_AUTO the CPU takes over from a device that fails. */
gboolean gst_nis_engine_start (GstNisEngine *engine, GstNisBackend choice,
    const char *device, GError **error);
gboolean gst_nis_engine_configure (
    GstNisEngine *engine, const NisPlan *plan, GError **error);
gboolean gst_nis_engine_process (GstNisEngine *engine,
    const NisFrameOptions *options, const NisFrame *in, const NisFrame *out,
    GError **error);
void gst_nis_engine_stop (GstNisEngine *engine);

/* For any thread. The figures last from one start to the next. */
GstStructure *gst_nis_engine_get_stats (GstNisEngine *engine);
