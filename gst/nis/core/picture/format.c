/* SPDX-License-Identifier: MIT */

#include "core/picture/format.h"

#include <string.h>

#include "common/minmax.h"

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
  [NIS_TEXEL_WORD] = { 2, 16 },
};

int
nis_format_count_planes (const NisFormat *format)
{
  int count = 0;

  for (int i = 0; i < format->n_groups; i++)
    count = nis_max (count, format->groups[i].plane + 1);
  return count;
}

bool
nis_format_is_rgb (const NisFormat *format)
{
  return format->groups[0].content != NIS_CONTENT_LUMA;
}

bool
nis_format_has_chroma (const NisFormat *format)
{
  return format->n_groups > 1 &&
      format->groups[1].content == NIS_CONTENT_CHROMA;
}

int
nis_format_max_alpha (const NisFormat *format)
{
  const NisGroup *last = &format->groups[format->n_groups - 1];

  return last->has_alpha || last->content == NIS_CONTENT_ALPHA
      ? nis_group_max_code (last, last->channels - 1)
      : 0;
}

int
nis_format_component (const NisFormat *format, int group)
{
  return format->groups[group].content == NIS_CONTENT_ALPHA ? NIS_ALPHA : group;
}

NisGroup
nis_group_simplify (const NisGroup *group)
{
  static const NisTexel whole[2][3] = {
    { NIS_TEXEL_R8, NIS_TEXEL_RG8, NIS_TEXEL_RGBA8 },
    { NIS_TEXEL_R16, NIS_TEXEL_RG16, NIS_TEXEL_RGBA16 },
  };
  NisGroup simple = *group;

  if (group->texel != NIS_TEXEL_RGB10A2)
    simple.texel = whole[group->depth > 8][group->channels / 2];
  simple.step = nis_texel_bytes (simple.texel);
  for (int i = 0; i < group->channels; i++)
    simple.bit[i] = i * nis_texel_depth (simple.texel);
  return simple;
}

bool
nis_group_is_laid_out_as (const NisGroup *group, const NisGroup *other)
{
  return group->texel == other->texel && group->step == other->step &&
      memcmp (group->bit, other->bit, group->channels * sizeof (int)) == 0;
}

int
nis_group_count_colours (const NisGroup *group)
{
  return nis_min (group->channels, NIS_ALPHA);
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
