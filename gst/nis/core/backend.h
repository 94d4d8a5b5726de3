/* SPDX-License-Identifier: MIT */

/* What the element sees of a back end. The one header in core/ that needs
 * GLib; nothing else in core/ includes it. */

#pragma once

#include <glib.h>

#include "core/frame.h"
#include "core/plan.h"

/* How a back end reaches the pixels of a frame. */
typedef enum {
  NIS_PATH_MAPPED,
  NIS_PATH_COPY,
} NisPath;

/* Kept current by the back end. Strings last as long as it does. */
typedef struct {
  const char *backend;
  const char *device;
  const char *kernel;
  NisPath input_path, output_path;
  /* Copied by the CPU, on the way in and out, for the latest frame. */
  size_t bytes_copied;
  /* Held besides the caller's frames, in bytes. */
  size_t memory;
} NisBackendStatus;

/* What may differ from one frame to the next without a new plan. */
typedef struct {
  NisTuning tuning;
  /* 0 is every usable core. */
  unsigned n_threads;
} NisFrameOptions;

typedef struct NisBackend NisBackend;

/* The first member of each back end's own struct, which may keep any state
 * from frame to frame. One thread at a time may use a back end. Errors are in
 * GStreamer's domains, ready for the bus. */
struct NisBackend {
  /* Replaces the plan, which is copied. After a failure there is none. */
  gboolean (*configure) (NisBackend *self, const NisPlan *plan, GError **error);
  /* Needs a plan. On success every sample of @out has been written. */
  gboolean (*process) (NisBackend *self, const NisFrameOptions *options,
      const NisFrame *in, const NisFrame *out, GError **error);
  void (*free) (NisBackend *self);

  NisBackendStatus status;
};
