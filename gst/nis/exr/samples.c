/* SPDX-License-Identifier: MIT */

#include "exr/samples.h"

#include <math.h>
#include <string.h>

#include "common/half.h"

#define N_HALVES 65536
#define HALF_INFINITY 0x7c00

static gpointer
list_halves (gpointer unused)
{
  static float values[N_HALVES];

  for (int bits = 0; bits < N_HALVES / 2; bits++) {
    values[bits] = bits < HALF_INFINITY ? nis_half_value (bits)
        : bits == HALF_INFINITY         ? INFINITY
                                        : NAN;
    values[N_HALVES / 2 + bits] = -values[bits];
  }
  return values;
}

/* A file's samples are not aligned. */
static guint16
read_short (const guint8 *bytes)
{
  guint16 bits;

  memcpy (&bits, bytes, sizeof bits);
  return GUINT16_FROM_LE (bits);
}

static guint32
read_word (const guint8 *bytes)
{
  guint32 bits;

  memcpy (&bits, bytes, sizeof bits);
  return GUINT32_FROM_LE (bits);
}

gsize
gst_nis_exr_samples_size (exr_pixel_type_t type, int count)
{
  return (gsize) count * (type == EXR_PIXEL_HALF ? 2 : 4);
}

void
gst_nis_exr_samples_read (float *floats, gssize step, const guint8 *bytes,
    exr_pixel_type_t type, int count)
{
  static GOnce once = G_ONCE_INIT;
  const float *halves = g_once (&once, list_halves, NULL);

  if (type == EXR_PIXEL_HALF) {
    for (gssize x = 0; x < count; x++)
      floats[x * step] = halves[read_short (bytes + 2 * x)];
  } else if (type == EXR_PIXEL_FLOAT) {
    for (gssize x = 0; x < count; x++)
      memcpy (floats + x * step, &(guint32){ read_word (bytes + 4 * x) },
          sizeof (float));
  } else {
    for (gssize x = 0; x < count; x++)
      floats[x * step] = (float) read_word (bytes + 4 * x);
  }
}
