/* SPDX-License-Identifier: MIT */

#include "progress.h"

#include <unistd.h>

#define TERMINAL_INTERVAL (250 * GST_MSECOND)
#define LOG_INTERVAL (2 * GST_SECOND)

Progress
progress_start (void)
{
  const GstClockTime now = gst_util_get_timestamp ();

  return (Progress){ now, now, isatty (STDERR_FILENO) };
}

static void
print_line (Progress *progress, guint frames, double done, gboolean is_last)
{
  const GstClockTime now = gst_util_get_timestamp ();
  const double seconds = (double) (now - progress->start) / GST_SECOND;
  g_autoptr (GString) line = g_string_new (NULL);

  progress->latest_line = now;
  g_string_printf (line, "%u %s, %.1f fps", frames,
      frames == 1 ? "frame" : "frames", (double) frames / seconds);
  if (done > 0) {
    const int left = (int) MIN (seconds * (1 - done) / done, G_MAXINT);

    g_string_append_printf (line, ", %.0f%%, %d:%02d:%02d left", 100 * done,
        left / 3600, left / 60 % 60, left % 60);
  }

  if (progress->on_terminal)
    g_printerr ("\r%s\033[K%s", line->str, is_last ? "\n" : "");
  else
    g_printerr ("%s\n", line->str);
}

void
progress_show (Progress *progress, guint frames, double done)
{
  if (frames > 0 &&
      gst_util_get_timestamp () - progress->latest_line >=
          (progress->on_terminal ? TERMINAL_INTERVAL : LOG_INTERVAL))
    print_line (progress, frames, MIN (done, 1), FALSE);
}

void
progress_finish (Progress *progress, guint frames)
{
  if (frames > 0)
    print_line (progress, frames, 0, TRUE);
}
