/* SPDX-License-Identifier: MIT */

/* The element's properties. The caller holds the object lock around set and
 * get. */

#pragma once

#include "element/engine/engine.h"
#include "negotiation/job.h"
#include "negotiation/size.h"

enum {
  PROP_SHARPNESS = 1,
  PROP_WIDTH,
  PROP_HEIGHT,
  PROP_SCALE,
  PROP_HDR_MODE,
  PROP_ADD_BORDERS,
  PROP_BACKEND,
  PROP_DEVICE,
  PROP_N_THREADS,
  PROP_DEBUG_VIEW,
  PROP_METHOD,
  PROP_DENOISE,
  PROP_NOISE_LEVEL,
  PROP_REPAIR,
  PROP_TEMPORAL,
  PROP_STATS,
};

/* What may change while playing. A plain value, so that a frame or a
 * negotiation can work from one consistent copy. */
typedef struct {
  double sharpness, denoise, noise_level, repair;
  GstNisSizeRequest size;
  GstNisPlanSettings planning;
  guint n_threads;
} GstNisSettings;

typedef struct {
  GstNisSettings live;
  GstNisBackend backend;
  char *device;
} GstNisProperties;

/* As the property spells it. */
const char *gst_nis_method_get_name (NisMethod method);

void gst_nis_properties_install (GObjectClass *klass);

void gst_nis_properties_init (GstNisProperties *properties);
void gst_nis_properties_clear (GstNisProperties *properties);

/* Both fail for an @id that is not stored here. */
gboolean gst_nis_properties_set (
    GstNisProperties *properties, guint id, const GValue *value);
gboolean gst_nis_properties_get (
    const GstNisProperties *properties, guint id, GValue *value);
