/* SPDX-License-Identifier: MIT */

/* Arithmetic on rows of floats. The order of every sum is spelled out, so that
 * the compiler vectorises it to the same bits on each tier. */

#include <math.h>
#include <string.h>

#include "core/resample/reduction.h"
#include "cpu/kernels/table.h"
#include "cpu/vec/vec.h"

typedef float Lanes
    __attribute__ ((vector_size (NIS_REDUCTION_LANES / 2 * sizeof (float))));

static void
accumulate (float *restrict sum, const float *row, const float *origin,
    float weight, int count)
{
  for (int i = 0; i < count; i++)
    sum[i] += weight * (row[i] - origin[i]);
}

/* Differences from the first sample leave flat areas exact, however many taps
 * there are. */
static void
reduce_floats (float *restrict out, const float *in, const float *records,
    int record_length, int count)
{
  for (int i = 0; i < count; i++, records += record_length) {
    const float *samples = in + (int) records[0];
    Lanes sums[2] = { 0 };

    for (int tap = 0; tap < record_length - 1; tap += NIS_REDUCTION_LANES) {
      Lanes values[2], weights[2];

      memcpy (values, samples + tap, sizeof values);
      memcpy (weights, records + 1 + tap, sizeof weights);
      sums[0] += weights[0] * (values[0] - samples[0]);
      sums[1] += weights[1] * (values[1] - samples[0]);
    }
    sums[0] += sums[1];
    out[i] =
        samples[0] + ((sums[0][0] + sums[0][2]) + (sums[0][1] + sums[0][3]));
  }
}

static void
widen_floats (float *restrict out, const float *in, const NisTileAxis *x)
{
  for (int i = 0; i < x->count; i++) {
    const float *left = in + x->first_tap[i] + NIS_CENTRE_TAP;

    out[i] = left[0] +
        (left[1] - left[0]) * ((float) x->fraction[i] / NIS_FRACTION_ONE);
  }
}

static void
smooth_floats (float *restrict out, const float *in, const NisTileAxis *x,
    const float bank[NIS_PHASES][NIS_TAPS])
{
  for (int i = 0; i < x->count; i++) {
    const float *samples = in + x->first_tap[i];
    const float *taps = bank[x->fraction[i] >> NIS_PHASE_SHIFT];
    float change = 0;

    for (int tap = 0; tap < NIS_TAPS; tap++)
      change += taps[tap] * (samples[tap] - samples[NIS_CENTRE_TAP]);
    out[i] = samples[NIS_CENTRE_TAP] + change;
  }
}

static void
mix (NisFloatRow *restrict out, const NisFloatRow *restrict in,
    const NisMatrix *restrict matrix, int channels, int count)
{
  for (int c = 0; c < channels; c++) {
    for (int i = 0; i < count; i++) {
      float sum = matrix->offset[c];

      for (int j = 0; j < NIS_MAX_CHANNELS; j++)
        sum += matrix->rows[c][j] * in->channel[j][i];
      out->channel[c][i] = sum;
    }
  }
}

ALWAYS_INLINE float
positive (float value)
{
  return value > 0 ? value : 0;
}

ALWAYS_INLINE float
luma_code (const NisFloatRow *row, int i, const NisTuning *tuning, bool is_rgb)
{
  if (!is_rgb)
    return row->channel[0][i];
  return tuning->luma_weights[0] * row->channel[0][i] +
      tuning->luma_weights[1] * row->channel[1][i] +
      tuning->luma_weights[2] * row->channel[2][i];
}

ALWAYS_INLINE float
as_filters_see (float code, const NisTuning *tuning, bool is_linear)
{
  return is_linear
      ? sqrtf (positive (code - tuning->code_black) * tuning->range)
      : code;
}

/* Rounded down, so that the largest 16-bit code still fits. */
ALWAYS_INLINE int
to_input_sample (float level, float samples_per_code)
{
  return (int) (level * samples_per_code);
}

ALWAYS_INLINE void
luma_from_row (int16_t *restrict luma, const NisFloatRow *row, int count,
    const NisTuning *tuning, float samples_per_code, bool is_rgb,
    bool is_linear)
{
  for (int i = 0; i < count; i++) {
    luma[i] = (int16_t) to_input_sample (
        as_filters_see (luma_code (row, i, tuning, is_rgb), tuning, is_linear),
        samples_per_code);
  }
}

ALWAYS_INLINE void
luma_to_row (NisFloatRow *restrict row, const int16_t *luma, int count,
    const NisTuning *restrict tuning, float samples_per_code, bool is_rgb,
    bool is_linear)
{
  const float black = tuning->code_black;
  const float least = (float) NIS_LINEAR_FLOOR * tuning->range;

  for (int i = 0; i < count; i++) {
    const float code = luma_code (row, i, tuning, is_rgb);
    const float level = as_filters_see (code, tuning, is_linear);
    /* Against the same rounding as the filters' input had, so that what they
     * leave alone keeps all of its depth. */
    const int steps =
        luma[i] - (to_input_sample (level, samples_per_code) >> 1);
    const float change = (float) steps * (2 / samples_per_code);
    const float root = positive (level + change);
    const float old_light = positive (code - black),
                new_light = root * root / tuning->range;

    for (int c = 0; c < (is_rgb ? 3 : 1); c++) {
      float *value = &row->channel[c][i];

      if (!is_linear)
        *value += change;
      else if (is_rgb)
        *value = black +
            (*value - black) * ((new_light + least) / (old_light + least));
      else
        *value += new_light - old_light;
    }
  }
}

/* Calls @function with its two flags as constants. */
#define SPECIALISE(function, ...)                                              \
  do {                                                                         \
    const float samples_per_code = ldexpf (1, NIS_INPUT_BITS - levels->depth); \
                                                                               \
    if (levels->hdr_mode != NIS_HDR_LINEAR && is_rgb)                          \
      function (__VA_ARGS__, count, tuning, samples_per_code, true, false);    \
    else if (levels->hdr_mode != NIS_HDR_LINEAR)                               \
      function (__VA_ARGS__, count, tuning, samples_per_code, false, false);   \
    else if (is_rgb)                                                           \
      function (__VA_ARGS__, count, tuning, samples_per_code, true, true);     \
    else                                                                       \
      function (__VA_ARGS__, count, tuning, samples_per_code, false, true);    \
  } while (0)

static void
luma_from_floats (int16_t *luma, const NisFloatRow *row, int count,
    const NisLevels *levels, const NisTuning *tuning, bool is_rgb)
{
  SPECIALISE (luma_from_row, luma, row);
}

static void
luma_to_floats (NisFloatRow *row, const int16_t *luma, int count,
    const NisLevels *levels, const NisTuning *tuning, bool is_rgb)
{
  SPECIALISE (luma_to_row, row, luma);
}

void
TIERED (nis_float_math_init) (NisCommonKernels *kernels)
{
  kernels->accumulate = accumulate;
  kernels->reduce_floats = reduce_floats;
  kernels->widen_floats = widen_floats;
  kernels->smooth_floats = smooth_floats;
  kernels->mix = mix;
  kernels->luma_from_floats = luma_from_floats;
  kernels->luma_to_floats = luma_to_floats;
}
