/* SPDX-License-Identifier: MIT */

#include "element/stats.h"

#include "video/debug.h"

static const char *const path_names[] = {
  [NIS_PATH_MAPPED] = "mapped",
  [NIS_PATH_COPY] = "copy",
  [NIS_PATH_HOST_POINTER] = "host-pointer",
  [NIS_PATH_DMABUF] = "dmabuf",
  [NIS_PATH_VULKAN_IMAGE] = "vulkan-image",
};

void
gst_nis_stats_count_frame (GstNisStats *stats, GstElement *element,
    const NisBackendStatus *now, GstClockTime time, gsize memory)
{
  const NisBackendStatus before = stats->status;

  if (stats->frames == 0 || now->input_path != before.input_path ||
      now->output_path != before.output_path)
    GST_INFO_OBJECT (element, "input path %s, output path %s",
        path_names[now->input_path], path_names[now->output_path]);
  stats->frames++;
  stats->frame_time = time;
  stats->bytes_copied += now->bytes_copied;
  stats->status = *now;
  stats->status.device = before.device;
  stats->status.memory += memory;
}

GstStructure *
gst_nis_stats_describe (const GstNisStats *stats)
{
  /* clang-format off */
  return gst_structure_new ("application/x-nisscale-stats",
      "backend", G_TYPE_STRING, stats->status.backend,
      "device", G_TYPE_STRING, stats->status.device,
      "kernel", G_TYPE_STRING, stats->status.kernel,
      "frames", G_TYPE_UINT64, stats->frames,
      "input-path", G_TYPE_STRING, path_names[stats->status.input_path],
      "output-path", G_TYPE_STRING, path_names[stats->status.output_path],
      "bytes-copied", G_TYPE_UINT64, stats->bytes_copied,
      "frame-time", G_TYPE_UINT64, stats->frame_time,
      "gpu-time", G_TYPE_UINT64, stats->status.gpu_time,
      "memory", G_TYPE_UINT64, (guint64) stats->status.memory,
      "dropped", G_TYPE_UINT64, stats->dropped,
      "driver", G_TYPE_STRING, stats->status.driver ? stats->status.driver : "",
      "noise", G_TYPE_DOUBLE, stats->states.noise,
      "history-frames", G_TYPE_UINT64, stats->states.history_frames,
      NULL);
  /* clang-format on */
}
