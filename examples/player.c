/* SPDX-License-Identifier: MIT */

/* nis-player: playbin in a GTK window, with nisscale making a picture of
 * exactly the window's size. It plays in a loop. */

#include <gst/video/video.h>
#include <gtk/gtk.h>
#include <stdlib.h>

#define STATS_INTERVAL_MS 250

/* With square pixels the scaler keeps the picture's shape by adding borders,
 * and leaves the sink nothing to stretch. */
#define FILTER                                               \
  "videoflip video-direction=auto ! nisscale name=scaler ! " \
  "capsfilter caps=video/x-raw,pixel-aspect-ratio=1/1"
/* Not gtksink, which can go black for good when the frames change size. */
#define SINK                                   \
  "capsfilter caps=video/x-raw,format=BGRx ! " \
  "fakesink name=frames sync=true qos=true signal-handoffs=true"

typedef struct {
  GstElement *playbin;
  GstElement *scaler;
  GstElement *frames;
  GtkWidget *stats;
  int exit_status;
} Player;

static GstElement *
parse_or_exit (const char *description)
{
  g_autoptr (GError) error = NULL;
  GstElement *element = gst_parse_bin_from_description_full (
      description, TRUE, NULL, GST_PARSE_FLAG_NO_SINGLE_ELEMENT_BINS, &error);

  if (error) {
    g_printerr ("nis-player: %s\n", error->message);
    exit (EXIT_FAILURE);
  }
  return element;
}

static gboolean
draw_frame (GtkWidget *video, cairo_t *cr, GstElement *frames)
{
  const int density = gtk_widget_get_scale_factor (video);
  g_autoptr (GstSample) sample = NULL;
  GstVideoInfo info;
  GstVideoFrame frame;

  g_object_get (frames, "last-sample", &sample, NULL);
  if (!sample ||
      !gst_video_info_from_caps (&info, gst_sample_get_caps (sample)) ||
      !gst_video_frame_map (
          &frame, &info, gst_sample_get_buffer (sample), GST_MAP_READ)) {
    cairo_paint (cr);
    return GDK_EVENT_STOP;
  }

  cairo_surface_t *picture = cairo_image_surface_create_for_data (frame.data[0],
      CAIRO_FORMAT_RGB24, info.width, info.height, frame.info.stride[0]);

  cairo_surface_set_device_scale (picture, density, density);
  cairo_set_source_surface (cr, picture, 0, 0);
  cairo_paint (cr);
  cairo_surface_finish (picture);
  cairo_surface_destroy (picture);
  gst_video_frame_unmap (&frame);
  return GDK_EVENT_STOP;
}

static gboolean
redraw (gpointer video)
{
  gtk_widget_queue_draw (video);
  return G_SOURCE_REMOVE;
}

/* In the streaming thread, which may not call GTK. */
static void
on_frame (GstElement *frames, GstBuffer *buffer, GstPad *pad, GtkWidget *video)
{
  g_idle_add (redraw, video);
}

static void
on_resize (GtkWidget *video, GdkRectangle *area, GstElement *scaler)
{
  /* GTK counts in points, which a dense screen draws with several pixels. */
  const int density = gtk_widget_get_scale_factor (video);

  g_object_set (scaler, "width", area->width * density, "height",
      area->height * density, NULL);
}

static void
on_split_toggled (GtkToggleButton *button, GObject *scaler)
{
  gst_util_set_object_arg (scaler, "debug-view",
      gtk_toggle_button_get_active (button) ? "split" : "none");
}

static gboolean
show_stats (gpointer data)
{
  const Player *player = data;
  g_autoptr (GstStructure) stats = NULL;
  guint64 frames = 0, late = 0, frame_time = 0;

  g_object_get (player->scaler, "stats", &stats, NULL);
  gst_structure_get_uint64 (stats, "frames", &frames);
  gst_structure_get_uint64 (stats, "late", &late);
  gst_structure_get_uint64 (stats, "mean-frame-time", &frame_time);
  if (frames == 0)
    return G_SOURCE_CONTINUE;

  g_autofree char *text =
      g_strdup_printf ("%s, %.1f ms, %s (%s), frame %" G_GUINT64_FORMAT
                       ", %" G_GUINT64_FORMAT " late",
          gst_structure_get_string (stats, "method"),
          (double) frame_time / GST_MSECOND,
          gst_structure_get_string (stats, "backend"),
          gst_structure_get_string (stats, "kernel"), frames, late);

  gtk_label_set_text (GTK_LABEL (player->stats), text);
  return G_SOURCE_CONTINUE;
}

static void
add_slider (GtkWidget *bar, const char *name, GstElement *scaler,
    const char *property, double most)
{
  GtkWidget *label = gtk_label_new_with_mnemonic (name);
  GtkWidget *slider =
      gtk_scale_new_with_range (GTK_ORIENTATION_HORIZONTAL, 0, most, 0.05);

  gtk_label_set_mnemonic_widget (GTK_LABEL (label), slider);
  gtk_scale_set_value_pos (GTK_SCALE (slider), GTK_POS_RIGHT);
  gtk_widget_set_size_request (slider, 70, -1);
  g_object_bind_property (scaler, property,
      gtk_range_get_adjustment (GTK_RANGE (slider)), "value",
      G_BINDING_BIDIRECTIONAL | G_BINDING_SYNC_CREATE);
  gtk_container_add (GTK_CONTAINER (bar), label);
  gtk_box_pack_start (GTK_BOX (bar), slider, TRUE, TRUE, 0);
}

static GtkWidget *
make_controls (Player *player)
{
  GtkWidget *bar = gtk_box_new (GTK_ORIENTATION_HORIZONTAL, 8);
  GtkWidget *split = gtk_check_button_new_with_mnemonic ("S_plit view");

  add_slider (bar, "_Sharpness", player->scaler, "sharpness", 1);
  add_slider (bar, "_Denoise", player->scaler, "denoise", 2);
  add_slider (bar, "_Repair", player->scaler, "repair", 2);

  gtk_widget_set_tooltip_text (split, "Bilinear on the left half");
  g_signal_connect (
      split, "toggled", G_CALLBACK (on_split_toggled), player->scaler);

  player->stats = gtk_label_new (NULL);
  gtk_label_set_ellipsize (GTK_LABEL (player->stats), PANGO_ELLIPSIZE_END);

  gtk_container_set_border_width (GTK_CONTAINER (bar), 6);
  gtk_container_add (GTK_CONTAINER (bar), split);
  gtk_box_pack_end (GTK_BOX (bar), player->stats, FALSE, FALSE, 0);
  return bar;
}

/* The window stays until the pipeline has stopped drawing into it. */
static gboolean
on_close (GtkWidget *window, GdkEvent *event, gpointer unused)
{
  gtk_main_quit ();
  return GDK_EVENT_STOP;
}

static void
show_window (Player *player)
{
  GtkWidget *window = gtk_window_new (GTK_WINDOW_TOPLEVEL);
  GtkWidget *column = gtk_box_new (GTK_ORIENTATION_VERTICAL, 0);
  GtkWidget *video = gtk_drawing_area_new ();

  g_signal_connect (player->frames, "handoff", G_CALLBACK (on_frame), video);
  g_signal_connect (video, "draw", G_CALLBACK (draw_frame), player->frames);
  g_signal_connect (
      video, "size-allocate", G_CALLBACK (on_resize), player->scaler);
  gtk_box_pack_start (GTK_BOX (column), video, TRUE, TRUE, 0);
  gtk_container_add (GTK_CONTAINER (column), make_controls (player));

  gtk_container_add (GTK_CONTAINER (window), column);
  gtk_window_set_title (GTK_WINDOW (window), "NIS player");
  gtk_window_set_default_size (GTK_WINDOW (window), 960, 600);
  g_signal_connect (window, "delete-event", G_CALLBACK (on_close), NULL);
  gtk_widget_show_all (window);
}

static gboolean
on_message (GstBus *bus, GstMessage *message, gpointer data)
{
  Player *player = data;
  g_autoptr (GError) error = NULL;

  if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_EOS)
    gst_element_seek_simple (
        player->playbin, GST_FORMAT_TIME, GST_SEEK_FLAG_FLUSH, 0);
  if (GST_MESSAGE_TYPE (message) != GST_MESSAGE_ERROR)
    return G_SOURCE_CONTINUE;

  gst_message_parse_error (message, &error, NULL);
  g_printerr ("nis-player: %s\n", error->message);
  player->exit_status = EXIT_FAILURE;
  gtk_main_quit ();
  return G_SOURCE_REMOVE;
}

int
main (int argc, char **argv)
{
  static const char *const methods[] = { "nis", "neural-fast", "neural",
    "neural-large", "auto", NULL };
  g_autoptr (GOptionContext) context = g_option_context_new ("FILE-OR-URI");
  g_autofree char *method = NULL;
  gboolean temporal = FALSE;
  const GOptionEntry entries[] = {
    { "method", 'm', 0, G_OPTION_ARG_STRING, &method,
        "nis (the default), neural-fast, neural, neural-large or auto",
        "NAME" },
    { "temporal", 0, 0, G_OPTION_ARG_NONE, &temporal,
        "Draw on earlier frames too; the default method is then neural" },
    { NULL },
  };

  gst_init (&argc, &argv);
  gtk_init (&argc, &argv);
  g_option_context_add_main_entries (context, entries, NULL);
  if (!g_option_context_parse (context, &argc, &argv, NULL) || argc != 2 ||
      (method && !g_strv_contains (methods, method))) {
    g_printerr (
        "usage: nis-player [--method nis|neural-fast|neural|neural-large|auto] "
        "[--temporal] FILE-OR-URI\n");
    return EXIT_FAILURE;
  }

  g_autoptr (GFile) file = g_file_new_for_commandline_arg (argv[1]);
  g_autofree char *uri = g_file_get_uri (file);
  GstElement *sink = parse_or_exit (SINK);
  GstElement *filter = parse_or_exit (FILTER);
  Player player = {
    .playbin = parse_or_exit ("playbin"),
    .scaler = gst_bin_get_by_name (GST_BIN (filter), "scaler"),
    .frames = gst_bin_get_by_name (GST_BIN (sink), "frames"),
  };
  g_autoptr (GstBus) bus = gst_element_get_bus (player.playbin);

  if (method || temporal)
    gst_util_set_object_arg (
        G_OBJECT (player.scaler), "method", method ? method : "neural");
  g_object_set (player.scaler, "temporal", temporal, NULL);
  g_object_set (player.playbin, "uri", uri, "video-filter", filter,
      "video-sink", sink, NULL);
  show_window (&player);
  gst_bus_add_watch (bus, on_message, &player);
  g_timeout_add (STATS_INTERVAL_MS, show_stats, &player);

  gst_element_set_state (player.playbin, GST_STATE_PLAYING);
  gtk_main ();
  gst_element_set_state (player.playbin, GST_STATE_NULL);
  gst_object_unref (player.frames);
  gst_object_unref (player.scaler);
  gst_object_unref (player.playbin);
  return player.exit_status;
}
