/* SPDX-License-Identifier: MIT */

/* nis-upscale: upscales videos and still images into new files. */

#include <errno.h>
#include <locale.h>
#include <string.h>

#include "draft.h"
#include "files.h"
#include "report.h"
#include "sequence.h"
#include "supervisor.h"
#include "worker.h"

/* Returns a STATUS. */
static int
upscale (Job job, GStrv written)
{
  g_autoptr (GError) error = NULL;

  report_set_subject (job.input);
  if (!options_suit (job.options, job.format, &error)) {
    report ("%s", error->message);
    return STATUS_FAILED;
  }
  job.format = format_adapt (job.format, job.options->codec);
  /* In a batch, a name is a pattern only if the input's was. */
  job.is_numbered = !job.format->muxer && sequence_is_pattern (job.output) &&
      (!job.options->output_dir || sequence_is_pattern (job.input));
  if (!files_check (&job, written) || !draft_create (&job))
    return STATUS_FAILED;

  int status = supervisor_run (worker_run, &job);

  if (status == STATUS_INCOMPLETE)
    draft_set_aside (&job);
  else if ((status != STATUS_DONE && status != STATUS_INTERRUPTED) ||
      !draft_publish (&job))
    status = STATUS_FAILED;
  draft_discard (&job);
  if (status == STATUS_INTERRUPTED)
    report ("interrupted; %s holds what was done", job.output);
  return status;
}

static char *
name_output (const char *directory, const char *input, const Format *format)
{
  g_autofree char *name = g_path_get_basename (input);
  char *extension = strrchr (name, '.');

  if (format == format_for_path (name, NULL))
    return g_build_filename (directory, name, NULL);
  if (extension && extension != name)
    *extension = '\0';
  return g_strconcat (
      directory, G_DIR_SEPARATOR_S, name, format->extension, NULL);
}

static int
upscale_all (const Options *options)
{
  const guint count = g_strv_length (options->inputs);
  g_auto (GStrv) written = g_new0 (char *, count + 1);
  g_autoptr (GString) faults = g_string_new (NULL);
  guint n_done = 0;

  if (g_mkdir_with_parents (options->output_dir, 0777) != 0) {
    report ("%s: %s", options->output_dir, g_strerror (errno));
    return STATUS_FAILED;
  }

  for (guint i = 0; i < count; i++) {
    const char *input = options->inputs[i];
    const Format *format =
        options->format ? options->format : format_like (input);
    g_autofree char *output = name_output (options->output_dir, input, format);
    g_autofree char *name = g_filename_display_name (input);

    if (supervisor_is_interrupted ()) {
      g_string_append_printf (faults, "\n  not started: %s", name);
      continue;
    }
    if (!options->quiet)
      g_printerr ("[%u/%u] %s\n", i + 1, count, name);

    const int status =
        upscale ((Job){ options, format, input, output }, written);

    if (status == STATUS_DONE)
      written[n_done++] = g_steal_pointer (&output);
    else
      g_string_append_printf (faults, "\n  %s: %s",
          status == STATUS_INCOMPLETE        ? "incomplete"
              : status == STATUS_INTERRUPTED ? "interrupted"
                                             : "failed",
          name);
  }

  report_set_subject (NULL);
  report ("%u of %u files done%s", n_done, count, faults->str);
  if (n_done == count)
    return STATUS_DONE;
  return supervisor_is_interrupted () ? STATUS_INTERRUPTED : STATUS_FAILED;
}

int
main (int argc, char **argv)
{
  g_auto (Options) options = { 0 };
  g_autoptr (GError) error = NULL;

  setlocale (LC_ALL, "");
  libav_init ();
  if (!options_parse (&options, argc, argv, &error)) {
    report ("%s", error->message);
    return STATUS_USAGE;
  }

  supervisor_init ();

  const int status = options.output_dir
      ? upscale_all (&options)
      : upscale ((Job){ &options, options.format, options.inputs[0],
                     options.output },
            (char *[]){ NULL });

  supervisor_finish ();
  return status;
}
