/* SPDX-License-Identifier: MIT */

#include "stills/exr.h"

#include "report.h"
#include "video/pixels.h"

/* White is 203 of PQ's 10,000 nits. */
#define WHITE (0.0203 / (1 << EXR_HEADROOM))

float
exr_encode_light (float light)
{
  return (float) gst_video_transfer_function_encode (
      GST_VIDEO_TRANSFER_SMPTE2084, MIN (light * WHITE, 1));
}

#ifdef HAVE_OPENEXR

#include "exr/primaries.h"

/* The library sorts them like this. */
#define CHANNELS "ABGR"
#define N_CHANNELS 4

struct ExrColours {
  exr_context_t context;
  GstNisExrPrimaries primaries;
};

gboolean
exr_can_write (void)
{
  return TRUE;
}

static void
keep_quiet (exr_const_context_t context, exr_result_t code, const char *message)
{
}

ExrColours *
exr_colours_read (const char *path)
{
  exr_context_initializer_t setup = EXR_DEFAULT_CONTEXT_INITIALIZER;
  exr_context_t context;

  setup.error_handler_fn = keep_quiet;
  if (exr_start_read (&context, path, &setup) != EXR_ERR_SUCCESS)
    return NULL;
  return g_memdup2 (
      &(ExrColours){ context, gst_nis_exr_primaries_read (context, 0) },
      sizeof (ExrColours));
}

void
exr_colours_convert (const ExrColours *colours, float rgb[3])
{
  if (colours)
    gst_nis_exr_primaries_convert (&colours->primaries, rgb, 1);
}

const char *
exr_colours_get_unknown (const ExrColours *colours)
{
  return colours ? colours->primaries.unknown : NULL;
}

static void
check (exr_result_t result)
{
  if (result != EXR_ERR_SUCCESS)
    report_failure ("the EXR file cannot be made: %s",
        exr_get_default_error_message (result));
}

/* The library goes back to write its index, which a pipe would not allow. */
static int64_t
collect (exr_const_context_t context, void *data, const void *bytes,
    uint64_t count, uint64_t offset, exr_stream_error_func_ptr_t report_error)
{
  GString *collected = data;

  if (offset + count > collected->len)
    g_string_set_size (collected, offset + count);
  memcpy (collected->str + offset, bytes, count);
  return (int64_t) count;
}

static void
copy_colours (exr_context_t context, const ExrColours *colours)
{
  exr_attr_chromaticities_t xy;
  const char *id;

  if (exr_attr_get_chromaticities (
          colours->context, 0, "chromaticities", &xy) == EXR_ERR_SUCCESS)
    check (exr_attr_set_chromaticities (context, 0, "chromaticities", &xy));
  if (exr_attr_get_string (colours->context, 0, GST_NIS_EXR_COLOUR_ID, NULL,
          &id) == EXR_ERR_SUCCESS)
    check (exr_attr_set_string (context, 0, GST_NIS_EXR_COLOUR_ID, id));
}

static void
write_header (
    exr_context_t context, const ExrColours *colours, const AVFrame *frame)
{
  int part;

  check (exr_add_part (context, NULL, EXR_STORAGE_SCANLINE, &part));
  check (exr_initialize_required_attr_simple (
      context, part, frame->width, frame->height, EXR_COMPRESSION_ZIP));
  check (exr_set_pixel_aspect_ratio (
      context, part, (float) av_q2d (frame->sample_aspect_ratio)));
  for (int c = 0; c < N_CHANNELS; c++)
    check (exr_add_channel (context, part, (char[]){ CHANNELS[c], '\0' },
        EXR_PIXEL_HALF, EXR_PERCEPTUALLY_LOGARITHMIC, 1, 1));
  if (colours)
    copy_colours (context, colours);
  check (exr_write_header (context));
}

static gpointer
list_lights (gpointer unused)
{
  static float lights[G_MAXUINT16 + 1];

  for (int code = 0; code <= G_MAXUINT16; code++)
    lights[code] = (float) (gst_video_transfer_function_decode (
                                GST_VIDEO_TRANSFER_SMPTE2084,
                                (double) code / G_MAXUINT16) /
        WHITE);
  return lights;
}

/* Into packed RGBA. */
static void
decode_row (
    float *light, const AVFrame *frame, int y, gboolean is_premultiplied)
{
  static GOnce once = G_ONCE_INIT;
  const float *lights = g_once (&once, list_lights, NULL);
  const guint16 *codes = (const guint16 *) PIXELS_ROW (frame, 0, y);

  for (int x = 0; x < frame->width;
       x++, light += N_CHANNELS, codes += N_CHANNELS) {
    light[3] = (float) codes[3] / G_MAXUINT16;
    for (int c = 0; c < 3; c++)
      light[c] = lights[codes[c]] * (is_premultiplied ? 1 : light[3]);
  }
}

static void
write_chunk (
    exr_context_t context, const exr_chunk_info_t *chunk, const float *light)
{
  exr_encode_pipeline_t encoding = EXR_ENCODE_PIPELINE_INITIALIZER;

  check (exr_encoding_initialize (context, 0, chunk, &encoding));
  for (int c = 0; c < N_CHANNELS; c++) {
    exr_coding_channel_info_t *channel = &encoding.channels[c];

    channel->user_data_type = EXR_PIXEL_FLOAT;
    channel->user_bytes_per_element = sizeof *light;
    channel->user_pixel_stride = N_CHANNELS * sizeof *light;
    channel->user_line_stride = channel->user_pixel_stride * chunk->width;
    channel->encode_from_ptr = (const uint8_t *) (light + N_CHANNELS - 1 - c);
  }
  check (exr_encoding_choose_default_routines (context, 0, &encoding));
  check (exr_encoding_run (context, 0, &encoding));
  check (exr_encoding_destroy (context, &encoding));
}

void
exr_write (const ExrColours *colours, const AVFrame *frame,
    gboolean is_premultiplied, FILE *file)
{
  exr_context_initializer_t setup = EXR_DEFAULT_CONTEXT_INITIALIZER;
  g_autoptr (GString) collected = g_string_new (NULL);
  const gsize row_length = (gsize) frame->width * N_CHANNELS;
  exr_context_t context;
  exr_chunk_info_t chunk;

  setup.user_data = collected;
  setup.write_fn = collect;
  setup.error_handler_fn = keep_quiet;
  check (exr_start_write (&context, "frame", EXR_WRITE_FILE_DIRECTLY, &setup));
  write_header (context, colours, frame);
  for (int top = 0; top < frame->height; top += chunk.height) {
    check (exr_write_scanline_chunk_info (context, 0, top, &chunk));

    g_autofree float *light = g_new (float, row_length *chunk.height);

    for (int y = 0; y < chunk.height; y++)
      decode_row (light + y * row_length, frame, top + y, is_premultiplied);
    write_chunk (context, &chunk, light);
  }
  check (exr_finish (&context));
  /* The caller looks for errors. */
  (void) fwrite (collected->str, 1, collected->len, file);
}

#else

gboolean
exr_can_write (void)
{
  return FALSE;
}

ExrColours *
exr_colours_read (const char *path)
{
  return NULL;
}

void
exr_colours_convert (const ExrColours *colours, float rgb[3])
{
}

const char *
exr_colours_get_unknown (const ExrColours *colours)
{
  return NULL;
}

void
exr_write (const ExrColours *colours, const AVFrame *frame,
    gboolean is_premultiplied, FILE *file)
{
  g_assert_not_reached ();
}

#endif
