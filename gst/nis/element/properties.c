/* SPDX-License-Identifier: MIT */

#include "element/properties.h"

#include "core/denoise/denoiser.h"
#include "core/repair/repairer.h"
#include "cpu/threads/cores.h"

#define DEFAULT_ADD_BORDERS TRUE
#define DEFAULT_BACKEND GST_NIS_BACKEND_AUTO

#define WHILE_READY \
  (G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_READY)
#define WHILE_PLAYING \
  (G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_PLAYING)

/* In the order of their values. */
static const GEnumValue methods[] = {
  { NIS_METHOD_NIS, "NVIDIA Image Scaling: sharp edges, without a network",
      "nis" },
  { NIS_METHOD_NEURAL, "A small trained network: closer to the original",
      "neural" },
  { NIS_METHOD_NEURAL_LARGE, "A larger network: closer still, and slower",
      "neural-large" },
  { NIS_METHOD_RECONSTRUCT,
      "Denoise and enlarge rendered frames, by their guides", "reconstruct" },
  { NIS_METHOD_NEURAL_FAST,
      "The smallest network: the least time for 8-bit YUV", "neural-fast" },
  { NIS_METHOD_AUTO, "The best network that keeps up with the clock", "auto" },
  { 0, NULL, NULL },
};

static const GEnumValue hdr_modes[] = {
  { GST_NIS_HDR_MODE_AUTO, "As the caps' transfer function says", "auto" },
  { GST_NIS_HDR_MODE_NONE, "Standard dynamic range, or HLG", "none" },
  { GST_NIS_HDR_MODE_LINEAR, "Linear light", "linear" },
  { GST_NIS_HDR_MODE_PQ, "SMPTE ST 2084", "pq" },
  { 0, NULL, NULL },
};

static const GEnumValue backends[] = {
  { GST_NIS_BACKEND_AUTO, "A hardware Vulkan device if one works, else the CPU",
      "auto" },
  { GST_NIS_BACKEND_VULKAN, "Any Vulkan device, even a software one",
      "vulkan" },
  { GST_NIS_BACKEND_CPU, "The CPU", "cpu" },
  { 0, NULL, NULL },
};

static const GEnumValue debug_views[] = {
  { NIS_DEBUG_VIEW_NONE, "The picture", "none" },
  { NIS_DEBUG_VIEW_SPLIT, "Bilinear on the left half, the method on the right",
      "split" },
  { NIS_DEBUG_VIEW_EDGES,
      "Edge weights: 0, 45, 90 and 135 degrees as red, yellow, green and blue",
      "edges" },
  { NIS_DEBUG_VIEW_MOTION,
      "The motion guide, or the denoiser's motion: right, up, left and down as "
      "red, yellow, green and blue",
      "motion" },
  { NIS_DEBUG_VIEW_HISTORY,
      "How much is kept of earlier frames, from black to white", "history" },
  { NIS_DEBUG_VIEW_RADIANCE, "The radiance guide", "radiance" },
  { NIS_DEBUG_VIEW_DEPTH, "The depth guide", "depth" },
  { NIS_DEBUG_VIEW_NORMALS, "The normals guide", "normals" },
  { NIS_DEBUG_VIEW_ROUGHNESS, "The roughness guide", "roughness" },
  { NIS_DEBUG_VIEW_DIFFUSE_ALBEDO, "The diffuse albedo guide",
      "diffuse-albedo" },
  { NIS_DEBUG_VIEW_SPECULAR_ALBEDO, "The specular albedo guide",
      "specular-albedo" },
  { NIS_DEBUG_VIEW_SPECULAR_MOTION, "The specular motion guide",
      "specular-motion" },
  { NIS_DEBUG_VIEW_OVERLAY, "The overlay guide", "overlay" },
  { NIS_DEBUG_VIEW_REACTIVE, "The reactive guide", "reactive" },
  { NIS_DEBUG_VIEW_JITTER,
      "The rendered frame with its jitter undone: it shakes if a sign is wrong",
      "jitter" },
  { NIS_DEBUG_VIEW_HIT_DISTANCE, "The specular hit distance guide",
      "specular-hit-distance" },
  { 0, NULL, NULL },
};

const char *
gst_nis_method_get_name (NisMethod method)
{
  return methods[method].value_nick;
}

/* The class is set up once, so this is too. */
static GType
register_enum (const char *name, const GEnumValue *values)
{
  const GType type = g_enum_register_static (name, values);

  gst_type_mark_as_plugin_api (type, 0);
  return type;
}

static void
install_picture_properties (GObjectClass *klass)
{
  /**
   * GstNisScale:method:
   *
   * How luma is enlarged. Where nothing is, NIS's sharpener runs. The method
   * reconstruct is for whole rendered frames at any size, and needs their
   * guides. The method auto chooses among the networks by the time that frames
   * take and by QoS, and is neural where nothing runs against a clock.
   */
  g_object_class_install_property (klass, PROP_METHOD,
      g_param_spec_enum ("method", "Method", "How the picture is enlarged",
          register_enum ("GstNisMethod", methods), NIS_METHOD_NIS,
          WHILE_PLAYING));

  /**
   * GstNisScale:temporal:
   *
   * Lets the methods neural and neural-large draw on their own last output,
   * which they follow with the denoiser's motion search. It adds no latency.
   */
  g_object_class_install_property (klass, PROP_TEMPORAL,
      g_param_spec_boolean ("temporal", "Temporal",
          "Let neural and neural-large draw on earlier frames", FALSE,
          WHILE_PLAYING));

  /**
   * GstNisScale:sharpness:
   *
   * How much detail is added across edges. It takes effect on the next frame.
   * The default gives a network's picture as it was trained.
   * At 0, with the same caps on both pads and no denoising or repair, buffers
   * pass through untouched.
   */
  g_object_class_install_property (klass, PROP_SHARPNESS,
      g_param_spec_double ("sharpness", "Sharpness",
          "How much to sharpen edges", 0, 1, NIS_DEFAULT_SHARPNESS,
          WHILE_PLAYING | GST_PARAM_CONTROLLABLE));

  /**
   * GstNisScale:hdr-mode:
   *
   * Which of NIS's tunings is used. The picture's transfer function is not
   * changed by it.
   */
  g_object_class_install_property (klass, PROP_HDR_MODE,
      g_param_spec_enum ("hdr-mode", "HDR mode", "What the codes stand for",
          register_enum ("GstNisHdrMode", hdr_modes), GST_NIS_HDR_MODE_AUTO,
          WHILE_PLAYING));

  /**
   * GstNisScale:debug-view:
   *
   * Shows what the algorithm does.
   */
  g_object_class_install_property (klass, PROP_DEBUG_VIEW,
      g_param_spec_enum ("debug-view", "Debug view",
          "Show what the algorithm does",
          register_enum ("GstNisDebugView", debug_views), NIS_DEBUG_VIEW_NONE,
          WHILE_PLAYING));
}

static void
install_cleaning_properties (GObjectClass *klass)
{
  /**
   * GstNisScale:denoise:
   *
   * Removes noise before the picture is scaled, with the help of earlier
   * frames. Below 1, some of the noise is left in. Above, more is taken for
   * noise than was measured.
   */
  g_object_class_install_property (klass, PROP_DENOISE,
      g_param_spec_double ("denoise", "Denoise",
          "How much to denoise (0 = off, 1 = as suits the noise)", 0,
          NIS_MAX_DENOISE, 0, WHILE_PLAYING | GST_PARAM_CONTROLLABLE));

  /**
   * GstNisScale:repair:
   *
   * Removes a codec's blocks, ringing and bands before the picture is scaled,
   * and after any denoising. It measures the damage itself, also in a single
   * picture, and multiplies its thresholds by this value.
   */
  g_object_class_install_property (klass, PROP_REPAIR,
      g_param_spec_double ("repair", "Repair",
          "How much of a codec's damage to remove (0 = off, 1 = as suits the "
          "damage)",
          0, NIS_MAX_REPAIR, 0, WHILE_PLAYING | GST_PARAM_CONTROLLABLE));

  /**
   * GstNisScale:noise-level:
   *
   * Takes the place of the measured level, in every channel and tone.
   */
  g_object_class_install_property (klass, PROP_NOISE_LEVEL,
      g_param_spec_double ("noise-level", "Noise level",
          "The noise's standard deviation in 8-bit codes (0 = measure it)", 0,
          NIS_MAX_NOISE_LEVEL, 0, WHILE_PLAYING | GST_PARAM_CONTROLLABLE));
}

static void
install_size_properties (GObjectClass *klass)
{
  /**
   * GstNisScale:width:
   *
   * The output's width. If #GstNisScale:height is 0, the height follows from
   * the picture's shape, and is even for subsampled formats.
   */
  g_object_class_install_property (klass, PROP_WIDTH,
      g_param_spec_int ("width", "Width",
          "Output width (0 = from height, scale or caps)", 0, NIS_MAX_SIZE, 0,
          WHILE_PLAYING));

  /**
   * GstNisScale:height:
   *
   * The output's height: see #GstNisScale:width.
   */
  g_object_class_install_property (klass, PROP_HEIGHT,
      g_param_spec_int ("height", "Height",
          "Output height (0 = from width, scale or caps)", 0, NIS_MAX_SIZE, 0,
          WHILE_PLAYING));

  /**
   * GstNisScale:scale:
   *
   * Output size over input size. Where the output's size is fixed, upstream is
   * asked for that size divided by this.
   */
  g_object_class_install_property (klass, PROP_SCALE,
      g_param_spec_double ("scale", "Scale",
          "Output size over input size (0 = the caps decide)", 0, NIS_MAX_SIZE,
          0, WHILE_PLAYING));

  /**
   * GstNisScale:add-borders:
   *
   * Keeps the picture's shape with black bars when the output has another.
   */
  g_object_class_install_property (klass, PROP_ADD_BORDERS,
      g_param_spec_boolean ("add-borders", "Add borders",
          "Keep the picture's shape with black bars", DEFAULT_ADD_BORDERS,
          WHILE_PLAYING));
}

static void
install_engine_properties (GObjectClass *klass)
{
  /**
   * GstNisScale:backend:
   *
   * Where the work is done. It is chosen on the way from READY to PAUSED.
   */
  g_object_class_install_property (klass, PROP_BACKEND,
      g_param_spec_enum ("backend", "Back end", "Where the work is done",
          register_enum ("GstNisBackend", backends), DEFAULT_BACKEND,
          WHILE_READY));

  /**
   * GstNisScale:device:
   *
   * The Vulkan device, by its index, by part of its name in any case, or by the
   * path of its DRM node. With memory:VulkanImage, the neighbours' is used.
   */
  g_object_class_install_property (klass, PROP_DEVICE,
      g_param_spec_string ("device", "Device",
          "Vulkan device, by index, part of its name or DRM node (unset = that "
          "of a VA neighbour, else an integrated GPU)",
          NULL, WHILE_READY));

  /**
   * GstNisScale:n-threads:
   *
   * The threads that share one frame on the CPU. The output does not depend on
   * their number.
   */
  g_object_class_install_property (klass, PROP_N_THREADS,
      g_param_spec_uint ("n-threads", "Threads",
          "CPU threads for one frame (0 = all usable cores)", 0,
          NIS_MAX_THREADS, 0, WHILE_PLAYING));

  /**
   * GstNisScale:stats:
   *
   * What the element has done since it last went from READY to PAUSED. Frames
   * that passed through are not counted.
   *
   * * "backend", "device", "driver", "kernel" (string): what does the work
   * * "input-path", "output-path" (string): how it reaches the pixels
   * * "frames" (guint64): frames processed
   * * "bytes-copied" (guint64): bytes that the CPU copied to and from a device
   * * "frame-time" (guint64): nanoseconds that the latest frame took
   * * "gpu-time" (guint64): the device's part of that, or 0
   * * "memory" (guint64): bytes held besides the frames
   * * "dropped" (guint64): bad buffers that were dropped
   * * "noise" (double): the standard deviation that the denoiser measures, in
   *   8-bit codes of luma or red
   * * "history-frames" (guint64): frames since it last began afresh
   * * "method" (string): the method that made the latest frame
   * * "late" (guint64): frames that QoS dropped
   * * "mean-frame-time", "peak-frame-time" (guint64): nanoseconds, over the
   *   last second of frames
   */
  g_object_class_install_property (klass, PROP_STATS,
      g_param_spec_boxed ("stats", "Statistics",
          "The back end in use and what it has done", GST_TYPE_STRUCTURE,
          G_PARAM_READABLE | G_PARAM_STATIC_STRINGS));
}

void
gst_nis_properties_install (GObjectClass *klass)
{
  install_picture_properties (klass);
  install_cleaning_properties (klass);
  install_size_properties (klass);
  install_engine_properties (klass);
}

void
gst_nis_properties_init (GstNisProperties *properties)
{
  *properties = (GstNisProperties){
    .live = { .sharpness = NIS_DEFAULT_SHARPNESS,
        .planning.add_borders = DEFAULT_ADD_BORDERS },
    .backend = DEFAULT_BACKEND,
  };
}

void
gst_nis_properties_clear (GstNisProperties *properties)
{
  g_clear_pointer (&properties->device, g_free);
}

static NisCleaning
choose_cleaning (double strength, double sharpness)
{
  if (strength == 0)
    return NIS_CLEANING_NONE;
  return sharpness == 0 ? NIS_CLEANING_ALONE : NIS_CLEANING_FIRST;
}

static void
settle_cleaning (GstNisSettings *settings)
{
  settings->planning.denoising =
      choose_cleaning (settings->denoise, settings->sharpness);
  settings->planning.repairing =
      choose_cleaning (settings->repair, settings->sharpness);
}

gboolean
gst_nis_properties_set (
    GstNisProperties *properties, guint id, const GValue *value)
{
  switch (id) {
    case PROP_SHARPNESS:
      properties->live.sharpness = g_value_get_double (value);
      settle_cleaning (&properties->live);
      return TRUE;
    case PROP_DENOISE:
      properties->live.denoise = g_value_get_double (value);
      settle_cleaning (&properties->live);
      return TRUE;
    case PROP_REPAIR:
      properties->live.repair = g_value_get_double (value);
      settle_cleaning (&properties->live);
      return TRUE;
    case PROP_NOISE_LEVEL:
      properties->live.noise_level = g_value_get_double (value);
      return TRUE;
    case PROP_WIDTH:
      properties->live.size.width = g_value_get_int (value);
      return TRUE;
    case PROP_HEIGHT:
      properties->live.size.height = g_value_get_int (value);
      return TRUE;
    case PROP_SCALE:
      properties->live.size.scale = g_value_get_double (value);
      return TRUE;
    case PROP_ADD_BORDERS:
      properties->live.planning.add_borders = g_value_get_boolean (value);
      return TRUE;
    case PROP_HDR_MODE:
      properties->live.planning.hdr_mode = g_value_get_enum (value);
      return TRUE;
    case PROP_DEBUG_VIEW:
      properties->live.planning.debug_view = g_value_get_enum (value);
      return TRUE;
    case PROP_METHOD:
      properties->live.planning.method = g_value_get_enum (value);
      return TRUE;
    case PROP_TEMPORAL:
      properties->live.planning.is_temporal = g_value_get_boolean (value);
      return TRUE;
    case PROP_BACKEND:
      properties->backend = g_value_get_enum (value);
      return TRUE;
    case PROP_DEVICE:
      g_free (properties->device);
      properties->device = g_value_dup_string (value);
      return TRUE;
    case PROP_N_THREADS:
      properties->live.n_threads = g_value_get_uint (value);
      return TRUE;
    default:
      return FALSE;
  }
}

gboolean
gst_nis_properties_get (
    const GstNisProperties *properties, guint id, GValue *value)
{
  switch (id) {
    case PROP_SHARPNESS:
      g_value_set_double (value, properties->live.sharpness);
      return TRUE;
    case PROP_DENOISE:
      g_value_set_double (value, properties->live.denoise);
      return TRUE;
    case PROP_REPAIR:
      g_value_set_double (value, properties->live.repair);
      return TRUE;
    case PROP_NOISE_LEVEL:
      g_value_set_double (value, properties->live.noise_level);
      return TRUE;
    case PROP_WIDTH:
      g_value_set_int (value, properties->live.size.width);
      return TRUE;
    case PROP_HEIGHT:
      g_value_set_int (value, properties->live.size.height);
      return TRUE;
    case PROP_SCALE:
      g_value_set_double (value, properties->live.size.scale);
      return TRUE;
    case PROP_ADD_BORDERS:
      g_value_set_boolean (value, properties->live.planning.add_borders);
      return TRUE;
    case PROP_HDR_MODE:
      g_value_set_enum (value, properties->live.planning.hdr_mode);
      return TRUE;
    case PROP_DEBUG_VIEW:
      g_value_set_enum (value, properties->live.planning.debug_view);
      return TRUE;
    case PROP_METHOD:
      g_value_set_enum (value, properties->live.planning.method);
      return TRUE;
    case PROP_TEMPORAL:
      g_value_set_boolean (value, properties->live.planning.is_temporal);
      return TRUE;
    case PROP_BACKEND:
      g_value_set_enum (value, properties->backend);
      return TRUE;
    case PROP_DEVICE:
      g_value_set_string (value, properties->device);
      return TRUE;
    case PROP_N_THREADS:
      g_value_set_uint (value, properties->live.n_threads);
      return TRUE;
    default:
      return FALSE;
  }
}
