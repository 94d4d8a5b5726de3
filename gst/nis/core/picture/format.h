/* SPDX-License-Identifier: MIT */

#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define NIS_MAX_PLANES 4
#define NIS_MAX_CHANNELS 4
#define NIS_ALPHA 3

typedef enum {
  NIS_CONTENT_LUMA,
  /* U or V, or both in that order. */
  NIS_CONTENT_CHROMA,
  /* R, G, B and alpha, whether or not there is room for alpha. */
  NIS_CONTENT_RGB,
  /* One of R, G and B. */
  NIS_CONTENT_PRIMARY,
  NIS_CONTENT_ALPHA,
} NisContent;

/* The unit in which a plane is read and written. */
typedef enum {
  NIS_TEXEL_R8,
  NIS_TEXEL_RG8,
  NIS_TEXEL_RGBA8,
  NIS_TEXEL_R16,
  NIS_TEXEL_RG16,
  NIS_TEXEL_RGBA16,
  NIS_TEXEL_RGB10A2,
  /* Single samples of 8 and 16 bits. They are called loose, and are used where
   * a pixel does not fill a machine word, or shares its word with another
   * group. */
  NIS_TEXEL_BYTE,
  NIS_TEXEL_WORD,
} NisTexel;

#define NIS_N_TEXELS (NIS_TEXEL_WORD + 1)

/* Channels that are filtered together, and where they lie. */
typedef struct {
  NisContent content;
  int plane;
  NisTexel texel;
  /* Bytes from one pixel to the next. */
  int step;
  int depth;
  int channels;
  /* Of each channel's lowest bit, in the pixel as a little-endian number. */
  int bit[NIS_MAX_CHANNELS];
  /* If false, RGB is read and written as opaque. */
  bool has_alpha;
} NisGroup;

typedef struct {
  /* As GStreamer spells it. */
  const char *name;
  /* As DRM does, or 0. */
  uint32_t fourcc;
  /* Luma samples to one chroma sample. */
  int subsample_x, subsample_y;
  /* In order, the groups' channels are the format's components: Y, U, V or R,
   * G, B, and then alpha. */
  int n_groups;
  NisGroup groups[NIS_MAX_PLANES];
} NisFormat;

/* The table of formats: NULL past its end, or for a name it lacks. */
const NisFormat *nis_format_nth (size_t index);
const NisFormat *nis_format_find (const char *name);

int nis_format_count_planes (const NisFormat *format);
bool nis_format_is_rgb (const NisFormat *format);
bool nis_format_has_chroma (const NisFormat *format);
/* 0 if it has no alpha. */
int nis_format_max_alpha (const NisFormat *format);
/* The component in the first channel of @group. */
int nis_format_component (const NisFormat *format, int group);

/* The same channels, alone in a plane, with their codes in the lowest bits. */
NisGroup nis_group_simplify (const NisGroup *group);
bool nis_group_is_laid_out_as (const NisGroup *group, const NisGroup *other);
/* Its channels, not counting the alpha of RGB. */
int nis_group_count_colours (const NisGroup *group);
int nis_group_max_code (const NisGroup *group, int channel);
/* Whether the pixel has bits for @channel. */
bool nis_group_stores (const NisGroup *group, int channel);
/* Which of the texel's parts holds @channel, counting from the lowest bits. */
int nis_group_position (const NisGroup *group, int channel);
/* The unused bits below the code in each of those parts. */
int nis_group_shift (const NisGroup *group);

static inline bool
nis_texel_is_loose (NisTexel texel)
{
  return texel >= NIS_TEXEL_BYTE;
}

/* Whether another group's samples lie between those of @group. */
static inline bool
nis_group_shares_pixels (const NisGroup *group)
{
  return nis_texel_is_loose (group->texel) && group->content != NIS_CONTENT_RGB;
}

int nis_texel_bytes (NisTexel texel);
/* Of its first part. */
int nis_texel_depth (NisTexel texel);
