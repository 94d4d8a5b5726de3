/* SPDX-License-Identifier: MIT */

#include "element/engine/stats.h"

#include <string.h>

#include "video/debug.h"

/* The recent times are those of the frames that began this long before the
 * latest at most, to within a period. */
#define RECENT GST_SECOND
#define PERIOD (RECENT / (GST_NIS_STATS_PERIODS - 1))

static const char *const path_names[] = {
  [NIS_PATH_MAPPED] = "mapped",
  [NIS_PATH_COPY] = "copy",
  [NIS_PATH_HOST_POINTER] = "host-pointer",
  [NIS_PATH_DMABUF] = "dmabuf",
  [NIS_PATH_VULKAN_IMAGE] = "vulkan-image",
};

static void
add_to_period (GstNisPeriod *periods, const GstNisFrameReport *report)
{
  if (periods->frames == 0 || report->start - periods->start >= PERIOD) {
    memmove (
        periods + 1, periods, (GST_NIS_STATS_PERIODS - 1) * sizeof *periods);
    *periods = (GstNisPeriod){ report->start };
  }
  periods->frames++;
  periods->total += report->time;
  periods->peak = MAX (periods->peak, report->time);
}

static GstNisPeriod
sum_recent (const GstNisPeriod *periods)
{
  GstNisPeriod sum = { 0 };

  for (int i = 0;
       i < GST_NIS_STATS_PERIODS && periods->start - periods[i].start <= RECENT;
       i++) {
    sum.frames += periods[i].frames;
    sum.total += periods[i].total;
    sum.peak = MAX (sum.peak, periods[i].peak);
  }
  return sum;
}

void
gst_nis_stats_count_frame (GstNisStats *stats, GstElement *element,
    const NisBackendStatus *now, const GstNisFrameReport *report)
{
  const NisBackendStatus before = stats->status;

  if (stats->frames == 0 || now->input_path != before.input_path ||
      now->output_path != before.output_path)
    GST_INFO_OBJECT (element, "input path %s, output path %s",
        path_names[now->input_path], path_names[now->output_path]);
  stats->frames++;
  stats->method = report->method;
  stats->frame_time = report->time;
  add_to_period (stats->periods, report);
  stats->bytes_copied += now->bytes_copied;
  stats->status = *now;
  stats->status.device = before.device;
  stats->status.memory += report->memory;
}

GstStructure *
gst_nis_stats_describe (const GstNisStats *stats)
{
  const GstNisPeriod recent = sum_recent (stats->periods);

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
      "method", G_TYPE_STRING, stats->method ? stats->method : "",
      "late", G_TYPE_UINT64, stats->late,
      "mean-frame-time", G_TYPE_UINT64, recent.total / MAX (recent.frames, 1),
      "peak-frame-time", G_TYPE_UINT64, recent.peak,
      NULL);
  /* clang-format on */
}
