/* SPDX-License-Identifier: MIT */

/* FFmpeg decodes the usual JPEGs, and gives us their chroma as it is stored.
 * libjpeg does the rest, and all the markers. */

#include "stills/still.h"

#include <errno.h>
#include <jpeglib.h>
#include <math.h>

#include "report.h"
#include "video/pixels.h"

#define MARKER_APP1 (JPEG_APP0 + 1)
#define MARKER_APP2 (JPEG_APP0 + 2)
#define MAX_MARKER 65533
/* Each with its NUL. */
#define EXIF_PREFIX "Exif\0"
#define XMP_PREFIX "http://ns.adobe.com/xap/1.0/"

enum {
  UNIT_NONE,
  UNIT_INCH,
  UNIT_CENTIMETRE,
};

static void
fail (j_common_ptr jpeg)
{
  char message[JMSG_LENGTH_MAX];

  jpeg->err->format_message (jpeg, message);
  if (jpeg->is_decompressor)
    report_failure ("the JPEG cannot be read: %s", message);
  report_failure (
      "the result cannot be written: %s", errno ? g_strerror (errno) : message);
}

static void
warn (j_common_ptr jpeg)
{
  /* Before that, it is of stray bytes between markers, which do no harm. */
  if (jpeg->is_decompressor && jpeg->client_data)
    report_warning ("the file is damaged, and a part of it may be missing");
}

static struct jpeg_error_mgr *
handle_errors (struct jpeg_error_mgr *errors)
{
  jpeg_std_error (errors);
  errors->error_exit = fail;
  errors->output_message = warn;
  return errors;
}

static void
read_text (Still *still, const char *key, Bytes bytes)
{
  if (bytes.size > 0) {
    g_autofree char *text = g_strndup ((const char *) bytes.data, bytes.size);
    g_autofree char *valid = g_utf8_make_valid (text, -1);

    av_dict_set (&still->texts, key, valid, 0);
  }
}

static void
read_markers (Still *still, j_decompress_ptr jpeg)
{
  JOCTET *profile;
  unsigned int size;

  for (jpeg_saved_marker_ptr each = jpeg->marker_list; each;
       each = each->next) {
    const Bytes body = { each->data, each->data_length };

    if (each->marker == JPEG_COM)
      read_text (still, TEXT_COMMENT, body);
    else if (bytes_match (body, 0, XMP_PREFIX, sizeof XMP_PREFIX))
      read_text (
          still, TEXT_XMP, bytes_part (body, sizeof XMP_PREFIX, G_MAXSIZE));
    else if (bytes_match (body, 0, EXIF_PREFIX, sizeof EXIF_PREFIX) &&
        !still->exif)
      still->exif =
          bytes_copy (bytes_part (body, sizeof EXIF_PREFIX, G_MAXSIZE));
  }
  if (jpeg_read_icc_profile (jpeg, &profile, &size))
    still->profile = g_bytes_new_with_free_func (profile, size, free, profile);
  if (jpeg->density_unit != UNIT_NONE)
    still->density =
        jpeg->X_density * (jpeg->density_unit == UNIT_CENTIMETRE ? 2.54 : 1);
}

/* Grey, 4:4:4, 4:2:2 or 4:2:0. */
static gboolean
is_usual (j_decompress_ptr jpeg)
{
  const jpeg_component_info *y = jpeg->comp_info, *cb = y + 1, *cr = y + 2;

  if (jpeg->arith_code || jpeg->jpeg_color_space != JCS_YCbCr)
    return !jpeg->arith_code && jpeg->jpeg_color_space == JCS_GRAYSCALE;
  return y->h_samp_factor <= 2 && y->v_samp_factor <= 2 &&
      cb->h_samp_factor == cr->h_samp_factor &&
      cb->v_samp_factor == cr->v_samp_factor &&
      cb->v_samp_factor <= y->v_samp_factor &&
      y->v_samp_factor / cb->v_samp_factor <=
      y->h_samp_factor / cb->h_samp_factor;
}

/* Adobe's files hold what each ink leaves of the light, and others the ink. */
static void
remove_ink (guint8 *row, JDIMENSION width, gboolean is_adobe)
{
  const int flip = is_adobe ? 0 : 255;

  for (gsize x = 0; x < width; x++) {
    const int paper = row[4 * x + 3] ^ flip;

    for (int c = 0; c < 3; c++)
      row[3 * x + c] = ((row[4 * x + c] ^ flip) * paper + 127) / 255;
  }
}

static GBytes *
decode (j_decompress_ptr jpeg)
{
  const gboolean has_ink = jpeg->num_components == 4;
  GString *pam = still_start_pam (
      (int) jpeg->image_width, (int) jpeg->image_height, 8, FALSE);
  g_autofree guint8 *row = g_malloc_n (jpeg->image_width, 4);

  jpeg->out_color_space = has_ink ? JCS_CMYK : JCS_RGB;
  jpeg->client_data = pam;
  jpeg->err->num_warnings = 0;
  jpeg_start_decompress (jpeg);
  while (jpeg->output_scanline < jpeg->output_height) {
    jpeg_read_scanlines (jpeg, &row, 1);
    if (has_ink)
      remove_ink (row, jpeg->output_width, jpeg->saw_Adobe_marker);
    g_string_append_len (pam, (char *) row, 3 * (gssize) jpeg->output_width);
  }
  return g_string_free_to_bytes (pam);
}

GBytes *
still_read_jpeg (Still *still, Bytes file)
{
  struct jpeg_error_mgr errors;
  struct jpeg_decompress_struct jpeg = { .err = handle_errors (&errors) };

  jpeg_create_decompress (&jpeg);
  jpeg_mem_src (&jpeg, file.data, file.size);
  jpeg_save_markers (&jpeg, MARKER_APP1, MAX_MARKER);
  jpeg_save_markers (&jpeg, MARKER_APP2, MAX_MARKER);
  jpeg_save_markers (&jpeg, JPEG_COM, MAX_MARKER);
  jpeg_read_header (&jpeg, TRUE);
  read_markers (still, &jpeg);

  GBytes *pam = is_usual (&jpeg) ? NULL : decode (&jpeg);

  jpeg_destroy_decompress (&jpeg);
  return pam;
}

enum AVPixelFormat
still_choose_for_jpeg (enum AVPixelFormat source)
{
  const AVPixFmtDescriptor *layout = av_pix_fmt_desc_get (source);

  if (pixels_are_grey (source))
    return AV_PIX_FMT_GRAY8;
  if (layout->log2_chroma_w == 0)
    return AV_PIX_FMT_YUV444P;
  return layout->log2_chroma_h == 0 ? AV_PIX_FMT_YUV422P : AV_PIX_FMT_YUV420P;
}

static void
write_marker (
    j_compress_ptr jpeg, int marker, Bytes prefix, Bytes body, const char *name)
{
  if (prefix.size + body.size > MAX_MARKER) {
    report_warning ("leaving out its %s, which is too large for JPEG", name);
    return;
  }
  jpeg_write_m_header (jpeg, marker, prefix.size + body.size);
  for (gsize i = 0; i < prefix.size + body.size; i++)
    jpeg_write_m_byte (
        jpeg, i < prefix.size ? prefix.data[i] : body.data[i - prefix.size]);
}

#define PREFIX(text) ((Bytes){ (const guint8 *) (text), sizeof (text) })

static void
write_markers (j_compress_ptr jpeg, const Still *still, const AVFrame *frame)
{
  const Bytes profile = still_get_profile (still, frame);

  if (still->exif)
    write_marker (jpeg, MARKER_APP1, PREFIX (EXIF_PREFIX),
        bytes_of (still->exif), "Exif data");
  if (profile.size > 0)
    jpeg_write_icc_profile (jpeg, profile.data, profile.size);
  else if (still_has_own_colours (still) || pixels_have_wide_gamut (frame))
    report_warning ("JPEG holds no gamma or primaries, so colours may change");
  EACH_TAG (tag, still->texts) {
    const Bytes text = { (const guint8 *) tag->value, strlen (tag->value) };

    if (g_str_equal (tag->key, TEXT_XMP))
      write_marker (jpeg, MARKER_APP1, PREFIX (XMP_PREFIX), text, "XMP data");
    else if (g_ascii_strcasecmp (tag->key, TEXT_COMMENT) == 0)
      write_marker (jpeg, JPEG_COM, (Bytes){ 0 }, text, "comment");
    else
      report_warning ("JPEG holds none of its texts but the comment");
  }
}

static void
set_density (j_compress_ptr jpeg, double density, AVRational shape)
{
  av_reduce (&shape.num, &shape.den, shape.num, shape.den, G_MAXUINT16);
  jpeg->density_unit = density >= 1 ? UNIT_INCH : UNIT_NONE;
  jpeg->X_density =
      density >= 1 ? lround (MIN (density, G_MAXUINT16)) : shape.den;
  jpeg->Y_density = density >= 1
      ? lround (CLAMP (density * av_q2d (shape), 1, G_MAXUINT16))
      : shape.num;
}

void
still_write_jpeg (
    const Still *still, const AVFrame *frame, int quality, FILE *file)
{
  const AVPixFmtDescriptor *layout = av_pix_fmt_desc_get (frame->format);
  const int n_planes = layout->nb_components;
  struct jpeg_error_mgr errors;
  struct jpeg_compress_struct jpeg = { .err = handle_errors (&errors) };
  g_autofree guint8 *row = g_malloc_n (frame->width, n_planes);

  errno = 0;
  jpeg_create_compress (&jpeg);
  jpeg_stdio_dest (&jpeg, file);
  jpeg.image_width = frame->width;
  jpeg.image_height = frame->height;
  jpeg.input_components = n_planes;
  jpeg.in_color_space = n_planes == 1 ? JCS_GRAYSCALE : JCS_YCbCr;
  jpeg_set_defaults (&jpeg);
  jpeg_set_quality (&jpeg, quality, TRUE);
  jpeg.comp_info[0].h_samp_factor = 1 << layout->log2_chroma_w;
  jpeg.comp_info[0].v_samp_factor = 1 << layout->log2_chroma_h;
  set_density (&jpeg, still->density, frame->sample_aspect_ratio);
  jpeg_start_compress (&jpeg, TRUE);
  write_markers (&jpeg, still, frame);

  /* Chroma is repeated here, and libjpeg averages it back to what it was. */
  for (int y = 0; y < frame->height; y++) {
    for (int plane = 0; plane < n_planes; plane++) {
      const int across = plane ? layout->log2_chroma_w : 0;
      const guint8 *from =
          PIXELS_ROW (frame, plane, plane ? y >> layout->log2_chroma_h : y);

      for (int x = 0; x < frame->width; x++)
        row[x * n_planes + plane] = from[x >> across];
    }
    jpeg_write_scanlines (&jpeg, &row, 1);
  }
  jpeg_finish_compress (&jpeg);
  jpeg_destroy_compress (&jpeg);
}
