/* SPDX-License-Identifier: MIT */

#include "gstnisplan.h"

#include "gstnissize.h"

#define REFUSE(error, ...)                                              \
  (g_set_error (                                                        \
       error, GST_CORE_ERROR, GST_CORE_ERROR_NEGOTIATION, __VA_ARGS__), \
      FALSE)

static gboolean
check_stream (const GstVideoInfo *in, const GstVideoInfo *out, GError **error)
{
  if (GST_VIDEO_INFO_IS_INTERLACED (in)) {
    return REFUSE (error,
        "Interlaced video (%s) is not supported. Put a deinterlacer first",
        gst_video_interlace_mode_to_string (in->interlace_mode));
  }
  if (in->colorimetry.transfer == GST_VIDEO_TRANSFER_GAMMA10) {
    return REFUSE (error,
        "Linear light is not supported. Convert it to another transfer "
        "function first");
  }
  if (!gst_video_colorimetry_is_equal (&in->colorimetry, &out->colorimetry)) {
    g_autofree char *from = gst_video_colorimetry_to_string (&in->colorimetry);
    g_autofree char *to = gst_video_colorimetry_to_string (&out->colorimetry);

    return REFUSE (error,
        "The input's colorimetry is %s, but downstream wants %s. Add a "
        "videoconvert",
        GST_STR_NULL (from), GST_STR_NULL (to));
  }
  return TRUE;
}

static NisLevels
levels_of (const GstVideoInfo *info)
{
  const GstVideoColorRange range = info->colorimetry.range;
  const gboolean limited = GST_VIDEO_INFO_IS_YUV (info)
      ? range != GST_VIDEO_COLOR_RANGE_0_255
      : range == GST_VIDEO_COLOR_RANGE_16_235;
  const gboolean pq =
      info->colorimetry.transfer == GST_VIDEO_TRANSFER_SMPTE2084;

  return (NisLevels){
    .hdr_mode = pq ? NIS_HDR_PQ : NIS_HDR_NONE,
    .black = limited ? 16 : 0,
    .white = limited ? 235 : 255,
  };
}

static NisPicture
picture_of (const GstVideoInfo *info, int width, int height, NisRect viewport)
{
  return (NisPicture){
    .width = width,
    .height = height,
    .viewport = viewport,
    .cosited_x = info->chroma_site & GST_VIDEO_CHROMA_SITE_H_COSITED,
    .cosited_y = info->chroma_site & GST_VIDEO_CHROMA_SITE_V_COSITED,
  };
}

gboolean
gst_nis_plan_make (NisPlan *plan, const GstVideoInfo *in, NisRect viewport,
    const GstVideoInfo *out, gboolean add_borders, GError **error)
{
  const NisRect shown = add_borders
      ? gst_nis_size_fit (in, viewport, out)
      : (NisRect){ 0, 0, out->width, out->height };

  if (!check_stream (in, out, error))
    return FALSE;
  if (shown.width < viewport.width || shown.height < viewport.height) {
    return REFUSE (error,
        "Shrinking is not supported: %dx%d would become %dx%d. Ask for a size "
        "no smaller than the input, or use videoscale",
        viewport.width, viewport.height, shown.width, shown.height);
  }

  const NisLevels levels = levels_of (in);
  const NisPicture source = picture_of (
      in, viewport.x + viewport.width, viewport.y + viewport.height, viewport);
  const NisPicture target = picture_of (out, out->width, out->height, shown);

  *plan = nis_plan_make (
      nis_format_find (GST_VIDEO_INFO_NAME (in)), &levels, &source, &target);
  return TRUE;
}

gboolean
gst_nis_plan_is_same_picture (const GstVideoInfo *in, const GstVideoInfo *out)
{
  return in->finfo == out->finfo && in->width == out->width &&
      in->height == out->height && in->chroma_site == out->chroma_site &&
      gst_util_fraction_compare (
          in->par_n, in->par_d, out->par_n, out->par_d) == 0;
}
