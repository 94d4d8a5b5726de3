/* SPDX-License-Identifier: MIT */

/* nis-upscale: upscales a video or a still image into a new file. */

#include <glib-unix.h>
#include <glib/gstdio.h>
#include <gst/pbutils/pbutils.h>
#include <locale.h>
#include <stdlib.h>

#include "files.h"
#include "interrupt.h"
#include "pipeline.h"
#include "progress.h"

#define EXIT_USAGE 2
/* As a shell reports a command that Ctrl-C ended. */
#define EXIT_INTERRUPTED (128 + SIGINT)

typedef struct {
  const Options *options;
  GstElement *pipeline;
  gboolean ended, interrupted;
  GError *error;
} Run;

/* The file that a message from @element is about. */
static const char *
file_concerned (const Run *run, GstObject *element)
{
  const gboolean is_sink = GST_IS_ELEMENT (element) &&
      GST_OBJECT_FLAG_IS_SET (element, GST_ELEMENT_FLAG_SINK);

  return is_sink ? run->options->output : run->options->input;
}

static gboolean
on_message (GstBus *bus, GstMessage *message, gpointer data)
{
  Run *run = data;
  g_autoptr (GError) warning = NULL;

  /* Errors after the first are only its echoes. */
  if (run->ended)
    return G_SOURCE_CONTINUE;

  switch (GST_MESSAGE_TYPE (message)) {
    case GST_MESSAGE_WARNING:
      gst_message_parse_warning (message, &warning, NULL);
      g_printerr ("nis-upscale: warning: %s\n", warning->message);
      break;
    case GST_MESSAGE_ERROR:
      gst_message_parse_error (message, &run->error, NULL);
      g_prefix_error (
          &run->error, "%s: ", file_concerned (run, GST_MESSAGE_SRC (message)));
      run->ended = TRUE;
      break;
    case GST_MESSAGE_EOS:
      run->ended = TRUE;
      break;
    default:
      break;
  }
  return G_SOURCE_CONTINUE;
}

static gboolean
on_signal (gpointer data)
{
  Run *run = data;

  if (run->ended)
    return G_SOURCE_CONTINUE;

  if (run->interrupted) {
    g_set_error (&run->error, GST_CORE_ERROR, GST_CORE_ERROR_FAILED,
        "interrupted twice; nothing was written");
    run->ended = TRUE;
  } else {
    run->interrupted = TRUE;
    interrupt_pipeline (run->pipeline);
  }
  return G_SOURCE_CONTINUE;
}

static void
run_to_end (Run *run)
{
  g_autoptr (GstBus) bus = gst_element_get_bus (run->pipeline);
  g_autoptr (GstElement) scaler =
      gst_bin_get_by_name (GST_BIN (run->pipeline), "scaler");
  const gboolean is_still = !run->options->format->muxer;
  Progress *progress = progress_new (scaler, run->options->quiet || is_still);

  gst_bus_add_watch (bus, on_message, run);
  g_unix_signal_add (SIGINT, on_signal, run);
  g_unix_signal_add (SIGTERM, on_signal, run);

  /* A failure here also comes as a message, with its cause. */
  gst_element_set_state (run->pipeline, GST_STATE_PLAYING);
  while (!run->ended)
    g_main_context_iteration (NULL, TRUE);
  gst_element_set_state (run->pipeline, GST_STATE_NULL);
  gst_bus_remove_watch (bus);

  if (progress_finish (progress) == 0 && !run->error)
    g_set_error (&run->error, GST_STREAM_ERROR, GST_STREAM_ERROR_DECODE,
        "%s: %s", run->options->input,
        run->interrupted ? "interrupted before the first frame"
                         : "no frame was decoded");
}

static int
fail (const GError *error, int status)
{
  g_printerr ("nis-upscale: %s\n", error->message);
  return status;
}

static int
upscale (const Options *options, const char *draft)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (GstElement) pipeline = pipeline_new (options, draft, &error);
  Run run = { .options = options, .pipeline = pipeline };

  if (pipeline) {
    run_to_end (&run);
    error = run.error;
  }
  if (error) {
    g_unlink (draft);
    return fail (error, EXIT_FAILURE);
  }

  if (!files_publish_draft (options, draft, &error))
    return fail (error, EXIT_FAILURE);
  if (!run.interrupted)
    return EXIT_SUCCESS;
  g_printerr (
      "nis-upscale: interrupted; %s holds what was done\n", options->output);
  return EXIT_INTERRUPTED;
}

int
main (int argc, char **argv)
{
  g_auto (Options) options = { 0 };
  g_autoptr (GError) error = NULL;
  g_autofree char *draft = NULL;

  setlocale (LC_ALL, "");
  if (!options_parse (&options, argc, argv, &error))
    return fail (error, EXIT_USAGE);
  gst_pb_utils_init ();

  if (files_check (&options, &error))
    draft = files_create_draft (&options, &error);
  return draft ? upscale (&options, draft) : fail (error, EXIT_FAILURE);
}
