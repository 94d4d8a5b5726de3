/* SPDX-License-Identifier: MIT */

/* Decodes whole PNGs, each in a buffer of its own. */

#include <gst/base/base.h>
#include <gst/video/video.h>
#include <png.h>

#include "elements/elements.h"
#include "report.h"

G_DECLARE_FINAL_TYPE (
    NisPngDecoder, nis_png_decoder, NIS, PNG_DECODER, GstVideoDecoder)

struct _NisPngDecoder {
  GstVideoDecoder parent;
  GstVideoCodecState *input;
};

G_DEFINE_TYPE (NisPngDecoder, nis_png_decoder, GST_TYPE_VIDEO_DECODER)

static void
fail (png_structp png, const char *message)
{
  report_failure ("the PNG is damaged: %s", message);
}

static void
ignore (png_structp png, const char *message)
{
}

static void
read_bytes (png_structp png, png_bytep out, size_t size)
{
  const guint8 *bytes;

  if (!gst_byte_reader_get_data (png_get_io_ptr (png), size, &bytes))
    fail (png, "it is cut short");
  memcpy (out, bytes, size);
}

/* GStreamer has no grey with alpha, and no 16-bit colour without. */
static GstVideoFormat
choose_format (png_structp png, png_infop info)
{
  const int type = png_get_color_type (png, info);
  const gboolean is_deep = png_get_bit_depth (png, info) == 16;
  const gboolean has_alpha =
      (type & PNG_COLOR_MASK_ALPHA) || png_get_valid (png, info, PNG_INFO_tRNS);

  png_set_expand (png);
  if (!has_alpha && !(type & PNG_COLOR_MASK_COLOR))
    return is_deep ? GST_VIDEO_FORMAT_GRAY16_BE : GST_VIDEO_FORMAT_GRAY8;
  png_set_gray_to_rgb (png);
  if (!is_deep)
    return has_alpha ? GST_VIDEO_FORMAT_RGBA : GST_VIDEO_FORMAT_RGB;
  png_set_add_alpha (png, G_MAXUINT16, PNG_FILLER_AFTER);
  return GST_VIDEO_FORMAT_RGBA64_BE;
}

static GstFlowReturn
decode (NisPngDecoder *self, png_structp png, png_infop info,
    GstVideoCodecFrame *frame)
{
  GstVideoDecoder *decoder = GST_VIDEO_DECODER (self);

  png_read_info (png, info);

  const GstVideoFormat format = choose_format (png, info);
  const int n_passes = png_set_interlace_handling (png);
  const int width = (int) png_get_image_width (png, info),
            height = (int) png_get_image_height (png, info);
  g_autoptr (GstVideoCodecState) output =
      gst_video_decoder_get_output_state (decoder);
  GstVideoFrame picture;

  png_read_update_info (png, info);
  if (!output || output->info.finfo->format != format ||
      output->info.width != width || output->info.height != height) {
    g_clear_pointer (&output, gst_video_codec_state_unref);
    output = gst_video_decoder_set_output_state (
        decoder, format, width, height, self->input);
  }

  const GstFlowReturn flow = output
      ? gst_video_decoder_allocate_output_frame (decoder, frame)
      : GST_FLOW_ERROR;

  if (flow != GST_FLOW_OK)
    return flow;
  if (!gst_video_frame_map (
          &picture, &output->info, frame->output_buffer, GST_MAP_READWRITE))
    return GST_FLOW_ERROR;
  for (gssize row = 0; row < (gssize) n_passes * height; row++)
    png_read_row (png,
        (guint8 *) picture.data[0] + row % height * picture.info.stride[0],
        NULL);
  gst_video_frame_unmap (&picture);
  return GST_FLOW_OK;
}

static GstFlowReturn
handle_frame (GstVideoDecoder *decoder, GstVideoCodecFrame *frame)
{
  png_structp png =
      png_create_read_struct (PNG_LIBPNG_VER_STRING, NULL, fail, ignore);
  png_infop info = png_create_info_struct (png);
  GstFlowReturn flow = GST_FLOW_ERROR;
  GstMapInfo map;

  if (info && gst_buffer_map (frame->input_buffer, &map, GST_MAP_READ)) {
    png_set_read_fn (png,
        &(GstByteReader) GST_BYTE_READER_INIT (map.data, map.size), read_bytes);
    flow = decode (NIS_PNG_DECODER (decoder), png, info, frame);
    gst_buffer_unmap (frame->input_buffer, &map);
  }
  png_destroy_read_struct (&png, &info, NULL);
  if (flow == GST_FLOW_OK)
    return gst_video_decoder_finish_frame (decoder, frame);
  gst_video_decoder_release_frame (decoder, frame);
  return flow;
}

static gboolean
stop (GstVideoDecoder *decoder)
{
  g_clear_pointer (
      &NIS_PNG_DECODER (decoder)->input, gst_video_codec_state_unref);
  return TRUE;
}

static gboolean
set_format (GstVideoDecoder *decoder, GstVideoCodecState *state)
{
  stop (decoder);
  NIS_PNG_DECODER (decoder)->input = gst_video_codec_state_ref (state);
  return TRUE;
}

static void
nis_png_decoder_init (NisPngDecoder *self)
{
}

static void
nis_png_decoder_class_init (NisPngDecoderClass *klass)
{
  static GstStaticPadTemplate sink =
      GST_STATIC_PAD_TEMPLATE ("sink", GST_PAD_SINK, GST_PAD_ALWAYS,
          GST_STATIC_CAPS ("image/png, width=[1, MAX]"));
  static GstStaticPadTemplate source = GST_STATIC_PAD_TEMPLATE ("src",
      GST_PAD_SRC, GST_PAD_ALWAYS,
      GST_STATIC_CAPS (
          GST_VIDEO_CAPS_MAKE ("{ GRAY8, GRAY16_BE, RGB, RGBA, RGBA64_BE }")));
  GstElementClass *element = GST_ELEMENT_CLASS (klass);
  GstVideoDecoderClass *decoder = GST_VIDEO_DECODER_CLASS (klass);

  gst_element_class_set_static_metadata (element, "PNG decoder",
      "Codec/Decoder/Image", "Decodes PNG at its own depth",
      "The gst-nis authors");
  gst_element_class_add_static_pad_template (element, &sink);
  gst_element_class_add_static_pad_template (element, &source);
  decoder->set_format = set_format;
  decoder->handle_frame = handle_frame;
  decoder->stop = stop;
}
