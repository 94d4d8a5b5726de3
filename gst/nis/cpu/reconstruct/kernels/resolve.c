/* SPDX-License-Identifier: MIT */

/* Resolves the colour history to output pixels. */

#include "common/minmax.h"
#include "cpu/reconstruct/kernels/history-buffer.h"
#include "cpu/reconstruct/kernels/planes.h"

/* The pixels that are coded at a time: as vectors, and then one by one. */
#define BATCH 128

ALWAYS_INLINE Triple
read_colour (const NisHistoryBuffer *colour_history, int x, int y)
{
  const Words first =
      words_load (history_at (colour_history, NIS_HISTORY_RED_GREEN, x, y));

  return (Triple){ { first_uf16 (first), second_uf16 (first),
      first_uf16 (
          words_load (history_at (colour_history, NIS_HISTORY_BLUE, x, y))) } };
}

/* The result stays within the range of the four neighbours, so that edges do
 * not ring. */
ALWAYS_INLINE Triple
sharpen (const NisHistoryBuffer *colour_history, int x, int y, Triple centre,
    float amount)
{
  const Triple around[] = { read_colour (colour_history, x - 1, y),
    read_colour (colour_history, x + 1, y),
    read_colour (colour_history, x, y - 1),
    read_colour (colour_history, x, y + 1) };

  EACH_CHANNEL (c) {
    Floats low = centre.of[c], high = low, excess = { 0 };

    for (int i = 0; i < 4; i++) {
      low = floats_min (low, around[i].of[c]);
      high = floats_max (high, around[i].of[c]);
      excess += centre.of[c] - around[i].of[c];
    }
    centre.of[c] =
        floats_min (floats_max (centre.of[c] + amount * excess, low), high);
  }
  return centre;
}

static void
resolve (NisFloatRow *row, const NisHistoryBuffer *colour_history, int x, int y,
    int count, float sharpening)
{
  for (int i = 0; i < count; i += FLOAT_LANES) {
    Triple colour = read_colour (colour_history, x + i, y);

    prefetch_planes (colour_history,
        history_at (colour_history, 0, x + i, y + 2),
        NIS_COLOUR_HISTORY_PLANES);
    if (sharpening != 0)
      colour = sharpen (colour_history, x + i, y, colour, sharpening);
    EACH_CHANNEL (c) {
      const Floats tonemapped =
          floats_at_most (colour.of[c], NIS_MAX_TONEMAPPED);

      floats_store (row->channel[c] + i,
          NIS_TONEMAP_KNEE * tonemapped / (1 - tonemapped));
    }
  }
}

static void
upsample (NisFloatRow *row, const NisFloatRow ends[2], int first, float down,
    NisSampleAxis axis, int x, int count)
{
  for (int i = 0; i < count; i += FLOAT_LANES) {
    const Floats position =
        floats_from_ints (ints_count (x + i)) * axis.step + (axis.start + 2);
    const Ints whole = ints_from_floats (position);
    const Floats across = position - floats_from_ints (whole);

    for (int c = 0; c < NIS_MAX_CHANNELS; c++) {
      Floats sides[2];

      for (int side = 0; side < 2; side++) {
        const int input = whole[0] - 2 - first + side;

        sides[side] = floats_pick (
            floats_mix (floats_clamp (floats_load (ends[0].channel[c] + input),
                            0, NIS_MAX_COLOUR),
                floats_clamp (floats_load (ends[1].channel[c] + input), 0,
                    NIS_MAX_COLOUR),
                floats_splat (down)),
            whole - whole[0]);
      }
      floats_store (
          row->channel[c] + i, floats_mix (sides[0], sides[1], across));
    }
  }
}

static void
composite (
    NisFloatRow *row, const NisFloatRow *overlay, float exposure, int count)
{
  for (int x = 0; x < count; x += FLOAT_LANES) {
    const Floats clear =
        floats_at_least (1 - floats_load (overlay->channel[NIS_ALPHA] + x), 0);

    EACH_CHANNEL (c)
      floats_store (row->channel[c] + x,
          clear * floats_load (row->channel[c] + x) +
              exposure * floats_load (overlay->channel[c] + x));
  }
}

ALWAYS_INLINE Triple
convert_primaries (Triple colour, const float *matrix)
{
  Triple converted;

  EACH_CHANNEL (c) {
    converted.of[c] = floats_at_least (
        matrix[(ptrdiff_t) 3 * c] * colour.of[0] +
            matrix[3 * c + 1] * colour.of[1] + matrix[3 * c + 2] * colour.of[2],
        0);
  }
  return converted;
}

ALWAYS_INLINE Triple
show (const NisFloatRow *row, int x, const float *primaries, int tone_curve)
{
  Triple colour;

  EACH_CHANNEL (c) {
    colour.of[c] = floats_load (row->channel[c] + x);
    if (tone_curve == NIS_TONE_CURVE_REINHARD)
      colour.of[c] /= 1 + colour.of[c];
  }
  return primaries ? convert_primaries (colour, primaries) : colour;
}

ALWAYS_INLINE void
look_up (uint8_t *pixels, uint32_t indices[3][BATCH], int count,
    const uint16_t *codes, int depth, int lowest, uint64_t opaque)
{
  for (ptrdiff_t x = 0; x < count; x++) {
    uint64_t pixel = 0;

    EACH_CHANNEL (c)
      pixel |= (uint64_t) codes[indices[c][x]] << c * depth;
    pixel = pixel << lowest | opaque;
    memcpy (pixels + x * (depth / 2), &pixel, depth / 2);
  }
}

static void
encode (uint8_t *pixels, const NisFloatRow *row, int count,
    const NisGroup *group, const float *primaries, int tone_curve, float gain,
    const uint16_t *codes)
{
  /* The three colours lie side by side, above alpha or below it. */
  const int lowest = group->bit[NIS_ALPHA] == 0 ? group->depth : 0;
  const uint64_t opaque = (uint64_t) ((1 << group->depth) - 1)
      << group->bit[NIS_ALPHA];
  uint32_t indices[3][BATCH] = { 0 }, *planes[3];

  EACH_CHANNEL (c)
    planes[c] = indices[(group->bit[c] - lowest) / group->depth];
  for (int first = 0; first < count; first += BATCH) {
    const int n = nis_min (count - first, BATCH);
    uint8_t *to = pixels + (ptrdiff_t) first * group->step;

    for (int x = 0; x < n; x += FLOAT_LANES) {
      const Triple colour = show (row, first + x, primaries, tone_curve);

      EACH_CHANNEL (c)
        words_store (
            planes[c] + x, to_uf16 (colour.of[c] * (gain * NIS_LOOKUP_SHARE)));
    }
    if (group->depth > 8)
      look_up (to, indices, n, codes, 16, lowest, opaque);
    else if (lowest > 0)
      look_up (to, indices, n, codes, 8, 8, UINT8_MAX);
    else
      look_up (to, indices, n, codes, 8, 0, (uint32_t) UINT8_MAX << 24);
  }
}

void
TIERED (nis_resolve_init) (NisReconstructKernels *kernels)
{
  kernels->resolve = resolve;
  kernels->upsample = upsample;
  kernels->composite = composite;
  kernels->encode = encode;
}
