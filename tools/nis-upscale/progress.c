/* SPDX-License-Identifier: MIT */

#include "progress.h"

#include <unistd.h>

#define TERMINAL_INTERVAL_MS 250
#define LOG_INTERVAL_MS 2000

typedef struct {
  guint64 frames;
  /* Stream time of the latest frame. */
  GstClockTime position;
} Count;

struct Progress {
  GstPad *pad;
  gulong probe;
  /* 0 when quiet. */
  guint timer;
  gboolean on_terminal;
  GstClockTime start;

  GMutex lock;
  Count count;
};

static GstPadProbeReturn
count_frame (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  Progress *progress = data;
  g_autoptr (GstEvent) event =
      gst_pad_get_sticky_event (pad, GST_EVENT_SEGMENT, 0);
  const GstSegment *segment = NULL;
  GstClockTime position = GST_CLOCK_TIME_NONE;

  if (event)
    gst_event_parse_segment (event, &segment);
  if (segment && segment->format == GST_FORMAT_TIME)
    position = gst_segment_to_stream_time (segment, GST_FORMAT_TIME,
        GST_BUFFER_PTS (GST_PAD_PROBE_INFO_BUFFER (info)));

  g_mutex_lock (&progress->lock);
  progress->count.frames++;
  progress->count.position = position;
  g_mutex_unlock (&progress->lock);
  return GST_PAD_PROBE_OK;
}

/* From 0 to 1, and 0 when unknown. */
static double
fraction_done (Progress *progress, GstClockTime position)
{
  gint64 duration;

  if (!GST_CLOCK_TIME_IS_VALID (position) ||
      !gst_pad_query_duration (progress->pad, GST_FORMAT_TIME, &duration) ||
      duration <= 0)
    return 0;
  return MIN ((double) position / (double) duration, 1);
}

static void
print_line (Progress *progress, gboolean last)
{
  g_mutex_lock (&progress->lock);
  const Count count = progress->count;
  g_mutex_unlock (&progress->lock);

  if (count.frames == 0)
    return;

  const double seconds =
      (double) (gst_util_get_timestamp () - progress->start) / GST_SECOND;
  const double done = last ? 0 : fraction_done (progress, count.position);
  g_autoptr (GString) line = g_string_new (NULL);

  g_string_printf (line, "%" G_GUINT64_FORMAT " %s, %.1f fps", count.frames,
      count.frames == 1 ? "frame" : "frames", (double) count.frames / seconds);
  if (done > 0) {
    const int left = (int) MIN (seconds * (1 - done) / done, G_MAXINT);

    g_string_append_printf (line, ", %.0f%%, %d:%02d:%02d left", 100 * done,
        left / 3600, left / 60 % 60, left % 60);
  }

  if (progress->on_terminal)
    g_printerr ("\r%s\033[K%s", line->str, last ? "\n" : "");
  else
    g_printerr ("%s\n", line->str);
}

static gboolean
on_timer (gpointer progress)
{
  print_line (progress, FALSE);
  return G_SOURCE_CONTINUE;
}

Progress *
progress_new (GstElement *scaler, gboolean quiet)
{
  Progress *progress = g_new0 (Progress, 1);

  g_mutex_init (&progress->lock);
  progress->on_terminal = isatty (STDERR_FILENO);
  progress->start = gst_util_get_timestamp ();
  progress->pad = gst_element_get_static_pad (scaler, "src");
  progress->probe = gst_pad_add_probe (
      progress->pad, GST_PAD_PROBE_TYPE_BUFFER, count_frame, progress, NULL);
  if (!quiet)
    progress->timer = g_timeout_add (
        progress->on_terminal ? TERMINAL_INTERVAL_MS : LOG_INTERVAL_MS,
        on_timer, progress);
  return progress;
}

guint64
progress_finish (Progress *progress)
{
  const guint64 frames = progress->count.frames;

  if (progress->timer) {
    g_source_remove (progress->timer);
    print_line (progress, TRUE);
  }
  gst_pad_remove_probe (progress->pad, progress->probe);
  gst_object_unref (progress->pad);
  g_mutex_clear (&progress->lock);
  g_free (progress);
  return frames;
}
