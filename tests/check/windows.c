/* SPDX-License-Identifier: MIT */

/* With real sinks, on an X server and a Wayland compositor of its own. */

#include <gio/gio.h>
#include <glib/gstdio.h>
#include <signal.h>
#include <sys/prctl.h>

#include "support/rig.h"

#define SOURCE                                                     \
  "videotestsrc is-live=true ! video/x-raw,format=I420,width=160," \
  "height=96,framerate=20/1"

/* Ends a hang. Nothing is judged by how long it takes. */
#define PATIENCE (60 * G_TIME_SPAN_SECOND)

static GSubprocess *server;
static char *runtime_dir;

static void
die_with_parent (gpointer unused)
{
  prctl (PR_SET_PDEATHSIG, SIGTERM);
}

static void
start_server (const char *command)
{
  g_autoptr (GSubprocessLauncher) launcher = g_subprocess_launcher_new (
      G_SUBPROCESS_FLAGS_STDOUT_PIPE | G_SUBPROCESS_FLAGS_STDERR_SILENCE);
  g_auto (GStrv) words = g_strsplit (command, " ", 0);

  runtime_dir = g_dir_make_tmp ("nis-XXXXXX", NULL);
  g_setenv ("XDG_RUNTIME_DIR", runtime_dir, TRUE);
  g_unsetenv ("WAYLAND_DISPLAY");
  g_subprocess_launcher_setenv (launcher, "XDG_RUNTIME_DIR", runtime_dir, TRUE);
  g_subprocess_launcher_set_child_setup (launcher, die_with_parent, NULL, NULL);
  server = g_subprocess_launcher_spawnv (
      launcher, (const char *const *) words, NULL);
  fail_unless (server, "Cannot run %s", command);
}

static void
stop_server (void)
{
  g_subprocess_send_signal (server, SIGTERM);
  g_subprocess_wait (server, NULL, NULL);
  g_rmdir (runtime_dir);
}

static void
start_x (void)
{
  char display[16] = ":";

  start_server ("Xvfb -displayfd 1 -noreset -screen 0 1024x768x24");

  g_autoptr (GDataInputStream) lines =
      g_data_input_stream_new (g_subprocess_get_stdout_pipe (server));
  g_autofree char *number =
      g_data_input_stream_read_line (lines, NULL, NULL, NULL);

  fail_unless (number, "Xvfb did not start");
  g_strlcat (display, number, sizeof display);
  g_setenv ("DISPLAY", display, TRUE);
}

static void
start_wayland (void)
{
  start_server ("weston --backend=headless-backend.so --use-pixman --no-config "
                "--shell=kiosk-shell.so --socket=test");

  g_autofree char *socket = g_build_filename (runtime_dir, "test", NULL);
  const gint64 deadline = g_get_monotonic_time () + PATIENCE;

  while (!g_file_test (socket, G_FILE_TEST_EXISTS)) {
    fail_if (g_get_monotonic_time () > deadline, "Weston did not start");
    g_usleep (20 * G_TIME_SPAN_MILLISECOND);
  }
  g_setenv ("WAYLAND_DISPLAY", "test", TRUE);
}

/* Until five more frames have been made, the last of them at that size. */
static void
await_size (GstElement *pipeline, int width, int height)
{
  GstElement *element = pipeline_get (pipeline, "nis");
  g_autoptr (GstBus) bus = gst_element_get_bus (pipeline);
  const gint64 deadline = g_get_monotonic_time () + PATIENCE;
  const guint64 frames = stat_number (element, "frames") + 5;

  while (stat_number (element, "frames") < frames ||
      pad_get_info (element, "src").width != width ||
      pad_get_info (element, "src").height != height) {
    GstMessage *error =
        gst_bus_timed_pop_filtered (bus, 20 * GST_MSECOND, GST_MESSAGE_ERROR);

    if (error)
      fail ("%s", message_get_text (error));
    fail_if (g_get_monotonic_time () > deadline, "No frames of %dx%d came",
        width, height);
  }
}

static void
resize_window (int width, int height)
{
  g_autofree char *command = g_strdup_printf (
      "xdotool search --sync --onlyvisible --maxdepth 1 --name . "
      "windowsize --sync %%@ %d %d",
      width, height);
  int status = -1;

  fail_unless (g_spawn_command_line_sync (command, NULL, NULL, &status, NULL) &&
          status == 0,
      "%s", command);
}

static void
change_scale (GstElement *pipeline)
{
  GstElement *element = pipeline_get (pipeline, "nis");

  g_object_set (element, "scale", 3.0, NULL);
  await_size (pipeline, 480, 288);
  fail_unless (gst_preset_load_preset (GST_PRESET (element), "Quality"));
  await_size (pipeline, 240, 144);
}

static const char *const x_sinks[] = { "glimagesink",
  "videoconvert ! ximagesink" };

GST_START_TEST (a_scale_holds_while_the_window_is_resized)
{
  start_x ();

  GstElement *pipeline = pipeline_new (
      SOURCE " ! nisscale name=nis qos=false scale=2 ! %s", x_sinks[__i__]);

  gst_element_set_state (pipeline, GST_STATE_PLAYING);
  await_size (pipeline, 320, 192);
  resize_window (500, 400);
  await_size (pipeline, 320, 192);
  change_scale (pipeline);
  pipeline_free (pipeline);
  stop_server ();
}
GST_END_TEST;

GST_START_TEST (with_no_scale_it_follows_the_window)
{
  start_x ();

  GstElement *pipeline =
      pipeline_new (SOURCE " ! nisscale name=nis qos=false ! ximagesink");

  gst_element_set_state (pipeline, GST_STATE_PLAYING);
  await_size (pipeline, 160, 96);
  resize_window (500, 400);
  await_size (pipeline, 500, 400);
  pipeline_free (pipeline);
  stop_server ();
}
GST_END_TEST;

GST_START_TEST (wayland_takes_each_new_size)
{
  start_wayland ();
  /* The sink warns that a compositor with no GPU takes no DMA-BUFs. */
  _gst_check_expecting_log = TRUE;

  GstElement *pipeline = pipeline_new (
      SOURCE " ! nisscale name=nis qos=false scale=2 ! waylandsink");

  gst_element_set_state (pipeline, GST_STATE_PLAYING);
  await_size (pipeline, 320, 192);
  change_scale (pipeline);
  pipeline_free (pipeline);
  stop_server ();
}
GST_END_TEST;

static const char *const textures[][2] = {
  { "gltestsrc num-buffers=3 ! nisscale sharpness=0 ! glimagesink" },
  { "gltestsrc num-buffers=3 ! queue ! nisscale sharpness=0 ! "
    "nisscale sharpness=0 ! glcolorconvert ! fakesink" },
  { "gltestsrc num-buffers=3 ! gldownload ! nisscale scale=2 ! glimagesink" },
  { "gltestsrc ! nisscale ! glimagesink", "*Add a gldownload before*" },
  { "gltestsrc ! nisscale sharpness=0 scale=2 ! glimagesink",
      "*Add a gldownload before*" },
  { "gltestsrc ! nisscale sharpness=0 ! ximagesink",
      "*Add a gldownload before*" },
  { "videotestsrc ! nisscale ! glcolorconvert ! fakesink",
      "*Add a glupload after*" },
};

GST_START_TEST (textures_pass_through_or_are_explained)
{
  start_x ();

  GstElement *pipeline = pipeline_new ("%s", textures[__i__][0]);
  g_autofree char *error = pipeline_try (pipeline, PATIENCE * GST_USECOND);

  fail_unless (textures[__i__][1]
          ? error && g_pattern_match_simple (textures[__i__][1], error)
          : !error,
      "%s", GST_STR_NULL (error));
  pipeline_free (pipeline);
  stop_server ();
}
GST_END_TEST;

void
suite_add_tests (TCase *tests)
{
  static const char *const programs[] = { "Xvfb", "xdotool", "weston" };
  static const char *const sinks[] = { "glimagesink", "ximagesink",
    "waylandsink" };

  for (size_t i = 0; i < G_N_ELEMENTS (programs); i++) {
    suite_need_program (programs[i]);
    suite_need_element (sinks[i]);
  }
  suite_allow_leaks (LEAKS_OF_ANYTHING);
  tcase_add_loop_test (tests, a_scale_holds_while_the_window_is_resized, 0, 2);
  tcase_add_test (tests, with_no_scale_it_follows_the_window);
  tcase_add_test (tests, wayland_takes_each_new_size);
  tcase_add_loop_test (tests, textures_pass_through_or_are_explained, 0,
      G_N_ELEMENTS (textures));
}
