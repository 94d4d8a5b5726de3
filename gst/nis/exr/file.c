/* SPDX-License-Identifier: MIT */

#include "exr/file.h"

#include <openexr.h>
#include <string.h>

#include "common/minmax.h"
#include "core/picture/geometry.h"
#include "video/debug.h"

/* That of 8K. Its guides take 2 GB. */
#define MAX_PIXELS (8192 * 4352)
/* OpenEXR unpacks all the channels of a chunk together. This bounds those of
 * all threads too. */
#define MAX_CHUNK_BYTES (1 << 29)

#define REFUSE(error, ...) NIS_FAIL (error, STREAM, DECODE, __VA_ARGS__)

typedef struct {
  float *floats;
  int step;
} Target;

struct GstNisExrFile {
  const guint8 *data;
  gsize size;
  NisWorkers *workers;
  int n_threads;
  exr_context_t context;
  /* The library's first. Atomic. */
  char *complaint;
  int n_parts;
  exr_attr_box2i_t window;
  GPtrArray *channels;
  /* By the channel's name. */
  GHashTable *targets;
};

static int64_t
read_bytes (exr_const_context_t context, void *data, void *bytes,
    uint64_t count, uint64_t offset, exr_stream_error_func_ptr_t report)
{
  GstNisExrFile *file = data;
  const gsize start = MIN (offset, file->size),
              length = MIN (count, file->size - start);

  memcpy (bytes, file->data + start, length);
  return (int64_t) length;
}

static int64_t
get_size (exr_const_context_t context, void *file)
{
  return (int64_t) ((GstNisExrFile *) file)->size;
}

static void
take_complaint (
    exr_const_context_t context, exr_result_t code, const char *message)
{
  GstNisExrFile *file = NULL;

  if (!context ||
      exr_get_user_data (context, (void **) &file) != EXR_ERR_SUCCESS)
    return;

  char *complaint = g_utf8_make_valid (message, -1);

  if (!g_atomic_pointer_compare_and_exchange (
          &file->complaint, NULL, complaint))
    g_free (complaint);
}

static gboolean
check (const GstNisExrFile *file, exr_result_t result, GError **error)
{
  if (result == EXR_ERR_FEATURE_NOT_IMPLEMENTED)
    return NIS_FAIL (error, STREAM, CODEC_NOT_FOUND,
        "This OpenEXR cannot unpack the file's compression. In Blender, set "
        "Output > Codec to ZIP");
  return result == EXR_ERR_SUCCESS ||
      REFUSE (error, "The EXR file is broken or cut short: %s",
          file->complaint ? file->complaint
                          : exr_get_default_error_message (result));
}

static gboolean
check_size (const exr_attr_box2i_t *window, GError **error)
{
  const gint64 width = (gint64) window->max.x - window->min.x + 1,
               height = (gint64) window->max.y - window->min.y + 1;

  return (width > 0 && height > 0 && MAX (width, height) <= NIS_MAX_SIZE &&
             width * height <= MAX_PIXELS) ||
      REFUSE (error,
          "The EXR file claims %" G_GINT64_FORMAT "x%" G_GINT64_FORMAT
          " pixels. The limits are %d a side, and %d in all",
          width, height, NIS_MAX_SIZE, MAX_PIXELS);
}

static gboolean
list_part (GstNisExrFile *file, int part, GError **error)
{
  const exr_attr_chlist_t *list;
  exr_attr_box2i_t window;
  exr_storage_t storage;
  uint64_t chunk_bytes;

  if (!check (file, exr_get_storage (file->context, part, &storage), error) ||
      !check (
          file, exr_get_data_window (file->context, part, &window), error) ||
      !check (file, exr_get_channels (file->context, part, &list), error) ||
      !check (file,
          exr_get_chunk_unpacked_size (file->context, part, &chunk_bytes),
          error) ||
      !check_size (&window, error))
    return FALSE;
  if (storage != EXR_STORAGE_SCANLINE)
    return REFUSE (error,
        "The EXR file has tiles or deep data, and only scan lines are read");
  if (chunk_bytes > MAX_CHUNK_BYTES)
    return REFUSE (error, "The EXR file has too many channels for its width");
  if (part > 0 && memcmp (&window, &file->window, sizeof window) != 0)
    return REFUSE (error, "The parts of the EXR file differ in size");

  file->window = window;
  file->n_threads =
      MIN (file->n_threads, (int) (MAX_CHUNK_BYTES / MAX (chunk_bytes, 1)));
  for (int i = 0; i < list->num_channels; i++) {
    const exr_attr_chlist_entry_t *channel = &list->entries[i];

    if (channel->x_sampling != 1 || channel->y_sampling != 1)
      return REFUSE (error, "The EXR file has a subsampled channel");
    g_ptr_array_add (file->channels, (char *) channel->name.str);
  }
  return TRUE;
}

GstNisExrFile *
gst_nis_exr_file_open (const guint8 *data, gsize size, NisWorkers *workers,
    int n_threads, GError **error)
{
  g_autoptr (GstNisExrFile) file = g_new0 (GstNisExrFile, 1);
  exr_context_initializer_t setup = EXR_DEFAULT_CONTEXT_INITIALIZER;

  *file = (GstNisExrFile){
    data, size, workers, n_threads, .channels = g_ptr_array_new (),
    .targets = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, g_free)
  };
  setup.user_data = file;
  setup.read_fn = read_bytes;
  setup.size_fn = get_size;
  setup.error_handler_fn = take_complaint;
  if (size < 4 || GST_READ_UINT32_BE (data) != GST_NIS_EXR_MAGIC) {
    (void) NIS_FAIL (error, STREAM, WRONG_TYPE, "This is not an EXR file");
    return NULL;
  }
  if (!check (file, exr_start_read (&file->context, "frame", &setup), error) ||
      !check (file, exr_get_count (file->context, &file->n_parts), error))
    return NULL;
  for (int part = 0; part < file->n_parts; part++) {
    if (!list_part (file, part, error))
      return NULL;
  }
  g_ptr_array_add (file->channels, NULL);
  return g_steal_pointer (&file);
}

void
gst_nis_exr_file_free (GstNisExrFile *file)
{
  if (file->context)
    exr_finish (&file->context);
  g_ptr_array_unref (file->channels);
  g_hash_table_unref (file->targets);
  g_free (file->complaint);
  g_free (file);
}

void
gst_nis_exr_file_get_size (const GstNisExrFile *file, int *width, int *height)
{
  *width = file->window.max.x - file->window.min.x + 1;
  *height = file->window.max.y - file->window.min.y + 1;
}

double
gst_nis_exr_file_get_aspect (const GstNisExrFile *file)
{
  float aspect = 1;

  exr_get_pixel_aspect_ratio (file->context, 0, &aspect);
  return aspect;
}

const char *
gst_nis_exr_file_get_text (const GstNisExrFile *file, const char *name)
{
  const exr_attribute_t *attribute;

  return exr_get_attribute_by_name (file->context, 0, name, &attribute) ==
              EXR_ERR_SUCCESS &&
          attribute->type == EXR_ATTR_STRING
      ? attribute->string->str
      : NULL;
}

const char *const *
gst_nis_exr_file_list_channels (const GstNisExrFile *file)
{
  return (const char *const *) file->channels->pdata;
}

void
gst_nis_exr_file_want (
    GstNisExrFile *file, const char *channel, float *floats, int step)
{
  g_hash_table_insert (file->targets, g_strdup (channel),
      g_memdup2 (&(Target){ floats, step }, sizeof (Target)));
}

/* Returns whether any of the chunk's channels is wanted. */
static gboolean
aim (const GstNisExrFile *file, exr_decode_pipeline_t *decoding, int row)
{
  gboolean is_wanted = FALSE;

  for (int i = 0; i < decoding->channel_count; i++) {
    exr_coding_channel_info_t *channel = &decoding->channels[i];
    const Target *target =
        g_hash_table_lookup (file->targets, channel->channel_name);

    channel->user_data_type = EXR_PIXEL_FLOAT;
    channel->user_bytes_per_element = sizeof (float);
    channel->user_pixel_stride =
        (int) sizeof (float) * (target ? target->step : 1);
    channel->user_line_stride = channel->user_pixel_stride * channel->width;
    channel->decode_to_ptr = target
        ? (uint8_t *) target->floats + (gsize) row * channel->user_line_stride
        : NULL;
    is_wanted |= target != NULL;
  }
  return is_wanted;
}

static exr_result_t
read_chunk (const GstNisExrFile *file, int part, int row,
    exr_decode_pipeline_t *decoding)
{
  exr_chunk_info_t chunk;
  exr_result_t result = exr_read_scanline_chunk_info (
      file->context, part, file->window.min.y + row, &chunk);

  if (result == EXR_ERR_SUCCESS)
    result =
        (decoding->channels ? exr_decoding_update : exr_decoding_initialize) (
            file->context, part, &chunk, decoding);
  if (result != EXR_ERR_SUCCESS)
    return result;
  if (!aim (file, decoding, row))
    return EXR_ERR_SUCCESS;
  /* The library would leave what is missing as it finds it. */
  if (chunk.packed_size == 0 ||
      (chunk.compression == EXR_COMPRESSION_NONE &&
          chunk.packed_size != chunk.unpacked_size))
    return EXR_ERR_CORRUPT_CHUNK;
  result = exr_decoding_choose_default_routines (file->context, part, decoding);
  return result == EXR_ERR_SUCCESS
      ? exr_decoding_run (file->context, part, decoding)
      : result;
}

typedef struct {
  const GstNisExrFile *file;
  int part, n_rows, rows_in_chunk;
  /* Atomic. The result is the first fault. */
  int next_row, result;
} Reading;

static void
read_chunks (void *data, int thread, NisScratch *scratch)
{
  Reading *reading = data;
  exr_decode_pipeline_t decoding = EXR_DECODE_PIPELINE_INITIALIZER;
  int row;

  while (g_atomic_int_get (&reading->result) == EXR_ERR_SUCCESS &&
      (row = g_atomic_int_add (&reading->next_row, reading->rows_in_chunk)) <
          reading->n_rows) {
    const exr_result_t result =
        read_chunk (reading->file, reading->part, row, &decoding);

    g_atomic_int_compare_and_exchange (
        &reading->result, EXR_ERR_SUCCESS, result);
  }
  exr_decoding_destroy (reading->file->context, &decoding);
}

static exr_result_t
read_part (const GstNisExrFile *file, int part)
{
  Reading reading = { file, part, file->window.max.y - file->window.min.y + 1 };

  reading.result =
      exr_get_scanlines_per_chunk (file->context, part, &reading.rows_in_chunk);
  reading.rows_in_chunk = MAX (reading.rows_in_chunk, 1);

  const int n_threads = MIN (
      file->n_threads, nis_divide_up (reading.n_rows, reading.rows_in_chunk));

  nis_workers_run (file->workers, n_threads, n_threads, read_chunks, &reading);
  return reading.result;
}

gboolean
gst_nis_exr_file_read (GstNisExrFile *file, GError **error)
{
  exr_result_t result = EXR_ERR_SUCCESS;

  g_clear_pointer (&file->complaint, g_free);
  for (int part = 0; result == EXR_ERR_SUCCESS && part < file->n_parts; part++)
    result = read_part (file, part);
  return check (file, result, error);
}
