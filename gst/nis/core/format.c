/* SPDX-License-Identifier: MIT */

#include "core/format.h"

#include <drm_fourcc.h>
#include <string.h>

#define DRM(name) DRM_FORMAT_##name

/* clang-format off */
#define LUMA(texel, step, depth, y) \
  { NIS_CONTENT_LUMA, 0, NIS_TEXEL_##texel, step, depth, 1, { y } }
#define CHROMA(plane, texel, step, depth) \
  { NIS_CONTENT_CHROMA, plane, NIS_TEXEL_##texel, step, depth, 1, { 0 } }
#define PAIR(plane, texel, step, depth, u, v) \
  { NIS_CONTENT_CHROMA, plane, NIS_TEXEL_##texel, step, depth, 2, { u, v } }
#define RGB(texel, step, depth, r, g, b, a, has_alpha) \
  1, 1, 1, { { NIS_CONTENT_RGB, 0, NIS_TEXEL_##texel, step, depth, 4, { r, g, b, a }, has_alpha } }

#define Y8 LUMA (R8, 1, 8, 0)
#define PLANAR(u, v) 3, { Y8, CHROMA (u, R8, 1, 8), CHROMA (v, R8, 1, 8) }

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
  { "P010_10LE", DRM (P010), 2, 2, 2,
      { LUMA (R16, 2, 10, 6), PAIR (1, RG16, 4, 10, 6, 22) } },
  { "I420_10LE", 0, 2, 2, 3,
      { LUMA (R16, 2, 10, 0), CHROMA (1, R16, 2, 10), CHROMA (2, R16, 2, 10) } },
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
};
/* clang-format on */

static const struct {
  int bytes, depth;
} texels[NIS_N_TEXELS] = {
  [NIS_TEXEL_R8] = { 1, 8 },
  [NIS_TEXEL_RG8] = { 2, 8 },
  [NIS_TEXEL_RGBA8] = { 4, 8 },
  [NIS_TEXEL_R16] = { 2, 16 },
  [NIS_TEXEL_RG16] = { 4, 16 },
  [NIS_TEXEL_RGBA16] = { 8, 16 },
  [NIS_TEXEL_RGB10A2] = { 4, 10 },
  [NIS_TEXEL_BYTE] = { 1, 8 },
};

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

int
nis_format_count_planes (const NisFormat *format)
{
  return format->groups[format->n_groups - 1].plane == 0 ? 1 : format->n_groups;
}

bool
nis_format_is_rgb (const NisFormat *format)
{
  return format->groups[0].content == NIS_CONTENT_RGB;
}

static bool
is_rgba8 (const NisFormat *format)
{
  return format->groups[0].texel == NIS_TEXEL_RGBA8;
}

static bool
is_420_8 (const NisFormat *format)
{
  return format->subsample_y == 2 && format->groups[0].depth == 8;
}

bool
nis_format_converts (const NisFormat *from, const NisFormat *to)
{
  if (is_rgba8 (from))
    return is_rgba8 (to) || is_420_8 (to);
  return from == to || (is_420_8 (from) && is_rgba8 (to));
}

int
nis_group_max_code (const NisGroup *group, int channel)
{
  if (group->texel == NIS_TEXEL_RGB10A2 && channel == NIS_ALPHA)
    return 3;
  return (1 << group->depth) - 1;
}

bool
nis_group_stores (const NisGroup *group, int channel)
{
  return channel < group->channels && group->bit[channel] < 8 * group->step;
}

int
nis_group_position (const NisGroup *group, int channel)
{
  return group->bit[channel] / nis_texel_depth (group->texel);
}

int
nis_group_shift (const NisGroup *group)
{
  return group->bit[0] % nis_texel_depth (group->texel);
}

int
nis_texel_bytes (NisTexel texel)
{
  return texels[texel].bytes;
}

int
nis_texel_depth (NisTexel texel)
{
  return texels[texel].depth;
}
