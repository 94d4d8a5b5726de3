/* SPDX-License-Identifier: MIT */

#include "options.h"

#include <gst/gst.h>

#define DEFAULT_SCALE 2
#define MAX_SIDE 16384
/* Marks an option that was not given: 0 and -1 are mistakes to report. */
#define UNSET G_MININT

static gboolean
refuse (GError **error, const char *message)
{
  g_set_error_literal (
      error, G_OPTION_ERROR, G_OPTION_ERROR_BAD_VALUE, message);
  return FALSE;
}

static gboolean
settle_side (int *side, const Format *format, GError **error)
{
  if (*side == UNSET)
    *side = 0;
  else if (*side < 1 || *side > MAX_SIDE)
    return refuse (error,
        "--width and --height must be from 1 to " G_STRINGIFY (MAX_SIDE));
  else if (format->needs_even_size && *side % 2 != 0)
    return refuse (error, "--width and --height must be even for H.264");
  return TRUE;
}

static gboolean
settle_numbers (Options *options, GError **error)
{
  const gboolean sized = options->width != UNSET || options->height != UNSET;

  if (options->scale == UNSET)
    options->scale = sized ? 0 : DEFAULT_SCALE;
  else if (sized)
    return refuse (error, "--scale cannot be used with --width or --height");
  else if (!(options->scale > 0 && options->scale <= MAX_SIDE))
    return refuse (
        error, "--scale must be above 0 and at most " G_STRINGIFY (MAX_SIDE));

  if (options->sharpness != UNSET &&
      !(options->sharpness >= 0 && options->sharpness <= 1))
    return refuse (error, "--sharpness must be from 0 to 1");

  return settle_side (&options->width, options->format, error) &&
      settle_side (&options->height, options->format, error);
}

gboolean
options_parse (Options *options, int argc, char **argv, GError **error)
{
  g_autoptr (GOptionContext) context = g_option_context_new (NULL);
  g_auto (GStrv) paths = NULL;
  const GOptionEntry entries[] = {
    { "scale", 's', 0, G_OPTION_ARG_DOUBLE, &options->scale,
        "Output size over input size (default: 2)", "FACTOR" },
    { "width", 'W', 0, G_OPTION_ARG_INT, &options->width, "Output width",
        "PIXELS" },
    { "height", 'H', 0, G_OPTION_ARG_INT, &options->height, "Output height",
        "PIXELS" },
    { "sharpness", 0, 0, G_OPTION_ARG_DOUBLE, &options->sharpness,
        "How much to sharpen edges", "0..1" },
    { "force", 'f', 0, G_OPTION_ARG_NONE, &options->force,
        "Replace OUT if it exists" },
    { "quiet", 'q', 0, G_OPTION_ARG_NONE, &options->quiet, "Show no progress" },
    { G_OPTION_REMAINING, 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &paths, NULL,
        "IN OUT" },
    { NULL },
  };

  *options = (Options){
    .scale = UNSET, .width = UNSET, .height = UNSET, .sharpness = UNSET
  };
  g_option_context_set_summary (context,
      "Upscales a video or a still image with NVIDIA Image Scaling.\n"
      "OUT ends in .mp4, .mov, .mkv, .webm, .png or .jpg.");
  g_option_context_add_main_entries (context, entries, NULL);
  g_option_context_add_group (context, gst_init_get_option_group ());
  if (!g_option_context_parse (context, &argc, &argv, error))
    return FALSE;
  if (!paths || g_strv_length (paths) != 2)
    return refuse (error, "expected two files, IN and OUT; see --help");

  options->input = g_strdup (paths[0]);
  options->output = g_strdup (paths[1]);
  options->format = format_for_path (options->output, error);
  return options->format && settle_numbers (options, error);
}

void
options_clear (Options *options)
{
  g_clear_pointer (&options->input, g_free);
  g_clear_pointer (&options->output, g_free);
}
