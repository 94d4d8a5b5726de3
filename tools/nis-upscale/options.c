/* SPDX-License-Identifier: MIT */

#include "options.h"

#include <gst/gst.h>
#include <libavutil/opt.h>
#include <libavutil/parseutils.h>
#include <math.h>

#include "sequence.h"
#include "stills/exr.h"

#define DEFAULT_SCALE 2
#define DEFAULT_RATE "24"
#define MAX_STOPS 24
#define MAX_HOURS 10000
#define MAX_SIDE 16384
/* Marks an option that was not given: 0 and -1 are mistakes to report. */
#define UNSET G_MININT

G_GNUC_PRINTF (2, 3)
static gboolean
refuse (GError **error, const char *format, ...)
{
  va_list arguments;

  va_start (arguments, format);
  g_propagate_error (error,
      g_error_new_valist (
          G_OPTION_ERROR, G_OPTION_ERROR_BAD_VALUE, format, arguments));
  va_end (arguments);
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
  if (!(options->repair >= 0 && options->repair <= 2))
    return refuse (error, "--repair must be from 0 to 2");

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
settle_temporal (Options *options, GError **error)
{
  static const char *const methods[] = { "neural", "neural-large", "auto",
    NULL };

  if (options->temporal && !options->method)
    options->method = g_strdup (methods[0]);
  return !options->temporal || g_strv_contains (methods, options->method) ||
      refuse (error, "--temporal needs --method neural or neural-large");
}

/* The options that are read as text first. */
typedef struct {
  char *codec, *encoder, *format, *rate;
  char *start, *duration, *deinterlace, *field_order, *crop;
} Words;

static void
words_clear (Words *words)
{
  char *all[] = { words->codec, words->encoder, words->format, words->rate,
    words->start, words->duration, words->deinterlace, words->field_order,
    words->crop };

  for (gsize i = 0; i < G_N_ELEMENTS (all); i++)
    g_free (all[i]);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Words, words_clear)

static gboolean
settle_rendering (Options *options, const char *rate, GError **error)
{
  static const char *const curves[] = { "clip", "reinhard", NULL };

  for (char **input = options->inputs; *input; input++) {
    if (!path_is_exr (*input) &&
        (options->tone_curve || options->exposure != 0 ||
            g_strcmp0 (options->method, "reconstruct") == 0))
      return refuse (error,
          "--method reconstruct, --exposure and --tone-curve are for EXR "
          "files");
    if (rate && !path_is_exr (*input) && !sequence_is_pattern (*input))
      return refuse (error, "--framerate is for numbered pictures");
  }
  if (options->tone_curve && !g_strv_contains (curves, options->tone_curve))
    return refuse (error, "--tone-curve must be clip or reinhard");
  if (!(fabs (options->exposure) <= MAX_STOPS))
    return refuse (error,
        "--exposure must be from -" G_STRINGIFY (MAX_STOPS) " to " G_STRINGIFY (
            MAX_STOPS));
  return av_parse_video_rate (&options->rate, rate ? rate : DEFAULT_RATE) >=
      0 ||
      refuse (error, "--framerate must be above 0, and like 25 or 30000/1001");
}

/* Leaves @time as it is if there is no @text. */
static gboolean
parse_time (const char *text, int64_t *time)
{
  int64_t microseconds;

  if (!text)
    return TRUE;
  if (av_parse_time (&microseconds, text, TRUE) < 0 || microseconds < 0 ||
      microseconds > MAX_HOURS * G_TIME_SPAN_HOUR)
    return FALSE;
  *time = av_rescale (microseconds, SECOND, AV_TIME_BASE);
  return TRUE;
}

static gboolean
settle_excerpt (Options *options, const Words *words, GError **error)
{
  int64_t duration = G_MAXINT64;

  if (!parse_time (words->start, &options->start) ||
      !parse_time (words->duration, &duration))
    return refuse (error, "--start and --duration must be seconds, or H:MM:SS");
  options->end = av_sat_add64 (options->start, duration);
  return duration > 0 || refuse (error, "--duration must be above 0");
}

gboolean
options_want_excerpt (const Options *options)
{
  return options->start > 0 || options->end < G_MAXINT64;
}

/* The place of @word among @choices, or -1. No word is the first. */
static int
find_choice (const char *word, const char *const *choices, int count)
{
  while (word && count > 0 && g_strcmp0 (word, choices[count - 1]) != 0)
    count--;
  return word ? count - 1 : 0;
}

static gboolean
settle_picture (Options *options, const Words *words, GError **error)
{
  static const char *const modes[] = { "auto", "on", "off" };
  static const char *const orders[] = { NULL, "tff", "bff" };
  const int mode =
      find_choice (words->deinterlace, modes, G_N_ELEMENTS (modes));
  const int order =
      find_choice (words->field_order, orders, G_N_ELEMENTS (orders));

  if (mode < 0)
    return refuse (error, "--deinterlace must be auto, on or off");
  if (order < 0)
    return refuse (error, "--field-order must be tff or bff");
  options->deinterlace = mode;
  options->field_order = order;

  options->finds_crop = g_strcmp0 (words->crop, "auto") == 0;
  if (!words->crop || options->finds_crop)
    return TRUE;
  if (!g_regex_match_simple (
          "^([1-9]\\d{0,4}:){2}\\d{1,5}:\\d{1,5}$", words->crop, 0, 0))
    return refuse (error, "--crop must be auto, or WIDTH:HEIGHT:X:Y in pixels");

  g_auto (GStrv) parts = g_strsplit (words->crop, ":", 0);

  options->crop = (Crop){ atoi (parts[0]), atoi (parts[1]), atoi (parts[2]),
    atoi (parts[3]) };
  return TRUE;
}

static gboolean
check_encoder_options (
    const Options *options, const Codec *codec, GError **error)
{
  g_autoptr (AVCodecContext) trial =
      avcodec_alloc_context3 (avcodec_find_encoder_by_name (codec->encoder));

  for (char **option = options->encoder_options; option && *option; option++) {
    g_auto (GStrv) parts = g_strsplit (*option, "=", 2);

    if (g_strv_length (parts) != 2)
      return refuse (error, "--encoder-option must be KEY=VALUE");
    if (av_opt_set (trial, parts[0], parts[1], AV_OPT_SEARCH_CHILDREN) < 0)
      return refuse (error, "%s does not take %s; see ffmpeg -h encoder=%s",
          codec->encoder, *option, codec->encoder);
  }
  return TRUE;
}

gboolean
options_suit (const Options *options, const Format *format, GError **error)
{
  const Codec *codec =
      options->codec ? options->codec : codec_choose (format, FALSE);

  if (format->kind == KIND_EXR && !exr_can_write ())
    return refuse (error, "this build has no OpenEXR, and cannot write .exr");
  if (format->kind == KIND_EXR && options->tone_curve)
    return refuse (
        error, ".exr holds linear light, so it takes no --tone-curve");
  if (!format->muxer)
    return TRUE;
  format = format_adapt (format, codec);
  if (format->kind == KIND_WEBM && !codec_fits (codec, format))
    return refuse (error, "WebM holds only --codec vp9 or av1");
  if (!codec_fits (codec, format))
    return refuse (error, "%s cannot hold %s, but .mkv can", format->extension,
        codec->name ? codec->name : codec->encoder);
  if (codec->needs_even_size && (options->width % 2 || options->height % 2))
    return refuse (
        error, "--width and --height must be even for H.264 and H.265");
  return check_encoder_options (options, codec, error);
}

static gboolean
settle_codec (Options *options, const Words *words, GError **error)
{
  if (words->codec && words->encoder)
    return refuse (error, "--codec cannot be used with --encoder");
  if (words->codec || words->encoder) {
    options->codec = words->codec ? codec_find (words->codec, error)
                                  : codec_find_encoder (words->encoder, error);
    if (!options->codec)
      return FALSE;
    if (options->quality && !options->codec->name && !*options->codec->quality)
      return refuse (
          error, "set the quality of %s with --encoder-option", words->encoder);
  }
  if ((options->codec || options->encoder_options) && options->format &&
      !options->format->muxer)
    return refuse (error, "a codec is for videos, not for a still image");
  return !options->format || options_suit (options, options->format, error);
}

static gboolean
settle_files (Options *options, const char *format, GError **error)
{
  const guint count = options->inputs ? g_strv_length (options->inputs) : 0;
  g_autofree char *extension = g_strconcat (".", format, NULL);

  options->format = format_for_path (extension, NULL);
  if (format && !options->format)
    return refuse (
        error, "--format must be mp4, mov, mkv, webm, y4m, png, jpg or exr");
  if (options->output_dir)
    return count > 0 || refuse (error, "expected files to upscale; see --help");
  if (count != 2)
    return refuse (
        error, "expected two files, IN and OUT, or --output-dir; see --help");

  options->output = g_steal_pointer (&options->inputs[1]);
  if (!path_is_standard (options->output) && format)
    return refuse (error,
        "--format is for --output-dir and for -; OUT's name gives its format");
  if (!format)
    options->format = format_for_path (
        path_is_standard (options->output) ? ".y4m" : options->output, error);
  return options->format != NULL;
}

static void
add_picture_entries (GOptionContext *context, Options *options, Words *words)
{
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
    { "temporal", 0, 0, G_OPTION_ARG_NONE, &options->temporal,
        "Draw on earlier frames too; the default method is then neural" },
    { "sharpness", 0, 0, G_OPTION_ARG_DOUBLE, &options->sharpness,
        "How much to sharpen edges", "0..1" },
    { "denoise", 'd', 0, G_OPTION_ARG_DOUBLE, &options->denoise,
        "How much to denoise first; 1 suits the noise (default: 0)", "0..2" },
    { "repair", 0, 0, G_OPTION_ARG_DOUBLE, &options->repair,
        "How much of a codec's damage to remove; 1 suits it (default: 0)",
        "0..2" },
    { "deinterlace", 0, 0, G_OPTION_ARG_STRING, &words->deinterlace,
        "Default: auto, by the pictures and the flags", "auto|on|off" },
    { "field-order", 0, 0, G_OPTION_ARG_STRING, &words->field_order,
        "Which field comes first (default: as found)", "tff|bff" },
    { "crop", 0, 0, G_OPTION_ARG_STRING, &words->crop,
        "Cut off black bars, or all but this area", "auto|W:H:X:Y" },
    { "exposure", 0, 0, G_OPTION_ARG_DOUBLE, &options->exposure,
        "For EXR (default: 0)", "STOPS" },
    { "tone-curve", 0, 0, G_OPTION_ARG_STRING, &options->tone_curve,
        "For EXR: clip (the default) or reinhard", "NAME" },
    { NULL },
  };

  g_option_context_add_main_entries (context, entries, NULL);
}

static void
add_file_entries (GOptionContext *context, Options *options, Words *words)
{
  const GOptionEntry entries[] = {
    { "start", 0, 0, G_OPTION_ARG_STRING, &words->start,
        "Begin here, in seconds or H:MM:SS", "TIME" },
    { "duration", 0, 0, G_OPTION_ARG_STRING, &words->duration,
        "Do only this much", "TIME" },
    { "framerate", 0, 0, G_OPTION_ARG_STRING, &words->rate,
        "Of numbered pictures (default: " DEFAULT_RATE ")", "RATE" },
    { "codec", 'c', 0, G_OPTION_ARG_STRING, &words->codec,
        "Video codec: h264, h265, vp9, av1, prores or ffv1", "NAME" },
    { "quality", 0, 0, G_OPTION_ARG_INT, &options->quality,
        "Of the encoding (default: 80, and 95 for JPEG)", "1..100" },
    { "encoder", 0, 0, G_OPTION_ARG_STRING, &words->encoder,
        "Any of FFmpeg's video encoders", "NAME" },
    { "encoder-option", 0, 0, G_OPTION_ARG_STRING_ARRAY,
        &options->encoder_options, "An option of the encoder; may be repeated",
        "KEY=VALUE" },
    { "output-dir", 'o', 0, G_OPTION_ARG_FILENAME, &options->output_dir,
        "Upscale every file that is named, into this folder", "DIR" },
    { "format", 0, 0, G_OPTION_ARG_STRING, &words->format,
        "Of the files in DIR (default: as each input), or of - (default: y4m)",
        "EXTENSION" },
    { "force", 'f', 0, G_OPTION_ARG_NONE, &options->force,
        "Replace OUT if it exists" },
    { "quiet", 'q', 0, G_OPTION_ARG_NONE, &options->quiet, "Show no progress" },
    { G_OPTION_REMAINING, 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &options->inputs,
        NULL, "IN OUT | --output-dir DIR IN..." },
    { NULL },
  };

  g_option_context_add_main_entries (context, entries, NULL);
}

gboolean
options_parse (Options *options, int argc, char **argv, GError **error)
{
  g_autoptr (GOptionContext) context = g_option_context_new (NULL);
  g_auto (Words) words = { 0 };

  *options = (Options){ .scale = UNSET,
    .width = UNSET,
    .height = UNSET,
    .sharpness = UNSET,
    .quality = UNSET };
  g_option_context_set_summary (context,
      "Upscales a video or a still image with NVIDIA Image Scaling or a "
      "trained network.\n"
      "OUT ends in .mp4, .mov, .mkv, .webm, .y4m, .png, .jpg or .exr.\n"
      "IN and OUT may each be - for a pipe, or numbered pictures, as in "
      "frames/%04d.png.");
  add_picture_entries (context, options, &words);
  add_file_entries (context, options, &words);
  g_option_context_add_group (context, gst_init_get_option_group ());
  return g_option_context_parse (context, &argc, &argv, error) &&
      settle_files (options, words.format, error) &&
      settle_numbers (options, error) &&
      check_method (options->method, error) &&
      settle_temporal (options, error) &&
      settle_rendering (options, words.rate, error) &&
      settle_excerpt (options, &words, error) &&
      settle_picture (options, &words, error) &&
      settle_codec (options, &words, error);
}

void
options_clear (Options *options)
{
  g_clear_pointer (&options->inputs, g_strfreev);
  g_clear_pointer (&options->encoder_options, g_strfreev);
  g_clear_pointer (&options->output, g_free);
  g_clear_pointer (&options->output_dir, g_free);
  g_clear_pointer (&options->method, g_free);
  g_clear_pointer (&options->tone_curve, g_free);
}
