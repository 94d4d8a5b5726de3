/* SPDX-License-Identifier: MIT */

/* The formats that the back ends work on. Where several serve equally, the
 * first is chosen. Some are known only to later versions of GStreamer. */

#include <drm_fourcc.h>
#include <string.h>

#include "core/picture/format.h"

#define DRM(name) DRM_FORMAT_##name

/* clang-format off */
#define ONE(content, plane, texel, step, depth, bit) \
  { NIS_CONTENT_##content, plane, texel, step, depth, 1, { bit } }
#define LUMA(texel, step, depth, y) ONE (LUMA, 0, NIS_TEXEL_##texel, step, depth, y)
#define PAIR(plane, texel, step, depth, u, v) \
  { NIS_CONTENT_CHROMA, plane, NIS_TEXEL_##texel, step, depth, 2, { u, v } }
#define RGB(texel, step, depth, r, g, b, a, has_alpha) \
  1, 1, 1, { { NIS_CONTENT_RGB, 0, NIS_TEXEL_##texel, step, depth, 4, { r, g, b, a }, has_alpha } }
#define PLANE(content, plane, depth) \
  ONE (content, plane, depth > 8 ? NIS_TEXEL_R16 : NIS_TEXEL_R8, depth > 8 ? 2 : 1, depth, 0)

#define Y8 PLANE (LUMA, 0, 8)
#define PLANAR(u, v) 3, { Y8, PLANE (CHROMA, u, 8), PLANE (CHROMA, v, 8) }
#define YUV_PLANES(depth) PLANE (LUMA, 0, depth), PLANE (CHROMA, 1, depth), PLANE (CHROMA, 2, depth)
#define YUV(depth) 3, { YUV_PLANES (depth) }
#define YUVA(depth) 4, { YUV_PLANES (depth), PLANE (ALPHA, 3, depth) }
#define PRIMARIES(depth, r, g, b) \
  PLANE (PRIMARY, r, depth), PLANE (PRIMARY, g, depth), PLANE (PRIMARY, b, depth)
#define GBR(depth) 1, 1, 3, { PRIMARIES (depth, 2, 0, 1) }
#define GBRA(depth) 1, 1, 4, { PRIMARIES (depth, 2, 0, 1), PLANE (ALPHA, 3, depth) }
/* Two planes, with the codes at the top of their words. */
#define HIGH_BITS(depth) \
  2, { LUMA (R16, 2, depth, 16 - depth), PAIR (1, RG16, 4, depth, 16 - depth, 32 - depth) }
#define YUYV_WORDS(depth) \
  2, 1, 2, { LUMA (WORD, 4, depth, 16 - depth), PAIR (0, WORD, 8, depth, 32 - depth, 64 - depth) }
#define PACKED_YUVA(texel, step, depth, y, u, v, a) \
  1, 1, 3, { LUMA (texel, step, depth, y), PAIR (0, texel, step, depth, u, v), \
    ONE (ALPHA, 0, NIS_TEXEL_##texel, step, depth, a) }

static const NisFormat formats[] = {
  { "NV12", DRM (NV12), 2, 2, 2, { Y8, PAIR (1, RG8, 2, 8, 0, 8) } },
  { "NV21", DRM (NV21), 2, 2, 2, { Y8, PAIR (1, RG8, 2, 8, 8, 0) } },
  { "I420", DRM (YUV420), 2, 2, PLANAR (1, 2) },
  { "YV12", DRM (YVU420), 2, 2, PLANAR (2, 1) },
  { "RGBA", DRM (ABGR8888), RGB (RGBA8, 4, 8, 0, 8, 16, 24, true) },
  { "BGRA", DRM (ARGB8888), RGB (RGBA8, 4, 8, 16, 8, 0, 24, true) },
  { "ARGB", DRM (BGRA8888), RGB (RGBA8, 4, 8, 8, 16, 24, 0, true) },
  { "ABGR", DRM (RGBA8888), RGB (RGBA8, 4, 8, 24, 16, 8, 0, true) },
  { "RGBx", DRM (XBGR8888), RGB (RGBA8, 4, 8, 0, 8, 16, 24, false) },
  { "BGRx", DRM (XRGB8888), RGB (RGBA8, 4, 8, 16, 8, 0, 24, false) },
  { "xRGB", DRM (BGRX8888), RGB (RGBA8, 4, 8, 8, 16, 24, 0, false) },
  { "xBGR", DRM (RGBX8888), RGB (RGBA8, 4, 8, 24, 16, 8, 0, false) },
  { "P010_10LE", DRM (P010), 2, 2, HIGH_BITS (10) },
  { "I420_10LE", 0, 2, 2, YUV (10) },
  { "Y42B", DRM (YUV422), 2, 1, PLANAR (1, 2) },
  { "Y444", DRM (YUV444), 1, 1, PLANAR (1, 2) },
  { "YUY2", DRM (YUYV), 2, 1, 2, { LUMA (BYTE, 2, 8, 0), PAIR (0, BYTE, 4, 8, 8, 24) } },
  { "UYVY", DRM (UYVY), 2, 1, 2, { LUMA (BYTE, 2, 8, 8), PAIR (0, BYTE, 4, 8, 0, 16) } },
  { "RGB", DRM (BGR888), RGB (BYTE, 3, 8, 0, 8, 16, 24, false) },
  { "BGR", DRM (RGB888), RGB (BYTE, 3, 8, 16, 8, 0, 24, false) },
  { "RGB10A2_LE", DRM (ABGR2101010), RGB (RGB10A2, 4, 10, 0, 10, 20, 30, true) },
  { "BGR10A2_LE", DRM (ARGB2101010), RGB (RGB10A2, 4, 10, 20, 10, 0, 30, true) },
  { "RGBA64_LE", DRM (ABGR16161616), RGB (RGBA16, 8, 16, 0, 16, 32, 48, true) },
  { "GRAY8", DRM (R8), 1, 1, 1, { Y8 } },

  { "NV16", DRM (NV16), 2, 1, 2, { Y8, PAIR (1, RG8, 2, 8, 0, 8) } },
  { "NV61", DRM (NV61), 2, 1, 2, { Y8, PAIR (1, RG8, 2, 8, 8, 0) } },
  { "NV24", DRM (NV24), 1, 1, 2, { Y8, PAIR (1, RG8, 2, 8, 0, 8) } },
  { "P012_LE", DRM (P012), 2, 2, HIGH_BITS (12) },
  { "P016_LE", DRM (P016), 2, 2, HIGH_BITS (16) },
  { "Y41B", DRM (YUV411), 4, 1, PLANAR (1, 2) },
  { "YUV9", DRM (YUV410), 4, 4, PLANAR (1, 2) },
  { "YVU9", DRM (YVU410), 4, 4, PLANAR (2, 1) },
  { "I422_10LE", 0, 2, 1, YUV (10) },
  { "Y444_10LE", 0, 1, 1, YUV (10) },
  { "I420_12LE", 0, 2, 2, YUV (12) },
  { "I422_12LE", 0, 2, 1, YUV (12) },
  { "Y444_12LE", 0, 1, 1, YUV (12) },
  { "Y444_16LE", 0, 1, 1, YUV (16) },

  { "YVYU", DRM (YVYU), 2, 1, 2, { LUMA (BYTE, 2, 8, 0), PAIR (0, BYTE, 4, 8, 24, 8) } },
  { "VYUY", DRM (VYUY), 2, 1, 2, { LUMA (BYTE, 2, 8, 8), PAIR (0, BYTE, 4, 8, 16, 0) } },
  { "Y210", DRM (Y210), YUYV_WORDS (10) },
  { "Y212_LE", DRM (Y212), YUYV_WORDS (12) },
  { "Y216_LE", DRM (Y216), YUYV_WORDS (16) },
  { "v216", 0, 2, 1, 2, { LUMA (WORD, 4, 16, 16), PAIR (0, WORD, 8, 16, 0, 32) } },

  { "A420", 0, 2, 2, YUVA (8) },
  { "A422", 0, 2, 1, YUVA (8) },
  { "A444", 0, 1, 1, YUVA (8) },
  { "A420_10LE", 0, 2, 2, YUVA (10) },
  { "A422_10LE", 0, 2, 1, YUVA (10) },
  { "A444_10LE", 0, 1, 1, YUVA (10) },
  { "A420_12LE", 0, 2, 2, YUVA (12) },
  { "A422_12LE", 0, 2, 1, YUVA (12) },
  { "A444_12LE", 0, 1, 1, YUVA (12) },
  { "A420_16LE", 0, 2, 2, YUVA (16) },
  { "A422_16LE", 0, 2, 1, YUVA (16) },
  { "A444_16LE", 0, 1, 1, YUVA (16) },
  { "AV12", 0, 2, 2, 3, { Y8, PAIR (1, RG8, 2, 8, 0, 8), PLANE (ALPHA, 2, 8) } },
  { "AYUV", 0, PACKED_YUVA (BYTE, 4, 8, 8, 16, 24, 0) },
  { "VUYA", DRM (AYUV), PACKED_YUVA (BYTE, 4, 8, 16, 8, 0, 24) },
  { "Y412_LE", DRM (Y412), PACKED_YUVA (WORD, 8, 12, 20, 4, 36, 52) },
  { "AYUV64", 0, PACKED_YUVA (WORD, 8, 16, 16, 32, 48, 0) },

  { "ARGB64", 0, RGB (RGBA16, 8, 16, 16, 32, 48, 0, true) },
  { "ARGB64_LE", 0, RGB (RGBA16, 8, 16, 16, 32, 48, 0, true) },
  { "BGRA64_LE", 0, RGB (RGBA16, 8, 16, 32, 16, 0, 48, true) },
  { "ABGR64_LE", 0, RGB (RGBA16, 8, 16, 48, 32, 16, 0, true) },
  { "GBR", 0, GBR (8) },
  { "RGBP", 0, 1, 1, 3, { PRIMARIES (8, 0, 1, 2) } },
  { "BGRP", 0, 1, 1, 3, { PRIMARIES (8, 2, 1, 0) } },
  { "GBR_10LE", 0, GBR (10) },
  { "GBR_12LE", 0, GBR (12) },
  { "GBR_16LE", 0, GBR (16) },
  { "GBRA", 0, GBRA (8) },
  { "GBRA_10LE", 0, GBRA (10) },
  { "GBRA_12LE", 0, GBRA (12) },
  { "GRAY16_LE", DRM (R16), 1, 1, 1, { PLANE (LUMA, 0, 16) } },
};
/* clang-format on */

const NisFormat *
nis_format_nth (size_t index)
{
  return index < sizeof formats / sizeof formats[0] ? &formats[index] : NULL;
}

const NisFormat *
nis_format_find (const char *name)
{
  const NisFormat *format;

  for (size_t i = 0; (format = nis_format_nth (i)); i++) {
    if (strcmp (format->name, name) == 0)
      break;
  }
  return format;
}
