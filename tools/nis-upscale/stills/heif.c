/* SPDX-License-Identifier: MIT */

/* HEIC and AVIF. FFmpeg 5.1 reads no HEIC, and no version joins their tiles or
 * their alpha for us. */

#include "report.h"
#include "stills/still.h"

#ifdef HAVE_HEIF
#include <libheif/heif.h>

static void
check (struct heif_error error)
{
  if (error.code != heif_error_Ok)
    report_failure ("the picture cannot be read: %s", error.message);
}

static void
read_details (Still *still, const struct heif_image_handle *handle)
{
  const size_t size = heif_image_handle_get_raw_color_profile_size (handle);
  struct heif_color_profile_nclx *codes = NULL;
  heif_item_id id;

  if (size > 0) {
    void *profile = g_malloc (size);

    check (heif_image_handle_get_raw_color_profile (handle, profile));
    still->profile = g_bytes_new_take (profile, size);
  }
  if (heif_image_handle_get_nclx_color_profile (handle, &codes).code ==
      heif_error_Ok) {
    still->primaries = (enum AVColorPrimaries) codes->color_primaries;
    still->transfer =
        (enum AVColorTransferCharacteristic) codes->transfer_characteristics;
    heif_nclx_color_profile_free (codes);
  }
  if (heif_image_handle_get_list_of_metadata_block_IDs (
          handle, "Exif", &id, 1)) {
    const size_t length = heif_image_handle_get_metadata_size (handle, id);
    g_autofree guint8 *data = g_malloc (length);
    const Bytes block = { data, length };

    check (heif_image_handle_get_metadata (handle, id, data));
    /* It starts with how much else comes before the data. */
    still->exif =
        bytes_copy (bytes_part (block, 4 + BYTES_BIG (block, 0, 4), length));
  }
  /* libheif turns the picture, and Exif only repeats how. */
  still->orientation = 1;
}

static void
stretch_to_16_bits (guint8 *samples, gsize size, int depth)
{
  for (gsize i = 0; i < size; i += 2) {
    const guint code = samples[i] << 8 | samples[i + 1];
    const guint wide = code << (16 - depth) | code >> (2 * depth - 16);

    samples[i] = wide >> 8;
    samples[i + 1] = wide;
  }
}

static GBytes *
decode (const struct heif_image_handle *handle)
{
  static const enum heif_chroma layouts[2][2] = {
    { heif_chroma_interleaved_RGB, heif_chroma_interleaved_RGBA },
    { heif_chroma_interleaved_RRGGBB_BE, heif_chroma_interleaved_RRGGBBAA_BE },
  };
  const enum heif_channel all = heif_channel_interleaved;
  const gboolean is_deep =
                     heif_image_handle_get_luma_bits_per_pixel (handle) > 8,
                 has_alpha = heif_image_handle_has_alpha_channel (handle) != 0;
  struct heif_image *image;
  int stride;

  check (heif_decode_image (
      handle, &image, heif_colorspace_RGB, layouts[is_deep][has_alpha], NULL));

  const int width = heif_image_get_width (image, all),
            height = heif_image_get_height (image, all);
  const gsize row_size = (gsize) width * (3 + has_alpha) << is_deep;
  guint8 *row = heif_image_get_plane (image, all, &stride);
  GString *pam = still_start_pam (width, height, 8 << is_deep, has_alpha);

  for (int y = 0; y < height; y++, row += stride) {
    if (is_deep)
      stretch_to_16_bits (
          row, row_size, heif_image_get_bits_per_pixel_range (image, all));
    g_string_append_len (pam, (char *) row, (gssize) row_size);
  }
  heif_image_release (image);
  return g_string_free_to_bytes (pam);
}

GBytes *
still_read_heif (Still *still, Bytes file)
{
  struct heif_context *context = heif_context_alloc ();
  struct heif_image_handle *handle;

  check (heif_init (NULL));
  check (heif_context_read_from_memory_without_copy (
      context, file.data, file.size, NULL));
  check (heif_context_get_primary_image_handle (context, &handle));
  if (heif_context_get_number_of_top_level_images (context) > 1)
    report_warning ("leaving out all but its main picture");
  read_details (still, handle);

  GBytes *pam = decode (handle);

  heif_image_handle_release (handle);
  heif_context_free (context);
  return pam;
}
#else
GBytes *
still_read_heif (Still *still, Bytes file)
{
  report_failure ("it is HEIC or AVIF, and this build has no libheif");
}
#endif
