/* SPDX-License-Identifier: MIT */

/* Times filters in turns, so that a machine's drift falls on all alike. Prints
 * a line of tab-separated NAME=VALUE for each, with times in nanoseconds. */

#include <err.h>
#include <stdlib.h>

#include "contender.h"

#define WORDS_PER_CONTENDER 5
#define MIN_TURNS 3
/* Long enough for caches and threads to be as in a running stream. */
#define TURN_TIME (20 * GST_MSECOND)

static const char contender_help[] =
    "A contender is either of these, where FILE holds raw frames:\n"
    "  gstreamer FILE ELEMENT IN_CAPS OUT_CAPS\n"
    "  ffmpeg FILE FILTERS BUFFER_OPTIONS THREADS";

/* The first is taken here, the others from the element's stats. */
static const char *const time_names[] = { "time", "frame-time", "gpu-time" };

typedef struct {
  Contender *contender;
  /* From its making to its first output, but for the loading of inputs. */
  GstClockTime first_frame;
  GArray *times[G_N_ELEMENTS (time_names)];
} Lane;

const guint8 *
nth_frame (GBytes *frames, gsize frame_size, int index)
{
  gsize size;
  const guint8 *data = g_bytes_get_data (frames, &size);

  if (size == 0 || size % frame_size != 0)
    errx (1, "The file does not hold whole frames of %zu bytes", frame_size);
  return data + index * frame_size % size;
}

static GstStructure *
get_stats (const Lane *lane)
{
  return lane->contender->get_stats
      ? lane->contender->get_stats (lane->contender)
      : NULL;
}

static Lane
start_lane (char **words)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (GMappedFile) file = g_mapped_file_new (words[1], FALSE, &error);
  Lane lane = { 0 };

  if (!file)
    errx (1, "%s", error->message);

  g_autoptr (GBytes) frames = g_mapped_file_get_bytes (file);
  GstClockTime start = gst_util_get_timestamp ();

  if (g_str_equal (words[0], "gstreamer"))
    lane.contender = gstreamer_contender_new (words[2], words[3], words[4]);
  else if (g_str_equal (words[0], "ffmpeg"))
    lane.contender = ffmpeg_contender_new (
        words[2], words[3], (int) g_ascii_strtoll (words[4], NULL, 10));
  else
    errx (2, "%s", contender_help);
  lane.first_frame = gst_util_get_timestamp () - start;

  lane.contender->load (lane.contender, frames);
  start = gst_util_get_timestamp ();
  lane.contender->process (lane.contender, 0);
  lane.first_frame += gst_util_get_timestamp () - start;

  for (gsize i = 0; i < G_N_ELEMENTS (lane.times); i++)
    lane.times[i] = g_array_new (FALSE, FALSE, sizeof (guint64));
  return lane;
}

static void
take_turn (Lane *lane)
{
  const GstClockTime end = gst_util_get_timestamp () + TURN_TIME;

  for (GstClockTime start; (start = gst_util_get_timestamp ()) < end;) {
    lane->contender->process (
        lane->contender, (int) (lane->times[0]->len % N_INPUTS));

    guint64 time = gst_util_get_timestamp () - start;
    g_autoptr (GstStructure) stats = get_stats (lane);

    g_array_append_val (lane->times[0], time);
    for (gsize i = 1; stats && i < G_N_ELEMENTS (time_names); i++) {
      if (gst_structure_get_uint64 (stats, time_names[i], &time))
        g_array_append_val (lane->times[i], time);
    }
  }
}

static int
compare_times (const void *a, const void *b)
{
  const guint64 first = *(const guint64 *) a, second = *(const guint64 *) b;

  return (first > second) - (first < second);
}

static void
print_lane (const Lane *lane)
{
  g_autoptr (GstStructure) stats = get_stats (lane);

  if (!stats)
    stats = gst_structure_new_empty ("stats");
  for (gsize i = 0; i < G_N_ELEMENTS (time_names); i++) {
    GArray *times = lane->times[i];

    g_array_sort (times, compare_times);
    if (times->len > 0)
      gst_structure_set (stats, time_names[i], G_TYPE_UINT64,
          g_array_index (times, guint64, times->len / 2), NULL);
  }

  printf ("first-frame=%" G_GUINT64_FORMAT, lane->first_frame);
  for (int i = 0; i < gst_structure_n_fields (stats); i++) {
    const char *name = gst_structure_nth_field_name (stats, i);
    const GValue *value = gst_structure_get_value (stats, name);
    g_autofree char *text = G_VALUE_HOLDS_STRING (value)
        ? g_value_dup_string (value)
        : gst_value_serialize (value);

    printf ("\t%s=%s", name, text ? text : "");
  }
  printf ("\n");
}

static void
write_outputs (const Lane *lanes, int n_lanes, const char *path)
{
  FILE *file = fopen (path, "wb");

  if (!file)
    err (1, "%s", path);
  for (int i = 0; i < n_lanes; i++) {
    if (!lanes[i].contender->write_output)
      errx (2, "Only GStreamer's output can be written");
    lanes[i].contender->write_output (lanes[i].contender, file);
  }
  if (fclose (file) != 0)
    err (1, "%s", path);
}

static void
race (Lane *lanes, int n_lanes, double seconds)
{
  const GstClockTime end =
      gst_util_get_timestamp () + (GstClockTime) (seconds * GST_SECOND);

  for (int turn = 0; turn < MIN_TURNS || gst_util_get_timestamp () < end;
       turn++) {
    for (int i = 0; i < n_lanes; i++)
      take_turn (&lanes[i]);
  }
}

int
main (int argc, char **argv)
{
  double seconds = 2;
  g_autofree char *output = NULL;
  const GOptionEntry options[] = {
    { "seconds", 0, 0, G_OPTION_ARG_DOUBLE, &seconds,
        "How long to race; 0 for the first frame only", "S" },
    { "output", 0, 0, G_OPTION_ARG_FILENAME, &output,
        "Write each contender's last frame", "FILE" },
    { NULL },
  };
  g_autoptr (GOptionContext) context = g_option_context_new ("CONTENDER...");
  g_autoptr (GError) error = NULL;

  g_option_context_set_summary (context, contender_help);
  g_option_context_add_main_entries (context, options, NULL);
  g_option_context_add_group (context, gst_init_get_option_group ());
  if (!g_option_context_parse (context, &argc, &argv, &error))
    errx (2, "%s", error->message);
  if (argc == 1 || (argc - 1) % WORDS_PER_CONTENDER != 0)
    errx (2, "%s", contender_help);

  const int n_lanes = (argc - 1) / WORDS_PER_CONTENDER;
  g_autofree Lane *lanes = g_new (Lane, n_lanes);

  for (int i = 0; i < n_lanes; i++)
    lanes[i] = start_lane (&argv[1 + i * WORDS_PER_CONTENDER]);
  if (seconds > 0)
    race (lanes, n_lanes, seconds);
  if (output)
    write_outputs (lanes, n_lanes, output);

  for (int i = 0; i < n_lanes; i++) {
    print_lane (&lanes[i]);
    lanes[i].contender->free (lanes[i].contender);
    for (gsize j = 0; j < G_N_ELEMENTS (time_names); j++)
      g_array_unref (lanes[i].times[j]);
  }
  return 0;
}
