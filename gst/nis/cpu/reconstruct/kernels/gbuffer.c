/* SPDX-License-Identifier: MIT */

/* Loads the G-buffer from the guides, and demodulates the colour: irradiance is
 * colour over albedo. */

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
    return fabsf (float_of (full)) < INFINITY ? float_of (full) : NIS_INVALID;
  }

  memcpy (&half, values + 2 * index, sizeof half);
  full = half;

  /* The difference is exact, and spares the processor a denormal. */
  const float normal = float_of (((full & 0x7fff) << 13) + (112 << 23));
  const float size = normal < 0x1p-14f ? 2 * normal - 0x1p-14f : normal;

  return size < 0x1p16f ? (full & 0x8000 ? -size : size) : NIS_INVALID;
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
load (const NisSweep *sweep, int y, int guide, Pixels row, int plane)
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
invert_depth (Floats depth, int kind)
{
  const Floats size = floats_abs (depth);

  if (kind == NIS_DEPTH_STANDARD)
    return floats_at_least (1 - size, 0);
  if (kind == NIS_DEPTH_REVERSED)
    return floats_where (size <= 1, size);
  return floats_where ((size > 0) & (size < NIS_SKY_DEPTH),
      1 / floats_clamp (size, 1 / NIS_MAX_INVERSE_DEPTH, NIS_SKY_DEPTH));
}

/* In the sky, all guides but the depth are ignored. */
static void
load_surfaces (const NisSweep *sweep, int y, Pixels surfaces, Pixels samples)
{
  const bool has_albedo = sweep->guides[NIS_GUIDE_DIFFUSE_ALBEDO].channels ||
      sweep->guides[NIS_GUIDE_SPECULAR_ALBEDO].channels;

  load (sweep, y, NIS_GUIDE_DEPTH, surfaces, NIS_INVERSE_DEPTH);
  if (sweep->params->render.normals_have_roughness) {
    read_guide (plane_of (surfaces, NIS_NORMAL), NIS_PLANE_LENGTH,
        &sweep->guides[NIS_GUIDE_NORMALS], NIS_MAX_CHANNELS, 0, y,
        sweep->width);
    memcpy (plane_of (samples, NIS_SLIP), plane_of (surfaces, NIS_NORMAL + 3),
        sweep->width * sizeof (float));
  } else {
    load (sweep, y, NIS_GUIDE_NORMALS, surfaces, NIS_NORMAL);
    load (sweep, y, NIS_GUIDE_ROUGHNESS, samples, NIS_SLIP);
  }
  load (sweep, y, NIS_GUIDE_DIFFUSE_ALBEDO, surfaces, NIS_ALBEDO);
  load (sweep, y, NIS_GUIDE_SPECULAR_ALBEDO, samples, NIS_SPARE);
  for (int x = 0; x < sweep->width; x += FLOAT_LANES) {
    const Pixels surface = along (surfaces, x), sample = along (samples, x);
    const Floats inverse_depth = invert_depth (
        get (surface, NIS_INVERSE_DEPTH), sweep->params->render.depth_kind);
    const Ints is_solid = inverse_depth > 0;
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

    const Floats albedo_luma = luma_of (albedo);
    const Floats smoothness =
        1 - floats_clamp (get (sample, NIS_SLIP), 0, NIS_MATT) / NIS_MATT;
    const Floats gloss =
        floats_where (is_solid, smoothness * luma_of (specular) / albedo_luma);

    put (surface, NIS_INVERSE_DEPTH, inverse_depth);
    put_triple (surface, NIS_ALBEDO, albedo);
    put (surface, NIS_ALBEDO_LUMA, floats_sqrt (albedo_luma));
    put (surface, NIS_GLOSS, gloss);
    put (sample, NIS_SLIP, gloss);
  }
  floats_store (surfaces.first + sweep->width, floats_splat (NIS_OUTSIDE));
}

ALWAYS_INLINE Triple
transform_pixels (const float matrix[9], Floats x, float y)
{
  Triple result;

  EACH_CHANNEL (c) {
    const float *row = matrix + (ptrdiff_t) 3 * c;

    result.of[c] = row[0] * x + (row[1] * y + row[2]);
  }
  return result;
}

/* Where, along axis @i, the point at that inverse depth was. */
ALWAYS_INLINE Floats
find_earlier (
    const NisParallax *parallax, Triple turned, Floats nearness, int i)
{
  return (turned.of[i] + nearness * parallax->epipole[i]) /
      floats_at_least (
          turned.of[2] + nearness * parallax->epipole[2], NIS_MIN_DEPTH_RATIO);
}

/* How far the normal turns from the pixel on the left, or to the one below. The
 * spare planes have that row. */
ALWAYS_INLINE Floats
find_turn (Pixels surface, Pixels sample, int x)
{
  const Triple normal = get_triple (surface, NIS_NORMAL);
  Triple below;

  EACH_CHANNEL (c)
    below.of[c] = floats_clamp (get (sample, NIS_SPARE + c), -1, 1);
  return floats_sqrt (floats_max (distance_squared (normal, below),
      floats_where (ints_count (x) > 0,
          distance_squared (
              normal, get_triple (along (surface, -1), NIS_NORMAL)))));
}

/* A flat mirror's image lies as far behind it as the hit lies before it, and a
 * convex one's less far, by the mirror equation. This moves the mirrors'
 * vectors by the parallax between that image and the surface. */
static void
follow_reflections (
    const NisSweep *sweep, int y, Pixels surfaces, Pixels samples)
{
  const NisParallax *parallax = &sweep->params->parallax;

  load (sweep, y, NIS_GUIDE_HIT_DISTANCE, samples, NIS_REACTIVE);
  load (sweep, y + (y + 1 < sweep->height), NIS_GUIDE_NORMALS, samples,
      NIS_SPARE);
  for (int x = 0; x < sweep->width; x += FLOAT_LANES) {
    const Pixels surface = along (surfaces, x), sample = along (samples, x);
    const Floats hit =
        floats_clamp (get (sample, NIS_REACTIVE), 0, NIS_SKY_DEPTH);
    const Ints is_mirror = (get (sample, NIS_SLIP) > NIS_MIRROR) & (hit > 0);

    if (!ints_find (is_mirror, -1))
      continue;

    const Floats column = floats_from_ints (ints_count (x));
    const Triple turned =
        transform_pixels (parallax->homography, column, (float) y);
    const Floats ray = floats_sqrt (distance_squared (
        transform_pixels (parallax->rays, column, (float) y), (Triple){ 0 }));
    const Floats nearness =
        floats_clamp (get (surface, NIS_INVERSE_DEPTH) * parallax->depth_gain +
                parallax->depth_offset,
            0, NIS_MAX_INVERSE_DEPTH);
    const Floats share = hit * nearness;
    const Floats behind = share /
        (ray *
                (1 +
                    2 * parallax->pixels_in_unit * share *
                        find_turn (surface, sample, x)) +
            NIS_TINY);
    /* A mirror that moves by itself may be turning, which no parallax explains.
     */
    Floats own_speed = { 0 };

    for (int i = 0; i < 2; i++) {
      const Floats given = get (sample, NIS_MOTION + i);
      const Floats earlier = find_earlier (parallax, turned, nearness, i);
      const Floats moved =
          find_earlier (parallax, turned, nearness / (1 + behind), i) - earlier;

      own_speed += floats_abs (
          earlier - (i ? floats_splat ((float) y) : column) - given);
      put (sample, NIS_MOTION + i,
          floats_clamp (given + floats_where (is_mirror, moved),
              -NIS_MAX_VECTOR, NIS_MAX_VECTOR));
    }
    put (sample, NIS_SLIP,
        get (sample, NIS_SLIP) *
            floats_select (
                is_mirror, floats_at_most (own_speed, 1), floats_splat (1)));
  }
}

/* A reflection that has its own motion vectors is reprojected by those, and
 * then needs no more rejection than a matt surface. */
static void
load_motion (const NisSweep *sweep, int y, Pixels samples)
{
  const bool has_specular = sweep->guides[NIS_GUIDE_SPECULAR_MOTION].channels;

  load (sweep, y, NIS_GUIDE_MOTION, samples, NIS_MOTION);
  if (has_specular)
    load (sweep, y, NIS_GUIDE_SPECULAR_MOTION, samples, NIS_SPARE);
  for (int x = 0; x < sweep->width; x += FLOAT_LANES) {
    const Pixels sample = along (samples, x);
    const Floats gloss = get (sample, NIS_SLIP);
    const Ints is_mirror = (gloss > NIS_MIRROR) & -(int32_t) has_specular;

    for (int i = 0; i < 2; i++) {
      const Floats given = floats_select (
          is_mirror, get (sample, NIS_SPARE + i), get (sample, NIS_MOTION + i));

      put (sample, NIS_MOTION + i,
          floats_clamp (given * sweep->params->render.motion_scale[i],
              -NIS_MAX_VECTOR, NIS_MAX_VECTOR));
    }
    put (sample, NIS_SLIP, floats_where (~is_mirror, gloss));
  }
}

static void
load_gbuffer (const NisSweep *sweep, int y)
{
  const Pixels surfaces = ring_row (sweep, &sweep->gbuffer, y),
               samples = ring_row (sweep, &sweep->samples, y);

  load_surfaces (sweep, y, surfaces, samples);
  load_motion (sweep, y, samples);
  if (sweep->params->parallax.is_known)
    follow_reflections (sweep, y, surfaces, samples);
  load (sweep, y, NIS_GUIDE_REACTIVE, samples, NIS_REACTIVE);
  for (int x = 0; x < sweep->width; x += FLOAT_LANES) {
    const Pixels sample = along (samples, x);
    Triple irradiance = get_triple (sample, NIS_SAMPLE);
    const Ints is_valid = (ints_count (x) < sweep->width) &
        (floats_min (floats_min (irradiance.of[0], irradiance.of[1]),
             irradiance.of[2]) > NIS_INVALID);

    EACH_CHANNEL (c) {
      irradiance.of[c] = floats_where (is_valid,
          floats_clamp (irradiance.of[c] * sweep->params->render.exposure, 0,
              NIS_MAX_COLOUR) /
              get (along (surfaces, x), NIS_ALBEDO + c));
    }
    put_triple (sample, NIS_SAMPLE, irradiance);
    put (sample, NIS_REACTIVE, floats_clamp (get (sample, NIS_REACTIVE), 0, 1));
    put (sample, NIS_SAMPLE_LUMA, luma_of (irradiance));
    put (sample, NIS_IS_VALID, floats_where (is_valid, floats_splat (1)));
  }
}

void
TIERED (nis_gbuffer_init) (NisReconstructKernels *kernels)
{
  kernels->read_guide = read_guide;
  kernels->load_gbuffer = load_gbuffer;
}
