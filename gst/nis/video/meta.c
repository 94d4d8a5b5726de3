/* SPDX-License-Identifier: MIT */

#include "video/meta.h"

#include <math.h>

#include "video/guides.h"

static gboolean
has_tag (GType api, const char *tag)
{
  return gst_meta_api_type_has_tag (api, g_quark_from_static_string (tag));
}

gboolean
gst_nis_meta_is_carried (GType api)
{
  static const char *const known[] = { GST_META_TAG_VIDEO_STR,
    GST_META_TAG_VIDEO_SIZE_STR, GST_META_TAG_VIDEO_ORIENTATION_STR,
    GST_META_TAG_VIDEO_COLORSPACE_STR, NULL };

  for (const char *const *tag = gst_meta_api_type_get_tags (api); tag && *tag;
       tag++) {
    if (!g_strv_contains (known, *tag))
      return FALSE;
  }
  return api != GST_VIDEO_CROP_META_API_TYPE;
}

/* Far enough inside an int that two of them can be subtracted. */
static int
place (double position, int from, int from_length, int to, int to_length)
{
  return (int) CLAMP (round (to + (position - from) * to_length / from_length),
      -(1 << 29), 1 << 29);
}

static NisRect
place_rect (const GstNisPlacement *placement, double x, double y, double width,
    double height)
{
  const NisRect *from = &placement->from, *to = &placement->to;
  const int left = place (x, from->x, from->width, to->x, to->width);
  const int top = place (y, from->y, from->height, to->y, to->height);

  return (NisRect){ left, top,
    place (x + width, from->x, from->width, to->x, to->width) - left,
    place (y + height, from->y, from->height, to->y, to->height) - top };
}

static void
transform_region (GstBuffer *outbuf, const GstVideoRegionOfInterestMeta *region,
    const GstNisPlacement *placement)
{
  const NisRect *shown = &placement->to;
  const NisRect rect =
      place_rect (placement, region->x, region->y, region->w, region->h);
  const int left = MAX (rect.x, shown->x),
            right = MIN (rect.x + rect.width, shown->x + shown->width);
  const int top = MAX (rect.y, shown->y),
            bottom = MIN (rect.y + rect.height, shown->y + shown->height);

  if (right < left || bottom < top)
    return;

  GstVideoRegionOfInterestMeta *placed =
      gst_buffer_add_video_region_of_interest_meta_id (
          outbuf, region->roi_type, left, top, right - left, bottom - top);

  placed->id = region->id;
  placed->parent_id = region->parent_id;
  for (const GList *param = region->params; param; param = param->next)
    gst_video_region_of_interest_meta_add_param (
        placed, gst_structure_copy (param->data));
}

static void
transform_overlay (GstBuffer *outbuf,
    const GstVideoOverlayCompositionMeta *meta,
    const GstNisPlacement *placement)
{
  g_autoptr (GstVideoOverlayComposition) placed =
      gst_video_overlay_composition_copy (meta->overlay);

  for (guint i = 0; i < gst_video_overlay_composition_n_rectangles (placed);
       i++) {
    GstVideoOverlayRectangle *rectangle =
        gst_video_overlay_composition_get_rectangle (placed, i);
    int x, y;
    guint width, height;

    gst_video_overlay_rectangle_get_render_rectangle (
        rectangle, &x, &y, &width, &height);

    /* An overlay lies on the picture as cropped. */
    const NisRect rect = place_rect (placement, (double) x + placement->from.x,
        (double) y + placement->from.y, width, height);

    gst_video_overlay_rectangle_set_render_rectangle (
        rectangle, rect.x, rect.y, MAX (rect.width, 1), MAX (rect.height, 1));
  }
  gst_buffer_add_video_overlay_composition_meta (outbuf, placed);
}

static gboolean
is_whole (NisRect rect, const GstVideoInfo *info)
{
  return rect.x == 0 && rect.y == 0 && rect.width == info->width &&
      rect.height == info->height;
}

/* GStreamer's older transform for sizes knows no crop and no borders. */
static void
transform_sized (GstBuffer *outbuf, GstMeta *meta, GstBuffer *inbuf,
    GstVideoInfo in, GstVideoInfo out, const GstNisPlacement *placement)
{
  GstVideoMetaTransform scale = { &in, &out };

#if GST_CHECK_VERSION(1, 28, 0)
  const NisRect *from = &placement->from, *to = &placement->to;
  GstVideoMetaTransformMatrix matrix;

  gst_video_meta_transform_matrix_init (&matrix, &in,
      &(GstVideoRectangle){ from->x, from->y, from->width, from->height }, &out,
      &(GstVideoRectangle){ to->x, to->y, to->width, to->height });
  if (meta->info->transform_func (outbuf, meta, inbuf,
          gst_video_meta_transform_matrix_get_quark (), &matrix))
    return;
#endif
  if (is_whole (placement->from, &in) && is_whole (placement->to, &out))
    meta->info->transform_func (outbuf, meta, inbuf,
        gst_video_meta_transform_scale_get_quark (), &scale);
}

void
gst_nis_meta_transform (GstBuffer *outbuf, GstMeta *meta, GstBuffer *inbuf,
    const GstNisStream *in, const GstNisStream *out,
    const GstNisPlacement *placement)
{
  const GstMetaInfo *info = meta->info;
  GstMetaTransformCopy copy = { FALSE, 0, (gsize) -1 };

  /* Guides describe the input alone. */
  if (!gst_nis_meta_is_carried (info->api) || !info->transform_func ||
      info == gst_meta_get_info (GST_NIS_GUIDES_META) ||
      (has_tag (info->api, GST_META_TAG_VIDEO_COLORSPACE_STR) &&
          in->info.finfo != out->info.finfo))
    return;

  if (info->api == GST_VIDEO_REGION_OF_INTEREST_META_API_TYPE)
    transform_region (outbuf, (GstVideoRegionOfInterestMeta *) meta, placement);
  else if (info->api == GST_VIDEO_OVERLAY_COMPOSITION_META_API_TYPE)
    transform_overlay (
        outbuf, (GstVideoOverlayCompositionMeta *) meta, placement);
  else if (!has_tag (info->api, GST_META_TAG_VIDEO_SIZE_STR))
    info->transform_func (
        outbuf, meta, inbuf, g_quark_from_static_string ("gst-copy"), &copy);
  else
    transform_sized (outbuf, meta, inbuf, in->info, out->info, placement);
}

GstEvent *
gst_nis_navigation_transform (GstEvent *event, const GstNisPlacement *placement)
{
  const NisRect *from = &placement->from, *to = &placement->to;
  double x, y;

  if (to->width == 0 || !gst_navigation_event_get_coordinates (event, &x, &y))
    return event;

  /* Whoever attached a crop meta adds its origin. */
  event = gst_event_make_writable (event);
  gst_navigation_event_set_coordinates (event,
      CLAMP (x - to->x, 0, to->width) * from->width / to->width,
      CLAMP (y - to->y, 0, to->height) * from->height / to->height);
  return event;
}
