/* SPDX-License-Identifier: MIT */

/* From the guides to the surface under each pixel, and the light on it. */

#include "cpu/reconstruct/kernels/planes.h"

ALWAYS_INLINE float
float_of (uint32_t bits)
{
  float value;

  memcpy (&value, &bits, sizeof value);
  return value;
}

ALWAYS_INLINE float
read_value (const uint8_t *values, ptrdiff_t index, bool is_half)
{
  uint32_t full;
  uint16_t half;

  if (!is_half) {
    memcpy (&full, values + 4 * index, sizeof full);
    return fabsf (float_of (full)) < INFINITY ? float_of (full) : NIS_NO_NUMBER;
  }

  memcpy (&half, values + 2 * index, sizeof half);
  full = half;

  /* The difference is exact, and spares the processor a denormal. */
  const float normal = float_of (((full & 0x7fff) << 13) + (112 << 23));
  const float size = normal < 0x1p-14f ? 2 * normal - 0x1p-14f : normal;

  return size < 0x1p16f ? (full & 0x8000 ? -size : size) : NIS_NO_NUMBER;
}

ALWAYS_INLINE void
read_channel (float *restrict plane, const uint8_t *restrict values, int step,
    bool is_half, int count)
{
  for (ptrdiff_t x = 0; x < count; x++)
    plane[x] = read_value (values, x * step, is_half);
}

ALWAYS_INLINE void
read_channel_of (
    float *plane, const uint8_t *values, int step, bool is_half, int count)
{
  if (step == 1)
    read_channel (plane, values, 1, is_half, count);
  else if (step == 2)
    read_channel (plane, values, 2, is_half, count);
  else if (step == 3)
    read_channel (plane, values, 3, is_half, count);
  else
    read_channel (plane, values, 4, is_half, count);
}

/* A copy for each guide would only take long to compile. */
__attribute__ ((noinline)) static void
read_guide (float *planes, ptrdiff_t plane_length, const NisGuide *guide,
    int channels, int x, int y, int count)
{
  const uint8_t *pixels = guide->data + y * guide->stride +
      (ptrdiff_t) x * nis_guide_pixel_bytes (guide);

  for (ptrdiff_t c = 0; c < channels; c++, planes += plane_length) {
    if (guide->is_half)
      read_channel_of (planes, pixels + 2 * c, guide->channels, true, count);
    else
      read_channel_of (planes, pixels + 4 * c, guide->channels, false, count);
  }
}

/* Into @plane and those after it. A guide that is missing reads as 0. */
static void
load (const NisSweep *sweep, int y, int guide, Place row, int plane)
{
  float *planes = plane_of (row, plane);
  const int channels = nis_guide_kinds[guide].channels;

  if (sweep->guides[guide].channels > 0) {
    read_guide (planes, NIS_PLANE_LENGTH, &sweep->guides[guide], channels, 0, y,
        sweep->width);
    return;
  }
  for (int c = 0; c < channels; c++)
    memset (planes + c * NIS_PLANE_LENGTH, 0, sweep->width * sizeof (float));
}

ALWAYS_INLINE Floats
nearness_of (Floats depth, int kind)
{
  const Floats size = floats_abs (depth);

  if (kind == NIS_DEPTH_STANDARD)
    return floats_at_least (1 - size, 0);
  if (kind == NIS_DEPTH_REVERSED)
    return floats_where (size <= 1, size);
  return floats_where ((size > 0) & (size < NIS_SKY_DEPTH),
      1 / floats_clamp (size, 1 / NIS_MAX_NEARNESS, NIS_SKY_DEPTH));
}

/* Only the depth is believed in the sky. */
static void
describe_surfaces (const NisSweep *sweep, int y, Place surfaces, Place samples)
{
  const bool has_albedo = sweep->guides[NIS_GUIDE_DIFFUSE_ALBEDO].channels ||
      sweep->guides[NIS_GUIDE_SPECULAR_ALBEDO].channels;

  load (sweep, y, NIS_GUIDE_DEPTH, surfaces, NIS_NEARNESS);
  load (sweep, y, NIS_GUIDE_NORMALS, surfaces, NIS_NORMAL);
  load (sweep, y, NIS_GUIDE_DIFFUSE_ALBEDO, surfaces, NIS_ALBEDO);
  load (sweep, y, NIS_GUIDE_SPECULAR_ALBEDO, samples, NIS_SPARE);
  load (sweep, y, NIS_GUIDE_ROUGHNESS, samples, NIS_GLOSS);
  for (int x = 0; x < sweep->width; x += FLOAT_LANES) {
    const Place surface = along (surfaces, x), sample = along (samples, x);
    const Floats nearness =
        nearness_of (get (surface, NIS_NEARNESS), sweep->shot->depth_kind);
    const Ints is_solid = nearness > 0;
    Triple albedo, specular;

    EACH_CHANNEL (c) {
      specular.of[c] =
          floats_clamp (get (sample, NIS_SPARE + c), 0, NIS_MAX_ALBEDO);
      albedo.of[c] = floats_select (is_solid & -(int32_t) has_albedo,
          floats_clamp (get (surface, NIS_ALBEDO + c), 0, NIS_MAX_ALBEDO) +
              specular.of[c] + NIS_ALBEDO_FLOOR,
          floats_splat (1));
      put (surface, NIS_NORMAL + c,
          floats_where (
              is_solid, floats_clamp (get (surface, NIS_NORMAL + c), -1, 1)));
    }

    const Floats shade = luma_of (albedo);
    const Floats smoothness =
        1 - floats_clamp (get (sample, NIS_GLOSS), 0, NIS_MATT) / NIS_MATT;

    put (surface, NIS_NEARNESS, nearness);
    put_triple (surface, NIS_ALBEDO, albedo);
    put (surface, NIS_SHADE, floats_sqrt (shade));
    put (sample, NIS_GLOSS,
        floats_where (is_solid, smoothness * luma_of (specular) / shade));
  }
  floats_store (surfaces.first + sweep->width, floats_splat (NIS_OUTSIDE));
}

/* A reflection that has its own motion is followed, and is then as good as
 * paint. */
static void
describe_motion (const NisSweep *sweep, int y, Place samples)
{
  const bool has_specular = sweep->guides[NIS_GUIDE_SPECULAR_MOTION].channels;

  load (sweep, y, NIS_GUIDE_MOTION, samples, NIS_MOTION);
  load (sweep, y, NIS_GUIDE_REACTIVE, samples, NIS_REACTIVE);
  if (has_specular)
    load (sweep, y, NIS_GUIDE_SPECULAR_MOTION, samples, NIS_SPARE);
  for (int x = 0; x < sweep->width; x += FLOAT_LANES) {
    const Place sample = along (samples, x);
    const Floats gloss = get (sample, NIS_GLOSS);
    const Ints follows = (gloss > NIS_MIRROR) & -(int32_t) has_specular;

    for (int i = 0; i < 2; i++) {
      const Floats given = floats_select (
          follows, get (sample, NIS_SPARE + i), get (sample, NIS_MOTION + i));

      put (sample, NIS_MOTION + i,
          floats_clamp (given * sweep->shot->motion_scale[i],
              -NIS_LONGEST_VECTOR, NIS_LONGEST_VECTOR));
    }
    put (sample, NIS_GLOSS, floats_where (~follows, gloss));
    put (sample, NIS_REACTIVE, floats_clamp (get (sample, NIS_REACTIVE), 0, 1));
  }
}

static void
describe (const NisSweep *sweep, int y)
{
  const Place surfaces = place_row (sweep, &sweep->surface, y),
              samples = place_row (sweep, &sweep->read, y);

  describe_surfaces (sweep, y, surfaces, samples);
  describe_motion (sweep, y, samples);
  for (int x = 0; x < sweep->width; x += FLOAT_LANES) {
    const Place sample = along (samples, x);
    Triple light = get_triple (sample, NIS_SAMPLE);
    const Ints is_valid = (ints_count (x) < sweep->width) &
        (floats_min (floats_min (light.of[0], light.of[1]), light.of[2]) >
            NIS_NO_NUMBER);

    EACH_CHANNEL (c) {
      light.of[c] = floats_where (is_valid,
          floats_clamp (
              light.of[c] * sweep->shot->exposure, 0, NIS_MAX_COLOUR) /
              get (along (surfaces, x), NIS_ALBEDO + c));
    }
    put_triple (sample, NIS_SAMPLE, light);
    put (sample, NIS_SAMPLE_LUMA, luma_of (light));
    put (sample, NIS_IS_VALID, floats_where (is_valid, floats_splat (1)));
  }
}

void
TIERED (nis_describe_init) (NisReconstructKernels *kernels)
{
  kernels->read_guide = read_guide;
  kernels->describe = describe;
}
