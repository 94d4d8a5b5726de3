/* SPDX-License-Identifier: MIT */

#include "options.h"

#include <gst/gst.h>
#include <math.h>

#define DEFAULT_SCALE 2
#define DEFAULT_RATE "24"
#define MAX_STOPS 24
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
settle_side (int *side, GError **error)
{
  if (*side == UNSET)
    *side = 0;
  else if (*side < 1 || *side > MAX_SIDE)
    return refuse (error,
        "--width and --height must be from 1 to " G_STRINGIFY (MAX_SIDE));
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

  if (!(options->denoise >= 0 && options->denoise <= 2))
    return refuse (error, "--denoise must be from 0 to 2");

  if (options->quality == UNSET)
    options->quality = 0;
  else if (options->quality < 1 || options->quality > 100)
    return refuse (error, "--quality must be from 1 to 100");

  return settle_side (&options->width, error) &&
      settle_side (&options->height, error);
}

static gboolean
check_method (const char *method, GError **error)
{
  static const char *const methods[] = { "nis", "neural", "neural-fast",
    "neural-large", "auto", "reconstruct", NULL };

  return !method || g_strv_contains (methods, method) ||
      refuse (error,
          "--method must be nis, neural, neural-fast, neural-large, auto or "
          "reconstruct");
}

static gboolean
settle_rendering (Options *options, const char *rate, GError **error)
{
  static const char *const curves[] = { "clip", "reinhard", NULL };
  g_auto (GValue) fraction = G_VALUE_INIT;

  for (char **input = options->inputs; *input; input++) {
    if (!path_is_exr (*input) &&
        (rate || options->tone_curve || options->exposure != 0 ||
            g_strcmp0 (options->method, "reconstruct") == 0))
      return refuse (error,
          "--method reconstruct, --exposure, --tone-curve and --framerate are "
          "for EXR files");
  }
  if (options->tone_curve && !g_strv_contains (curves, options->tone_curve))
    return refuse (error, "--tone-curve must be clip or reinhard");
  if (!(fabs (options->exposure) <= MAX_STOPS))
    return refuse (error,
        "--exposure must be from -" G_STRINGIFY (MAX_STOPS) " to " G_STRINGIFY (
            MAX_STOPS));
  if (gst_value_deserialize (g_value_init (&fraction, GST_TYPE_FRACTION),
          rate ? rate : DEFAULT_RATE)) {
    options->rate_frames = gst_value_get_fraction_numerator (&fraction);
    options->rate_seconds = gst_value_get_fraction_denominator (&fraction);
  }
  return options->rate_frames > 0 ||
      refuse (error, "--framerate must be above 0, and like 25 or 30000/1001");
}

gboolean
options_suit (const Options *options, const Format *format, GError **error)
{
  const Codec *codec =
      options->codec ? options->codec : codec_choose (format, FALSE);

  if (!format->muxer)
    return TRUE;
  if (format->kind == KIND_WEBM && !codec->is_for_webm)
    return refuse (error, "WebM holds only --codec vp9 or av1");
  return !codec->needs_even_size ||
      (options->width % 2 == 0 && options->height % 2 == 0) ||
      refuse (error, "--width and --height must be even for H.264 and H.265");
}

static gboolean
settle_files (Options *options, const char *format, GError **error)
{
  const guint count = options->inputs ? g_strv_length (options->inputs) : 0;
  g_autofree char *extension = g_strconcat (".", format, NULL);

  if (options->output_dir) {
    if (count == 0)
      return refuse (error, "expected files to upscale; see --help");
    options->format = format_for_path (extension, NULL);
    return !format || options->format ||
        refuse (error, "--format must be mp4, mov, mkv, webm, png or jpg");
  }

  if (count != 2)
    return refuse (
        error, "expected two files, IN and OUT, or --output-dir; see --help");
  if (format)
    return refuse (
        error, "--format is for --output-dir; OUT's name gives its format");
  options->output = g_steal_pointer (&options->inputs[1]);
  options->format = format_for_path (options->output, error);
  return options->format != NULL;
}

gboolean
options_parse (Options *options, int argc, char **argv, GError **error)
{
  g_autoptr (GOptionContext) context = g_option_context_new (NULL);
  g_autofree char *codec = NULL;
  g_autofree char *format = NULL;
  g_autofree char *rate = NULL;
  const GOptionEntry entries[] = {
    { "scale", 's', 0, G_OPTION_ARG_DOUBLE, &options->scale,
        "Output size over input size (default: 2)", "FACTOR" },
    { "width", 'W', 0, G_OPTION_ARG_INT, &options->width, "Output width",
        "PIXELS" },
    { "height", 'H', 0, G_OPTION_ARG_INT, &options->height, "Output height",
        "PIXELS" },
    { "method", 'm', 0, G_OPTION_ARG_STRING, &options->method,
        "nis (the default), neural-fast, neural, neural-large, or reconstruct "
        "(that for EXR)",
        "NAME" },
    { "sharpness", 0, 0, G_OPTION_ARG_DOUBLE, &options->sharpness,
        "How much to sharpen edges", "0..1" },
    { "denoise", 'd', 0, G_OPTION_ARG_DOUBLE, &options->denoise,
        "How much to denoise first; 1 suits the noise (default: 0)", "0..2" },
    { "exposure", 0, 0, G_OPTION_ARG_DOUBLE, &options->exposure,
        "For EXR (default: 0)", "STOPS" },
    { "tone-curve", 0, 0, G_OPTION_ARG_STRING, &options->tone_curve,
        "For EXR: clip (the default) or reinhard", "NAME" },
    { "framerate", 0, 0, G_OPTION_ARG_STRING, &rate,
        "For EXR (default: " DEFAULT_RATE ")", "RATE" },
    { "codec", 'c', 0, G_OPTION_ARG_STRING, &codec,
        "Video codec: h264, h265, vp9 or av1", "NAME" },
    { "quality", 0, 0, G_OPTION_ARG_INT, &options->quality,
        "Of the encoding (default: 80, and 95 for JPEG)", "1..100" },
    { "output-dir", 'o', 0, G_OPTION_ARG_FILENAME, &options->output_dir,
        "Upscale every file that is named, into this folder", "DIR" },
    { "format", 0, 0, G_OPTION_ARG_STRING, &format,
        "Of the files in DIR (default: as each input)", "EXTENSION" },
    { "force", 'f', 0, G_OPTION_ARG_NONE, &options->force,
        "Replace OUT if it exists" },
    { "quiet", 'q', 0, G_OPTION_ARG_NONE, &options->quiet, "Show no progress" },
    { G_OPTION_REMAINING, 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &options->inputs,
        NULL, "IN OUT | --output-dir DIR IN..." },
    { NULL },
  };

  *options = (Options){ .scale = UNSET,
    .width = UNSET,
    .height = UNSET,
    .sharpness = UNSET,
    .quality = UNSET };
  g_option_context_set_summary (context,
      "Upscales a video or a still image with NVIDIA Image Scaling or a "
      "trained network.\n"
      "IN may be the numbered frames of a render, as in frames/%04d.exr.\n"
      "OUT ends in .mp4, .mov, .mkv, .webm, .png or .jpg.");
  g_option_context_add_main_entries (context, entries, NULL);
  g_option_context_add_group (context, gst_init_get_option_group ());
  if (!g_option_context_parse (context, &argc, &argv, error))
    return FALSE;
  if (!settle_files (options, format, error) ||
      !settle_numbers (options, error) ||
      !check_method (options->method, error) ||
      !settle_rendering (options, rate, error) ||
      (codec && !(options->codec = codec_find (codec, error))))
    return FALSE;
  if (codec && options->format && !options->format->muxer)
    return refuse (error, "--codec is for videos, not for a still image");
  return !options->format || options_suit (options, options->format, error);
}

void
options_clear (Options *options)
{
  g_clear_pointer (&options->inputs, g_strfreev);
  g_clear_pointer (&options->output, g_free);
  g_clear_pointer (&options->output_dir, g_free);
  g_clear_pointer (&options->method, g_free);
  g_clear_pointer (&options->tone_curve, g_free);
}
