/* SPDX-License-Identifier: MIT */

#include "negotiation/job.h"

#include "core/reconstruct/constants.h"
#include "core/reconstruct/plan.h"
#include "negotiation/size.h"
#include "video/debug.h"

/* The reference white of ITU-R BT.2408, as a share of each curve's peak. */
#define PQ_WHITE 0.0203
#define HLG_WHITE 0.265

static gboolean
is_hdr (GstVideoTransferFunction transfer)
{
  return transfer == GST_VIDEO_TRANSFER_SMPTE2084 ||
      transfer == GST_VIDEO_TRANSFER_ARIB_STD_B67 ||
      transfer == GST_VIDEO_TRANSFER_GAMMA10;
}

/* Only the matrix and the range are converted. Like videoconvert by default,
 * this lets the rest be relabelled, but not where that would ruin the picture.
 */
static gboolean
looks_alike (const GstVideoColorimetry *from, const GstVideoColorimetry *to)
{
  return from->transfer == to->transfer ||
      (!is_hdr (from->transfer) && !is_hdr (to->transfer));
}

gboolean
gst_nis_job_needs_guides (const GstNisPlanSettings *planning)
{
  return nis_plan_reconstruct_applies (planning->method, planning->debug_view);
}

gboolean
gst_nis_job_check (const GstNisStream *in, NisRect viewport,
    const GstNisStream *out, const GstNisPlanSettings *planning, GError **error)
{
  const GstVideoColorimetry *from = &in->info.colorimetry,
                            *to = &out->info.colorimetry;

  if (in->info.interlace_mode != out->info.interlace_mode) {
    return NIS_FAIL (error, CORE, NEGOTIATION,
        "The input's interlace mode %s cannot become %s. Put a deinterlacer "
        "first",
        gst_video_interlace_mode_to_string (in->info.interlace_mode),
        gst_video_interlace_mode_to_string (out->info.interlace_mode));
  }
  if (gst_nis_job_needs_guides (planning)) {
    if (viewport.width > NIS_MAX_RENDER_WIDTH)
      return NIS_FAIL (error, CORE, NEGOTIATION,
          "A frame %d wide cannot be reconstructed. The limit is %d",
          viewport.width, NIS_MAX_RENDER_WIDTH);
    return !GST_VIDEO_INFO_IS_INTERLACED (&in->info) ||
        NIS_FAIL (error, CORE, NEGOTIATION,
            "Interlaced video cannot be reconstructed. Render whole frames");
  }
  if (GST_VIDEO_INFO_IS_RGB (&in->info) == GST_VIDEO_INFO_IS_RGB (&out->info) &&
      !looks_alike (from, to)) {
    g_autofree char *from_name = gst_video_colorimetry_to_string (from);
    g_autofree char *to_name = gst_video_colorimetry_to_string (to);

    return NIS_FAIL (error, CORE, NEGOTIATION,
        "The input's colorimetry is %s, but downstream wants %s. Add a "
        "videoconvert gamma-mode=remap primaries-mode=fast",
        GST_STR_NULL (from_name), GST_STR_NULL (to_name));
  }
  return TRUE;
}

static NisYuvWeights
weights_of (const GstVideoInfo *info)
{
  NisYuvWeights weights;

  if (!gst_video_color_matrix_get_Kr_Kb (
          info->colorimetry.matrix, &weights.kr, &weights.kb))
    gst_video_color_matrix_get_Kr_Kb (
        GST_VIDEO_COLOR_MATRIX_BT709, &weights.kr, &weights.kb);
  return weights;
}

static NisPicture
picture_of (const GstNisStream *stream, const GstNisStream *other, int width,
    int height, NisRect viewport)
{
  const GstVideoInfo *info = &stream->info;

  return (NisPicture){
    .format = stream->storage.format->row,
    .width = width,
    .height = height,
    .viewport = viewport,
    .cosited_x = info->chroma_site & GST_VIDEO_CHROMA_SITE_H_COSITED,
    .cosited_y = info->chroma_site & GST_VIDEO_CHROMA_SITE_V_COSITED,
    .limited_range = GST_VIDEO_INFO_IS_YUV (info)
        ? info->colorimetry.range != GST_VIDEO_COLOR_RANGE_0_255
        : info->colorimetry.range == GST_VIDEO_COLOR_RANGE_16_235,
    /* Grey is the luma of YUV, whatever the matrix. */
    .weights = weights_of (
        GST_VIDEO_INFO_IS_GRAY (info) && !GST_VIDEO_INFO_IS_RGB (&other->info)
            ? &other->info
            : info),
  };
}

static double
encode_light (int transfer, double light)
{
  return gst_video_transfer_function_encode (transfer, light);
}

static double
decode_light (int transfer, double signal)
{
  return gst_video_transfer_function_decode (transfer, signal);
}

/* What the caps leave unknown is as in sRGB. */
static NisColourSpace
colour_space_of (const GstVideoColorimetry *colour)
{
  const GstVideoColorPrimariesInfo *p = gst_video_color_primaries_get_info (
      colour->primaries ? colour->primaries : GST_VIDEO_COLOR_PRIMARIES_BT709);
  NisColourSpace space = { encode_light, decode_light,
    (int) (colour->transfer ? colour->transfer : GST_VIDEO_TRANSFER_SRGB), 1,
    { { p->Rx, p->Ry }, { p->Gx, p->Gy }, { p->Bx, p->By },
        { p->Wx, p->Wy } } };

  if (colour->transfer == GST_VIDEO_TRANSFER_SMPTE2084)
    space.white = PQ_WHITE;
  else if (colour->transfer == GST_VIDEO_TRANSFER_ARIB_STD_B67)
    space.white = HLG_WHITE;
  return space;
}

static NisHdrMode
hdr_mode_of (const GstVideoInfo *info, GstNisHdrMode mode)
{
  const GstVideoTransferFunction transfer = mode == GST_NIS_HDR_MODE_AUTO
      ? info->colorimetry.transfer
      : GST_VIDEO_TRANSFER_UNKNOWN;

  if (mode == GST_NIS_HDR_MODE_PQ || transfer == GST_VIDEO_TRANSFER_SMPTE2084)
    return NIS_HDR_PQ;
  if (mode == GST_NIS_HDR_MODE_LINEAR || transfer == GST_VIDEO_TRANSFER_GAMMA10)
    return NIS_HDR_LINEAR;
  return NIS_HDR_NONE;
}

static NisInterlacing
interlacing_of (const GstVideoInfo *info)
{
  switch (info->interlace_mode) {
    /* GStreamer lays these out as it does interleaved frames. */
    case GST_VIDEO_INTERLACE_MODE_FIELDS:
    case GST_VIDEO_INTERLACE_MODE_INTERLEAVED:
      return NIS_INTERLACING_INTERLEAVED;
    case GST_VIDEO_INTERLACE_MODE_MIXED:
      return NIS_INTERLACING_MIXED;
    case GST_VIDEO_INTERLACE_MODE_ALTERNATE:
      return NIS_INTERLACING_ALTERNATE;
    default:
      return NIS_INTERLACING_NONE;
  }
}

/* Where the size changes, one plane may still keep its own. */
static NisCleaning
settle_cleaning (
    NisCleaning cleaning, const GstNisStream *in, const GstNisStream *out)
{
  return cleaning == NIS_CLEANING_ALONE && !gst_nis_job_is_same_size (in, out)
      ? NIS_CLEANING_FIRST
      : cleaning;
}

NisJob
gst_nis_job_make (const GstNisStream *in, NisRect viewport,
    const GstNisStream *out, const GstNisPlanSettings *planning)
{
  const NisRect whole = { 0, 0, out->info.width, out->info.height };

  return (NisJob){
    .in = picture_of (in, out, viewport.x + viewport.width,
        viewport.y + viewport.height, viewport),
    .out = picture_of (out, in, whole.width, whole.height,
        planning->add_borders ? gst_nis_size_fit (&in->info, viewport, out)
                              : whole),
    .hdr_mode = hdr_mode_of (
        gst_nis_job_needs_guides (planning) ? &out->info : &in->info,
        planning->hdr_mode),
    .interlacing = interlacing_of (&in->info),
    .debug_view = planning->debug_view,
    .method = planning->method,
    .is_temporal = planning->is_temporal,
    .denoising = settle_cleaning (planning->denoising, in, out),
    .repairing = settle_cleaning (planning->repairing, in, out),
    .in_space = colour_space_of (&in->info.colorimetry),
    .out_space = colour_space_of (&out->info.colorimetry),
  };
}

static NisScan
field_of (const GstVideoInfo *info, GstBuffer *buffer, NisScan previous)
{
  gboolean is_top = previous == NIS_SCAN_BOTTOM_FIELD;

  if (GST_BUFFER_FLAG_IS_SET (buffer, GST_VIDEO_BUFFER_FLAG_ONEFIELD))
    is_top = GST_VIDEO_BUFFER_IS_TOP_FIELD (buffer);
  else if (previous == NIS_SCAN_PROGRESSIVE)
    is_top = GST_VIDEO_INFO_FIELD_ORDER (info) !=
        GST_VIDEO_FIELD_ORDER_BOTTOM_FIELD_FIRST;
  return is_top ? NIS_SCAN_TOP_FIELD : NIS_SCAN_BOTTOM_FIELD;
}

NisScan
gst_nis_job_get_scan (
    const GstVideoInfo *info, GstBuffer *buffer, NisScan previous)
{
  const NisInterlacing interlacing = interlacing_of (info);

  if (interlacing == NIS_INTERLACING_ALTERNATE)
    return field_of (info, buffer, previous);
  return interlacing == NIS_INTERLACING_INTERLEAVED ||
          (interlacing == NIS_INTERLACING_MIXED &&
              GST_BUFFER_FLAG_IS_SET (buffer, GST_VIDEO_BUFFER_FLAG_INTERLACED))
      ? NIS_SCAN_BOTH_FIELDS
      : NIS_SCAN_PROGRESSIVE;
}

gboolean
gst_nis_job_is_same_size (const GstNisStream *in, const GstNisStream *out)
{
  const GstVideoInfo *a = &in->info, *b = &out->info;

  return a->width == b->width && a->height == b->height &&
      gst_util_fraction_compare (a->par_n, a->par_d, b->par_n, b->par_d) == 0;
}

gboolean
gst_nis_job_is_same_picture (const GstNisStream *in, const GstNisStream *out)
{
  return gst_nis_job_is_same_size (in, out) &&
      in->storage.memory == out->storage.memory &&
      in->storage.format == out->storage.format &&
      in->storage.modifier == out->storage.modifier &&
      gst_video_colorimetry_is_equal (
          &in->info.colorimetry, &out->info.colorimetry) &&
      (in->info.chroma_site == out->info.chroma_site ||
          in->storage.format->row->subsample_x == 1);
}
