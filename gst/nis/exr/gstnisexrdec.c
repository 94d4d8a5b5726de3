/* SPDX-License-Identifier: MIT */

/**
 * SECTION:element-nisexrdec
 * @title: nisexrdec
 * @see_also: nisscale
 *
 * Reads Blender's multilayer EXR files into sRGB frames that carry the guides
 * of nisscale's method reconstruct.
 *
 * ## Example pipeline
 * |[
 * gst-launch-1.0 multifilesrc location=%04d.exr start-index=1 \
 *     caps=image/x-exr,framerate=24/1 ! nisexrdec tone-curve=reinhard ! \
 *     nisscale method=reconstruct scale=2 ! videoconvert ! autovideosink
 * ]|
 */

#include "exr/gstnisexrdec.h"

#include <math.h>

#include "cpu/threads/cores.h"
#include "exr/blender.h"
#include "video/debug.h"
#include "video/guides.h"

/* Codes are looked up by the square root of the light. */
#define N_CODES 4096
#define MAX_FILE_BYTES (1 << 30)

enum {
  PROP_EXPOSURE = 1,
  PROP_TONE_CURVE,
  PROP_N_THREADS,
  PROP_CONVERT_PRIMARIES,
};

typedef struct {
  double exposure;
  int tone_curve;
  guint n_threads;
  gboolean converts_primaries;
} Settings;

struct _GstNisExrDec {
  GstVideoDecoder parent;

  /* Under the object lock. */
  Settings settings;

  NisWorkers *workers;
  int n_cores;
  GstVideoCodecState *input_state;
  GstNisPassPools pools;
  gboolean has_warned;
  /* The bytes of the file that is being collected. */
  gsize n_collected;
  guint8 codes[N_CODES + 1];
};

#define parent_class gst_nis_exr_dec_parent_class
G_DEFINE_TYPE (GstNisExrDec, gst_nis_exr_dec, GST_TYPE_VIDEO_DECODER)
/* An EXR file that is no render would fail, so no bin is to plug it. */
GST_ELEMENT_REGISTER_DEFINE (
    nisexrdec, "nisexrdec", GST_RANK_NONE, GST_TYPE_NIS_EXR_DEC)

static const GEnumValue tone_curves[] = {
  [NIS_TONE_CURVE_CLIP] = { NIS_TONE_CURVE_CLIP, "Light above white is cut off",
      "clip" },
  [NIS_TONE_CURVE_REINHARD] = { NIS_TONE_CURVE_REINHARD,
      "c/(1+c) on each channel", "reinhard" },
  { 0, NULL, NULL },
};

static GstStaticPadTemplate sink_template = GST_STATIC_PAD_TEMPLATE (
    "sink", GST_PAD_SINK, GST_PAD_ALWAYS, GST_STATIC_CAPS ("image/x-exr"));
static GstStaticPadTemplate src_template =
    GST_STATIC_PAD_TEMPLATE ("src", GST_PAD_SRC, GST_PAD_ALWAYS,
        GST_STATIC_CAPS (GST_VIDEO_CAPS_MAKE ("RGBx")));

static void
gst_nis_exr_dec_set_property (
    GObject *object, guint id, const GValue *value, GParamSpec *spec)
{
  GstNisExrDec *self = GST_NIS_EXR_DEC (object);

  GST_OBJECT_LOCK (self);
  if (id == PROP_EXPOSURE)
    self->settings.exposure = g_value_get_double (value);
  else if (id == PROP_TONE_CURVE)
    self->settings.tone_curve = g_value_get_enum (value);
  else if (id == PROP_N_THREADS)
    self->settings.n_threads = g_value_get_uint (value);
  else if (id == PROP_CONVERT_PRIMARIES)
    self->settings.converts_primaries = g_value_get_boolean (value);
  else
    G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, spec);
  GST_OBJECT_UNLOCK (self);
}

static Settings
gst_nis_exr_dec_get_settings (GstNisExrDec *self)
{
  GST_OBJECT_LOCK (self);
  const Settings settings = self->settings;
  GST_OBJECT_UNLOCK (self);

  return settings;
}

static void
gst_nis_exr_dec_get_property (
    GObject *object, guint id, GValue *value, GParamSpec *spec)
{
  const Settings settings =
      gst_nis_exr_dec_get_settings (GST_NIS_EXR_DEC (object));

  if (id == PROP_EXPOSURE)
    g_value_set_double (value, settings.exposure);
  else if (id == PROP_TONE_CURVE)
    g_value_set_enum (value, settings.tone_curve);
  else if (id == PROP_N_THREADS)
    g_value_set_uint (value, settings.n_threads);
  else if (id == PROP_CONVERT_PRIMARIES)
    g_value_set_boolean (value, settings.converts_primaries);
  else
    G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, spec);
}

static gboolean
gst_nis_exr_dec_flush (GstVideoDecoder *decoder)
{
  GST_NIS_EXR_DEC (decoder)->n_collected = 0;
  return TRUE;
}

static gboolean
gst_nis_exr_dec_start (GstVideoDecoder *decoder)
{
  GstNisExrDec *self = GST_NIS_EXR_DEC (decoder);

  self->workers = nis_workers_new ();
  self->n_cores = nis_cores_count_usable ();
  return TRUE;
}

static gboolean
gst_nis_exr_dec_stop (GstVideoDecoder *decoder)
{
  GstNisExrDec *self = GST_NIS_EXR_DEC (decoder);

  g_clear_pointer (&self->workers, nis_workers_free);
  gst_nis_pass_pools_clear (&self->pools);
  self->has_warned = FALSE;
  g_clear_pointer (&self->input_state, gst_video_codec_state_unref);
  gst_video_decoder_set_packetized (decoder, FALSE);
  return gst_nis_exr_dec_flush (decoder);
}

/* Whoever gives a frame rate gives a file in each buffer. */
static gboolean
gst_nis_exr_dec_set_format (GstVideoDecoder *decoder, GstVideoCodecState *state)
{
  GstNisExrDec *self = GST_NIS_EXR_DEC (decoder);

  g_clear_pointer (&self->input_state, gst_video_codec_state_unref);
  self->input_state = gst_video_codec_state_ref (state);
  gst_video_decoder_set_packetized (decoder, state->info.fps_n > 0);
  return TRUE;
}

static void
gst_nis_exr_dec_post_error (
    GstNisExrDec *self, guint32 frame, const GError *error)
{
  gst_element_message_full (GST_ELEMENT (self), GST_MESSAGE_ERROR,
      error->domain, error->code,
      g_strdup_printf ("Frame %u: %s", frame + 1, error->message), NULL,
      __FILE__, GST_FUNCTION, __LINE__);
}

/* Otherwise a file ends where a buffer starts with another. The latest bytes
 * are left in the adapter, or this would not be called at the stream's end. */
static GstFlowReturn
gst_nis_exr_dec_parse (GstVideoDecoder *decoder, GstVideoCodecFrame *frame,
    GstAdapter *adapter, gboolean at_eos)
{
  GstNisExrDec *self = GST_NIS_EXR_DEC (decoder);
  const gsize size = gst_adapter_available (adapter),
              before = self->n_collected;

  if (size > MAX_FILE_BYTES) {
    GST_ELEMENT_ERROR (self, STREAM, DECODE,
        ("The EXR file has over %d bytes", MAX_FILE_BYTES), (NULL));
    return GST_FLOW_ERROR;
  }

  const gboolean has_next = before > 0 && size >= before + 4 &&
      gst_adapter_masked_scan_uint32 (
          adapter, G_MAXUINT32, GST_NIS_EXR_MAGIC, before, 4) >= 0;

  self->n_collected = has_next || at_eos ? 0 : size;
  if (self->n_collected > 0 || size == 0)
    return GST_VIDEO_DECODER_FLOW_NEED_DATA;
  gst_video_decoder_add_to_frame (decoder, (int) (has_next ? before : size));
  return gst_video_decoder_have_frame (decoder);
}

static gboolean
gst_nis_exr_dec_negotiate (GstNisExrDec *self, const GstNisExrFile *file)
{
  GstVideoDecoder *decoder = GST_VIDEO_DECODER (self);
  g_autoptr (GstVideoCodecState) current =
      gst_video_decoder_get_output_state (decoder);
  const double aspect = gst_nis_exr_file_get_aspect (file);
  int width, height, par_n = 1, par_d = 1;

  gst_nis_exr_file_get_size (file, &width, &height);
  if (aspect > 0.01 && aspect < 100)
    gst_util_double_to_fraction (round (aspect * 9900) / 9900, &par_n, &par_d);
  if (current && current->info.width == width &&
      current->info.height == height && current->info.par_n == par_n &&
      current->info.par_d == par_d &&
      (!self->input_state ||
          gst_util_fraction_compare (current->info.fps_n, current->info.fps_d,
              self->input_state->info.fps_n,
              self->input_state->info.fps_d) == 0))
    return TRUE;

  g_autoptr (GstVideoCodecState) state = gst_video_decoder_set_output_state (
      decoder, GST_VIDEO_FORMAT_RGBx, width, height, self->input_state);

  gst_video_colorimetry_from_string (
      &state->info.colorimetry, GST_VIDEO_COLORIMETRY_SRGB);
  state->info.par_n = par_n;
  state->info.par_d = par_d;
  return gst_video_decoder_negotiate (decoder);
}

static gboolean
gst_nis_exr_dec_draw (GstNisExrDec *self, GstBuffer *picture,
    const float *light, Settings settings)
{
  g_autoptr (GstVideoCodecState) state =
      gst_video_decoder_get_output_state (GST_VIDEO_DECODER (self));
  const float exposure = (float) exp2 (settings.exposure);
  GstVideoFrame frame;

  if (!gst_video_frame_map (&frame, &state->info, picture, GST_MAP_WRITE))
    return FALSE;
  for (gsize y = 0; y < (gsize) state->info.height; y++) {
    guint8 *pixel = (guint8 *) frame.data[0] + y * frame.info.stride[0];

    for (int x = 0; x < state->info.width; x++, *pixel++ = G_MAXUINT8) {
      for (int c = 0; c < 3; c++, light++) {
        const float lit =
            *light > 0 ? MIN (*light * exposure, NIS_MAX_COLOUR) : 0;
        const float shown = settings.tone_curve == NIS_TONE_CURVE_REINHARD
            ? lit / (1 + lit)
            : MIN (lit, 1);

        *pixel++ = self->codes[(int) (sqrtf (shown) * N_CODES)];
      }
    }
  }
  gst_video_frame_unmap (&frame);
  return TRUE;
}

static void
gst_nis_exr_dec_convert (GstNisExrDec *self, GstNisPasses *passes)
{
  if (passes->primaries.unknown && !self->has_warned) {
    g_autofree char *name = g_strescape (passes->primaries.unknown, NULL);

    GST_ELEMENT_WARNING (self, STREAM, FORMAT,
        ("The EXR file's colour space is not known (%.80s), and is taken for "
         "linear Rec. 709",
            name),
        (NULL));
    self->has_warned = TRUE;
  }
  gst_nis_blender_convert_colours (passes);
}

static GstFlowReturn
gst_nis_exr_dec_decode (GstNisExrDec *self, GstVideoCodecFrame *frame,
    const GstMapInfo *bytes, GError **error)
{
  const Settings settings = gst_nis_exr_dec_get_settings (self);
  g_autoptr (GstStructure) fields = gst_structure_new ("guides", "exposure",
      G_TYPE_DOUBLE, settings.exposure, "tone-curve", G_TYPE_STRING,
      tone_curves[settings.tone_curve].value_nick, NULL);
  g_autoptr (GstNisExrFile) file =
      gst_nis_exr_file_open (bytes->data, bytes->size, self->workers,
          settings.n_threads ? (int) settings.n_threads : self->n_cores, error);
  g_auto (GstNisPasses) passes = { 0 };

  if (!file || !gst_nis_passes_read (&passes, file, &self->pools, error))
    return GST_FLOW_ERROR;
  if (settings.converts_primaries)
    gst_nis_exr_dec_convert (self, &passes);
  if (!gst_nis_blender_give_guides (&passes, file, fields, error))
    return GST_FLOW_ERROR;
  if (!gst_nis_exr_dec_negotiate (self, file))
    return GST_PAD_IS_FLUSHING (self->parent.srcpad) ? GST_FLOW_FLUSHING
                                                     : GST_FLOW_NOT_NEGOTIATED;

  const GstFlowReturn flow =
      gst_video_decoder_allocate_output_frame (&self->parent, frame);

  if (flow != GST_FLOW_OK)
    return flow;
  if (!gst_nis_exr_dec_draw (
          self, frame->output_buffer, passes.of[PASS_COMBINED], settings)) {
    (void) NIS_FAIL (
        error, RESOURCE, WRITE, "The output buffer cannot be mapped");
    return GST_FLOW_ERROR;
  }
  gst_nis_guides_attach (frame->output_buffer, fields);
  return GST_FLOW_OK;
}

static GstFlowReturn
gst_nis_exr_dec_handle_frame (
    GstVideoDecoder *decoder, GstVideoCodecFrame *frame)
{
  GstNisExrDec *self = GST_NIS_EXR_DEC (decoder);
  g_autoptr (GError) error = NULL;
  GstFlowReturn flow = GST_FLOW_ERROR;
  GstMapInfo bytes;

  if (gst_buffer_map (frame->input_buffer, &bytes, GST_MAP_READ)) {
    flow = gst_nis_exr_dec_decode (self, frame, &bytes, &error);
    gst_buffer_unmap (frame->input_buffer, &bytes);
  } else {
    (void) NIS_FAIL (
        &error, RESOURCE, READ, "The input buffer cannot be mapped");
  }
  if (flow == GST_FLOW_OK)
    return gst_video_decoder_finish_frame (decoder, frame);
  if (error)
    gst_nis_exr_dec_post_error (self, frame->system_frame_number, error);
  gst_video_decoder_release_frame (decoder, frame);
  return flow;
}

static void
gst_nis_exr_dec_init (GstNisExrDec *self)
{
  self->settings.converts_primaries = TRUE;
  gst_video_decoder_set_packetized (&self->parent, FALSE);
  gst_video_decoder_set_use_default_pad_acceptcaps (&self->parent, TRUE);
  GST_PAD_SET_ACCEPT_TEMPLATE (self->parent.sinkpad);
  for (int i = 0; i <= N_CODES; i++) {
    const double root = MIN ((i + 0.5) / N_CODES, 1);

    self->codes[i] = (guint8) lround (G_MAXUINT8 *
        gst_video_transfer_function_encode (
            GST_VIDEO_TRANSFER_SRGB, root * root));
  }
}

static void
gst_nis_exr_dec_class_init (GstNisExrDecClass *klass)
{
  const GParamFlags flags =
      G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_PLAYING;
  const GType curve_type =
      g_enum_register_static ("GstNisToneCurve", tone_curves);
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GstElementClass *element_class = GST_ELEMENT_CLASS (klass);
  GstVideoDecoderClass *decoder_class = GST_VIDEO_DECODER_CLASS (klass);

  object_class->set_property = gst_nis_exr_dec_set_property;
  object_class->get_property = gst_nis_exr_dec_get_property;

  /**
   * GstNisExrDec:exposure:
   *
   * Applies to the frame's own picture, and through the meta to what is
   * reconstructed from it. So does #GstNisExrDec:tone-curve.
   */
  g_object_class_install_property (object_class, PROP_EXPOSURE,
      g_param_spec_double ("exposure", "Exposure",
          "In stops, as in Blender: each doubles the light", -GST_NIS_MAX_STOPS,
          GST_NIS_MAX_STOPS, 0, flags));

  /**
   * GstNisExrDec:tone-curve:
   *
   * Follows the exposure.
   */
  g_object_class_install_property (object_class, PROP_TONE_CURVE,
      g_param_spec_enum ("tone-curve", "Tone curve",
          "How bright light is brought into range", curve_type,
          NIS_TONE_CURVE_CLIP, flags));
  gst_type_mark_as_plugin_api (curve_type, 0);

  /**
   * GstNisExrDec:n-threads:
   *
   * They are shared with nisscale.
   */
  g_object_class_install_property (object_class, PROP_N_THREADS,
      g_param_spec_uint ("n-threads", "Threads",
          "The most threads that unpack a file, or 0 for one on each core", 0,
          NIS_MAX_THREADS, 0, flags));

  /**
   * GstNisExrDec:convert-primaries:
   *
   * Without it, the colours stay in the file's primaries, whatever the caps
   * say. That keeps those that lie outside Rec. 709.
   */
  g_object_class_install_property (object_class, PROP_CONVERT_PRIMARIES,
      g_param_spec_boolean ("convert-primaries", "Convert primaries",
          "Convert the file's primaries to those of sRGB", TRUE, flags));

  gst_element_class_set_static_metadata (element_class, "Rendered EXR decoder",
      "Codec/Decoder/Image",
      "Reads Blender's multilayer EXR into frames with guides for nisscale",
      "The gst-nis authors");
  gst_element_class_add_static_pad_template (element_class, &sink_template);
  gst_element_class_add_static_pad_template (element_class, &src_template);

  decoder_class->start = gst_nis_exr_dec_start;
  decoder_class->stop = gst_nis_exr_dec_stop;
  decoder_class->flush = gst_nis_exr_dec_flush;
  decoder_class->set_format = gst_nis_exr_dec_set_format;
  decoder_class->parse = gst_nis_exr_dec_parse;
  decoder_class->handle_frame = gst_nis_exr_dec_handle_frame;
}
