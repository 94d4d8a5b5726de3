/* SPDX-License-Identifier: MIT */

#include "pattern.h"

#include <err.h>
#include <stdio.h>
#include <stdlib.h>

#include "common/minmax.h"

#define WHITE UINT16_MAX

typedef struct {
  const NisFormat *format;
  const NisGroup *group;
  int channel, x, y;
} Place;

/* Gives a level from 0 to WHITE. */
typedef int (*LevelFunc) (const Place *place, const void *data);

typedef struct {
  Pattern pattern;
  Random *random;
  /* Makes one drawing of a pattern unlike the next. */
  int variant;
} Drawing;

const char *
pattern_name (Pattern pattern)
{
  static const char *const names[N_PATTERNS] = { "noise", "extremes", "checks",
    "rings", "grain", "specks", "garbage" };

  return names[pattern];
}

static void
put_code (uint8_t *pixel, const NisGroup *group, int channel, int level)
{
  const int max = nis_group_max_code (group, channel);
  const uint64_t code = (uint64_t) level * (max + 1) / (WHITE + 1);
  const uint64_t bits = code << group->bit[channel];

  for (int i = 0; i < group->step; i++)
    pixel[i] |= (uint8_t) (bits >> 8 * i);
}

/* The rows must hold zeros. */
static void
draw (const Surface *surface, const NisFormat *format, LevelFunc level,
    const void *data)
{
  for (int i = 0; i < format->n_groups; i++) {
    const NisGroup *group = &format->groups[i];
    const NisShape shape = surface->shapes[group->plane];
    const NisPlane plane = surface->frame.planes[group->plane];
    Place place = { format, group };

    for (place.y = 0; place.y < shape.rows; place.y++) {
      uint8_t *pixel = plane.data + place.y * plane.stride;

      for (place.x = 0; place.x < shape.row_bytes / group->step;
           place.x++, pixel += group->step) {
        for (place.channel = 0; nis_group_stores (group, place.channel);
             place.channel++)
          put_code (pixel, group, place.channel, level (&place, data));
      }
    }
  }
}

static int
pattern_level (const Place *place, const void *data)
{
  const Drawing *drawing = data;
  const int x = place->x, y = place->y, variant = drawing->variant;

  switch (drawing->pattern) {
    case PATTERN_EXTREMES:
      return random_one_in (drawing->random, 2) ? WHITE : 0;
    case PATTERN_CHECKS:
      return (x / (1 + variant % 4) + y / (1 + variant / 4 % 4)) % 2 * WHITE;
    case PATTERN_RINGS:
      return ((x % 90 - 45) * (x % 90 - 45) + (y % 60 - 9) * (y % 60 - 9)) /
          (16 + variant) % 2 * WHITE;
    case PATTERN_GRAIN:
      return nis_min (WHITE,
          (x + 3 * y + variant) * 256 % WHITE +
              random_between (drawing->random, 0, 3) * 512);
    case PATTERN_SPECKS:
      return random_one_in (drawing->random, 200)
          ? random_between (drawing->random, 0, WHITE)
          : variant * 257;
    default:
      return random_between (drawing->random, 0, WHITE);
  }
}

static void
draw_garbage (const Surface *surface, Random *random)
{
  for (int i = 0; i < NIS_MAX_PLANES; i++) {
    const NisPlane plane = surface->frame.planes[i];

    for (int y = 0; y < surface->shapes[i].rows; y++) {
      for (int x = 0; x < surface->shapes[i].row_bytes; x++)
        plane.data[y * plane.stride + x] = (uint8_t) random_next (random);
    }
  }
}

void
pattern_draw (Pattern pattern, const Surface *surface, const NisFormat *format,
    Random *random)
{
  const Drawing drawing = { pattern, random,
    random_between (random, 0, UINT8_MAX) };

  if (pattern == PATTERN_GARBAGE)
    draw_garbage (surface, random);
  else
    draw (surface, format, pattern_level, &drawing);
}

Photograph
photograph_load (const char *path)
{
  FILE *file = fopen (path, "rb");
  Photograph photograph = { 0 };

  if (!file)
    err (2, "%s", path);
  if (fscanf (file, "P6 %5d %5d 255", &photograph.width, &photograph.height) !=
          2 ||
      fgetc (file) != '\n' || photograph.width < 1 || photograph.height < 1)
    errx (2, "%s is no binary PPM of 8 bits", path);

  const size_t size = (size_t) 3 * photograph.width * photograph.height;

  photograph.pixels = malloc (size);
  if (!photograph.pixels || fread (photograph.pixels, 1, size, file) != size)
    errx (2, "Cannot read all of %s", path);
  fclose (file);
  return photograph;
}

/* Only the amount of detail matters, so the matrix is rough. */
static int
photograph_level (const Place *place, const void *data)
{
  const Photograph *photograph = data;
  const bool is_chroma = place->group->content == NIS_CONTENT_CHROMA;
  const int x = place->x * (is_chroma ? place->format->subsample_x : 1) %
      photograph->width;
  const int y = place->y * (is_chroma ? place->format->subsample_y : 1) %
      photograph->height;
  const uint8_t *rgb =
      photograph->pixels + 3 * ((size_t) y * photograph->width + x);
  const int luma = 55 * rgb[0] + 183 * rgb[1] + 19 * rgb[2];

  if (place->group->content == NIS_CONTENT_RGB)
    return place->channel == NIS_ALPHA ? WHITE : 257 * rgb[place->channel];
  return is_chroma ? (WHITE + 257 * rgb[place->channel ? 0 : 2] - luma) / 2
                   : luma;
}

void
photograph_draw (const Photograph *photograph, const Surface *surface,
    const NisFormat *format)
{
  draw (surface, format, photograph_level, photograph);
}
