/* SPDX-License-Identifier: MIT */

/* What the engine sees of a back end. */

#pragma once

#include "core/nis/tuning.h"
#include "core/plan/state.h"
#include "video/buffer.h"
#include "video/guides.h"

/* How a back end reaches the pixels of a frame. A device's ways come least
 * direct first. */
typedef enum {
  NIS_PATH_MAPPED,
  NIS_PATH_COPY,
  NIS_PATH_HOST_POINTER,
  NIS_PATH_DMABUF,
  NIS_PATH_VULKAN_IMAGE,
} NisPath;

/* Kept current by the back end. The name of the device lasts as long as it
 * does, and the other strings are static or interned. */
typedef struct {
  const char *backend;
  const char *device;
  /* Its name and version, or NULL. */
  const char *driver;
  const char *kernel;
  NisPath input_path, output_path;
  /* Copied by the CPU, on the way in and out, for the latest frame. */
  size_t bytes_copied;
  /* That the device spent on the latest frame, or 0. */
  GstClockTime gpu_time;
  /* Held besides the caller's frames, in bytes. */
  size_t memory;
} NisBackendStatus;

/* What may differ from one frame to the next without a new plan. */
typedef struct {
  NisTuning tuning;
  NisScan scan;
  NisRun run;
  /* NULL unless the plan reads guides. */
  GstNisGuides *guides;
  /* 0 is every usable core. */
  unsigned n_threads;
  /* The application's threads, or NULL for our own. */
  GstTaskPool *task_pool;
} NisFrameOptions;

typedef struct {
  /* An index, part of a name or a DRM node. NULL allows any device. */
  const char *selector;
  /* A DRM node whose device is best, as the frames are there; or NULL. */
  const char *node;
  gboolean allows_software;
} NisDeviceRequest;

typedef struct NisBackend NisBackend;

/* The first member of each back end's own struct, which may keep any state
 * from frame to frame. One thread at a time may use a back end. Errors are in
 * GStreamer's domains, ready for the bus; GST_STREAM_ERROR blames the frame and
 * not the back end, and with the code FORMAT it costs only that frame. */
struct NisBackend {
  /* Replaces the plan, which is copied, and keeps the states that carry over to
   * it. After a failure there is no plan to run. */
  gboolean (*configure) (NisBackend *self, const NisPlan *plan, GError **error);
  /* Optional. Starts on another thread whatever would make configure() slow for
   * @plan's passes, and returns whether all that is done. */
  gboolean (*precompile) (NisBackend *self, const NisPlan *plan);
  /* Needs a plan. On success every sample of @out has been written, unless the
   * run is an analysis. */
  gboolean (*process) (NisBackend *self, const NisFrameOptions *options,
      GstNisFrame *in, GstNisFrame *out, GError **error);
  /* Optional. A pool that it reaches without a copy, or NULL. The pool may
   * outlive it. */
  GstBufferPool *(*make_pool) (NisBackend *self, GstNisMemory memory);
  /* Optional. Appends each GstNisStorage of DMA-BUF that it reads or
   * writes, on the pad of @direction, without the CPU, format by format. */
  void (*list_imports) (
      NisBackend *self, GstPadDirection direction, GArray *storages);
  void (*free) (NisBackend *self);

  /* make_pool() gives DMA-BUFs. */
  gboolean exports;
  NisBackendStatus status;
};
