/* SPDX-License-Identifier: MIT */

#include "exr/file.h"

#include <openexr.h>
#include <string.h>

#include "common/minmax.h"
#include "core/picture/geometry.h"
#include "exr/samples.h"
#include "video/debug.h"

/* That of 8K. Its guides take 2 GB. */
#define MAX_PIXELS (8192 * 4352)
/* OpenEXR unpacks all the channels of a chunk together. This bounds those of
 * all threads too. */
#define MAX_CHUNK_BYTES (1 << 29)

#define MAX_HEADER_BYTES (1 << 20)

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

/* From the bytes, as the library refuses a header with one that it does not
 * know. The parts may differ, and the latest is the likeliest to be missing. */
static int
find_latest_compression (const GstNisExrFile *file)
{
  static const char start[] = "compression\0compression\0\1\0\0";
  const gsize end = MIN (file->size, MAX_HEADER_BYTES);
  int latest = 0;

  for (gsize i = 0; i + sizeof start < end; i++) {
    if (memcmp (file->data + i, start, sizeof start) == 0)
      latest = MAX (latest, file->data[i + sizeof start]);
  }
  return latest;
}

static gboolean
check (const GstNisExrFile *file, exr_result_t result, GError **error)
{
  static const char *const names[] = { "DWAA", "DWAB", "HTJ2K", "HTJ2K" };

  if (result == EXR_ERR_SUCCESS)
    return TRUE;

  const int compression = find_latest_compression (file);
  const guint index = compression - EXR_COMPRESSION_DWAA;

  if (result == EXR_ERR_FEATURE_NOT_IMPLEMENTED ||
      compression >= EXR_COMPRESSION_LAST_TYPE)
    return NIS_FAIL (error, STREAM, CODEC_NOT_FOUND,
        "This OpenEXR cannot unpack the file's compression, which is %s. In "
        "Blender, set Output > Codec to None or ZIP",
        index < G_N_ELEMENTS (names) ? names[index] : "unknown");
  return REFUSE (error, "The EXR file is broken or cut short: %s",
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

/* Opening the file has shown that this works. */
static const exr_attr_chlist_t *
get_channels (const GstNisExrFile *file, int part)
{
  const exr_attr_chlist_t *list;

  exr_get_channels (file->context, part, &list);
  return list;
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

GstNisExrPrimaries
gst_nis_exr_file_get_primaries (const GstNisExrFile *file, const char *channel)
{
  for (int part = 0; part < file->n_parts; part++) {
    const exr_attr_chlist_t *list = get_channels (file, part);

    for (int i = 0; i < list->num_channels; i++) {
      if (g_str_equal (list->entries[i].name.str, channel))
        return gst_nis_exr_primaries_read (file->context, part);
    }
  }
  return (GstNisExrPrimaries){ 0 };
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

typedef struct {
  const GstNisExrFile *file;
  int part, width, n_rows, rows_in_chunk;
  const exr_attr_chlist_t *channels;
  /* For each of those, or NULL. */
  const Target **targets;
  gsize row_bytes;
  /* Atomic. The result is the first fault. */
  int next_row, result;
} Reading;

/* Each row has its channels one after another. */
static void
unpack (const Reading *reading, const guint8 *bytes, int first_row, int n_rows)
{
  for (gsize y = first_row; y < (gsize) first_row + n_rows; y++) {
    for (int i = 0; i < reading->channels->num_channels; i++) {
      const exr_pixel_type_t type = reading->channels->entries[i].pixel_type;
      const Target *target = reading->targets[i];

      if (target)
        gst_nis_exr_samples_read (
            target->floats + y * reading->width * target->step, target->step,
            bytes, type, reading->width);
      bytes += gst_nis_exr_samples_size (type, reading->width);
    }
  }
}

static exr_result_t
decompress (const Reading *reading, const exr_chunk_info_t *chunk,
    exr_decode_pipeline_t *decoding)
{
  exr_const_context_t context = reading->file->context;
  exr_result_t result =
      (decoding->channels ? exr_decoding_update : exr_decoding_initialize) (
          context, reading->part, chunk, decoding);

  if (result == EXR_ERR_SUCCESS)
    result =
        exr_decoding_choose_default_routines (context, reading->part, decoding);
  decoding->unpack_and_convert_fn = NULL;
  return result == EXR_ERR_SUCCESS
      ? exr_decoding_run (context, reading->part, decoding)
      : result;
}

/* A chunk that compression would not shrink is stored as it is, and is read in
 * place. OpenEXR 3.1 would take such a chunk of B44 for a compressed one. */
static exr_result_t
read_chunk (const Reading *reading, int row, exr_decode_pipeline_t *decoding)
{
  const GstNisExrFile *file = reading->file;
  const int n_rows = MIN (reading->rows_in_chunk, reading->n_rows - row);
  exr_chunk_info_t chunk;
  exr_result_t result = exr_read_scanline_chunk_info (
      file->context, reading->part, file->window.min.y + row, &chunk);

  if (result != EXR_ERR_SUCCESS)
    return result;

  const gboolean is_stored = chunk.packed_size == chunk.unpacked_size;

  if (chunk.unpacked_size != reading->row_bytes * n_rows ||
      chunk.packed_size == 0 || chunk.data_offset > file->size ||
      chunk.packed_size > file->size - chunk.data_offset ||
      (chunk.compression == EXR_COMPRESSION_NONE && !is_stored))
    return EXR_ERR_CORRUPT_CHUNK;
  if (is_stored)
    unpack (reading, file->data + chunk.data_offset, row, n_rows);
  else if ((result = decompress (reading, &chunk, decoding)) == EXR_ERR_SUCCESS)
    unpack (reading, decoding->unpacked_buffer, row, n_rows);
  return result;
}

static void
read_chunks (void *data, int thread, NisScratch *scratch)
{
  Reading *reading = data;
  exr_decode_pipeline_t decoding = EXR_DECODE_PIPELINE_INITIALIZER;
  int row;

  while (g_atomic_int_get (&reading->result) == EXR_ERR_SUCCESS &&
      (row = g_atomic_int_add (&reading->next_row, reading->rows_in_chunk)) <
          reading->n_rows) {
    const exr_result_t result = read_chunk (reading, row, &decoding);

    g_atomic_int_compare_and_exchange (
        &reading->result, EXR_ERR_SUCCESS, result);
  }
  exr_decoding_destroy (reading->file->context, &decoding);
}

static exr_result_t
read_part (const GstNisExrFile *file, int part)
{
  Reading reading = { file, part, .channels = get_channels (file, part) };
  g_autofree const Target **targets =
      g_new (const Target *, reading.channels->num_channels);
  gboolean is_wanted = FALSE;

  gst_nis_exr_file_get_size (file, &reading.width, &reading.n_rows);
  for (int i = 0; i < reading.channels->num_channels; i++) {
    const exr_attr_chlist_entry_t *channel = &reading.channels->entries[i];

    targets[i] = g_hash_table_lookup (file->targets, channel->name.str);
    is_wanted |= targets[i] != NULL;
    reading.row_bytes +=
        gst_nis_exr_samples_size (channel->pixel_type, reading.width);
  }
  if (!is_wanted)
    return EXR_ERR_SUCCESS;
  reading.targets = targets;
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
