/* SPDX-License-Identifier: MIT */

#include "rendering.h"

#include <err.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static double
square_root (int transfer, double light)
{
  return sqrt (light);
}

static double
square (int transfer, double signal)
{
  return signal * signal;
}

void
rendering_choose (NisJob *job, Random *random)
{
  job->method = NIS_METHOD_RECONSTRUCT;
  job->in_space = job->out_space = (NisColourSpace){ square_root, square, 0, 1,
    { { 0.64, 0.33 }, { 0.3, 0.6 }, { 0.15, 0.06 }, { 0.31, 0.33 } } };
  if (random_one_in (random, 3))
    job->out_space.primaries[1][1] = 0.7;
  if (random_one_in (random, 3))
    job->debug_view = random_between (
        random, NIS_DEBUG_VIEW_SPLIT, NIS_DEBUG_VIEW_HIT_DISTANCE);
}

/* Patches of one surface, with noise on the colour and now and then any bits.
 */
static uint32_t
choose_bits (int guide, int x, int y, int channel, Random *random)
{
  Random patch = { (x / 11 * 131 + y / 7) * 64 + guide * 4 + channel };
  float value;
  uint32_t bits;

  random_next (&patch);
  value = (float) random_between (&patch, 0, 7) / 7;
  if (guide == NIS_GUIDE_RADIANCE)
    value *= (float) random_between (random, 0, 99) / 30;
  else if (guide == NIS_GUIDE_MOTION || guide == NIS_GUIDE_SPECULAR_MOTION)
    value = 4 * value - 2 + (float) (x % 64) / 50;
  else if (guide == NIS_GUIDE_REACTIVE)
    value -= 0.6f;
  memcpy (&bits, &value, sizeof bits);
  return random_one_in (random, 200)
      ? random_next (random) | (random_one_in (random, 2) ? 0x7f800000 : 0)
      : bits;
}

static NisGuide
make_guide (int index, const NisView *in, Random *random)
{
  NisGuide guide = { random_between (
                         random, nis_guide_kinds[index].channels, 4),
    random_one_in (random, 2) };
  const int size = guide.is_half ? 2 : 4;

  guide.stride = (ptrdiff_t) in->width * nis_guide_pixel_bytes (&guide);

  uint8_t *data = malloc (guide.stride * in->height);

  if (!data)
    errx (2, "Out of memory");
  guide.data = data;
  for (int y = 0; y < in->height; y++) {
    for (int i = 0; i < in->width * guide.channels; i++, data += size) {
      uint32_t bits = choose_bits (
          index, i / guide.channels, y, i % guide.channels, random);

      if (guide.is_half)
        bits = (bits >> 16 & 0xc000) | (bits >> 13 & 0x3fff);
      memcpy (data, &bits, size);
    }
  }
  return guide;
}

static void
place_camera (NisCamera *camera, const NisView *in, int frame)
{
  const float step = 0.1f * (float) frame;
  const float view[] = { 1, 0, step, 0, 0, 1, 0, 0, -step, 0, 1, 0, step, step,
    1, 1 };
  const float lens[] = { 2, 0, 0, 0, 0, 3, 0, 0, 0, 0, 1, 1, 0, 0, -0.1f, 0 };
  const NisRect whole = { 0, 0, in->width, in->height };

  if (!nis_camera_init (camera, view, lens, whole, whole))
    errx (2, "The camera is refused");
}

Rendering
rendering_make (const NisView *in, int frame)
{
  Random stream = { in->width * 7919 + in->height },
         random = { stream.state + frame + 1 };
  Rendering rendering = { { .motion_scale = { 1, -1 },
      .exposure = frame ? 1 : 0.8f,
      .output_gain = 0.5f } };

  for (int i = 0; i < 2; i++)
    rendering.info.jitter[i] = (float) random_between (&random, -4, 4) / 8;
  rendering.info.depth_kind = random_between (&stream, 0, NIS_DEPTH_REVERSED);
  rendering.info.tone_curve = random_between (&stream, 0, 1);
  for (int i = 0; i < NIS_N_GUIDES; i++) {
    if (!random_one_in (&stream, 3) || nis_guide_kinds[i].is_required ||
        (i == NIS_GUIDE_RADIANCE && in->group.content != NIS_CONTENT_RGB))
      rendering.guides[i] = make_guide (i, in, &random);
  }
  rendering.info.normals_have_roughness =
      rendering.guides[NIS_GUIDE_NORMALS].channels == 4 &&
      rendering.guides[NIS_GUIDE_ROUGHNESS].channels == 0;
  if (rendering.guides[NIS_GUIDE_HIT_DISTANCE].channels > 0 &&
      rendering.guides[NIS_GUIDE_SPECULAR_MOTION].channels == 0)
    place_camera (&rendering.camera, in, frame);
  return rendering;
}

void
rendering_clear (Rendering *rendering)
{
  for (int i = 0; i < NIS_N_GUIDES; i++)
    free ((void *) rendering->guides[i].data);
}
