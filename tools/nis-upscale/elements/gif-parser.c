/* SPDX-License-Identifier: MIT */

/* Cuts a GIF into frames for avdec_gif, and times them. */

#include <gst/base/base.h>

#include "elements/elements.h"

#define FRAMES "image/gst-libav-gif, parsed=(boolean)true"
#define SCREEN_BYTES 13
#define DELAY_UNIT (10 * GST_MSECOND)
/* Browsers and FFmpeg give a frame this long if it asks for less than two. */
#define USUAL_DELAY 10

enum {
  EXTENSION = 0x21,
  IMAGE = 0x2c,
  TRAILER = 0x3b,
  GRAPHIC_CONTROL = 0xf9,
};

G_DECLARE_FINAL_TYPE (
    NisGifParser, nis_gif_parser, NIS, GIF_PARSER, GstBaseParse)

struct _NisGifParser {
  GstBaseParse parent;
  GstClockTime time;
  gboolean has_ended;
};

G_DEFINE_TYPE (NisGifParser, nis_gif_parser, GST_TYPE_BASE_PARSE)

/* From a descriptor's flags, past its palette and @after_flags more bytes. */
static gboolean
skip_palette (GstByteReader *reader, guint after_flags)
{
  guint8 flags;

  return gst_byte_reader_get_uint8 (reader, &flags) &&
      gst_byte_reader_skip (
          reader, after_flags + (flags & 0x80 ? 6 << (flags & 7) : 0));
}

static gboolean
skip_blocks (GstByteReader *reader)
{
  guint8 size;

  while (gst_byte_reader_get_uint8 (reader, &size) &&
      gst_byte_reader_skip (reader, size)) {
    if (size == 0)
      return TRUE;
  }
  return FALSE;
}

/* Reads to the end of the next image. Returns IMAGE, TRAILER, or 0 if there are
 * too few bytes. */
static int
read_frame (GstByteReader *reader, guint *delay)
{
  const guint8 *bytes;
  guint8 kind;

  while (gst_byte_reader_get_uint8 (reader, &kind)) {
    if (kind == IMAGE)
      return gst_byte_reader_skip (reader, 8) && skip_palette (reader, 1) &&
              skip_blocks (reader)
          ? IMAGE
          : 0;
    if (kind != EXTENSION)
      return TRAILER;
    if (gst_byte_reader_peek_data (reader, 5, &bytes) &&
        bytes[0] == GRAPHIC_CONTROL)
      *delay = GST_READ_UINT16_LE (bytes + 3);
    if (!gst_byte_reader_skip (reader, 1) || !skip_blocks (reader))
      break;
  }
  return 0;
}

static void
set_caps (GstBaseParse *parse, const guint8 *screen)
{
  g_autoptr (GstCaps) caps = gst_caps_from_string (FRAMES ", framerate=0/1");

  gst_caps_set_simple (caps, "width", G_TYPE_INT,
      GST_READ_UINT16_LE (screen + 6), "height", G_TYPE_INT,
      GST_READ_UINT16_LE (screen + 8), NULL);
  gst_pad_set_caps (parse->srcpad, caps);
}

static GstFlowReturn
handle_frame (GstBaseParse *parse, GstBaseParseFrame *frame, int *skip)
{
  NisGifParser *self = NIS_GIF_PARSER (parse);
  const gboolean is_first = self->time == 0;
  guint delay = 0;
  GstMapInfo map;
  int found = 0;

  if (!gst_buffer_map (frame->buffer, &map, GST_MAP_READ))
    return GST_FLOW_ERROR;

  GstByteReader reader = GST_BYTE_READER_INIT (map.data, map.size);

  if (self->has_ended)
    found = TRAILER;
  else if (!is_first ||
      (gst_byte_reader_skip (&reader, SCREEN_BYTES - 3) &&
          skip_palette (&reader, 2)))
    found = read_frame (&reader, &delay);
  if (found == IMAGE && is_first)
    set_caps (parse, map.data);
  gst_buffer_unmap (frame->buffer, &map);

  if (found == TRAILER) {
    self->has_ended = TRUE;
    *skip = (int) reader.size;
  } else if (!found && GST_BASE_PARSE_DRAINING (parse)) {
    GST_ELEMENT_WARNING (
        self, STREAM, DEMUX, ("the file is cut short"), (NULL));
  }
  if (found != IMAGE)
    return GST_FLOW_OK;

  GST_BUFFER_PTS (frame->buffer) = GST_BUFFER_DTS (frame->buffer) = self->time;
  GST_BUFFER_DURATION (frame->buffer) =
      (delay < 2 ? USUAL_DELAY : delay) * DELAY_UNIT;
  self->time += GST_BUFFER_DURATION (frame->buffer);
  return gst_base_parse_finish_frame (parse, frame, (int) reader.byte);
}

static void
nis_gif_parser_init (NisGifParser *self)
{
}

static void
nis_gif_parser_class_init (NisGifParserClass *klass)
{
  static GstStaticPadTemplate sink = GST_STATIC_PAD_TEMPLATE (
      "sink", GST_PAD_SINK, GST_PAD_ALWAYS, GST_STATIC_CAPS ("image/gif"));
  static GstStaticPadTemplate source = GST_STATIC_PAD_TEMPLATE (
      "src", GST_PAD_SRC, GST_PAD_ALWAYS, GST_STATIC_CAPS (FRAMES));
  GstElementClass *element = GST_ELEMENT_CLASS (klass);

  gst_element_class_set_static_metadata (element, "GIF parser",
      "Codec/Parser/Video", "Cuts a GIF into frames", "The gst-nis authors");
  gst_element_class_add_static_pad_template (element, &sink);
  gst_element_class_add_static_pad_template (element, &source);
  GST_BASE_PARSE_CLASS (klass)->handle_frame = handle_frame;
}
