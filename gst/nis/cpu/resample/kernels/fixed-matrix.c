/* SPDX-License-Identifier: MIT */

#include "cpu/resample/kernels/fixed-matrix.h"

#include <math.h>

#include "cpu/kernels/fixed.h"

#define MIDDLE_SAMPLE (1 << (NIS_INPUT_BITS - 1))

/* Between samples rather than codes. */
typedef struct {
  double factors[NIS_MAX_CHANNELS], offset;
} Row;

static Row
scale_row (const NisPass *pass, int channel)
{
  const int out_bits = NIS_OUTPUT_BITS - pass->out.group.depth;
  const float *factors = pass->matrix.rows[channel];
  Row row = { .offset = ldexp (pass->matrix.offset[channel], out_bits) };

  for (int i = 0, column = 0; i < pass->n_inputs; i++) {
    const NisGroup *in = &pass->in[i].group;

    for (int c = 0; c < in->channels; c++, column++) {
      if (c == NIS_ALPHA && !in->has_alpha)
        row.offset +=
            ldexp (factors[column], out_bits) * nis_group_max_code (in, c);
      else
        row.factors[column] =
            ldexp (factors[column], out_bits - (NIS_INPUT_BITS - in->depth));
    }
  }
  return row;
}

/* The most for which the factors fit a lane and the result its sum. */
static int
count_bits (const Row *row, int bits)
{
  double highest = row->offset, lowest = row->offset, heaviest = 0;

  for (int i = 0; i < NIS_MAX_CHANNELS; i++) {
    *(row->factors[i] > 0 ? &highest : &lowest) += row->factors[i] * INT16_MAX;
    heaviest = fmax (heaviest, fabs (row->factors[i]));
  }
  while (ldexp (heaviest, bits) > INT16_MAX ||
      ldexp (fmax (highest, -lowest) + 2, bits) > INT32_MAX)
    bits--;
  return bits;
}

static bool
is_opaque_rgb (const NisPass *pass)
{
  const NisGroup *out = &pass->out.group;

  return out->content == NIS_CONTENT_RGB &&
      (!out->has_alpha ||
          scale_row (pass, NIS_ALPHA).offset >= UINT8_MAX
                  << (NIS_OUTPUT_BITS - 8));
}

NisFixedMatrix
nis_fixed_matrix_make (const NisPass *pass)
{
  NisFixedMatrix matrix = { .bits = 30,
    .n_inputs = nis_pass_count_channels (pass),
    .n_outputs = pass->out.group.channels - is_opaque_rgb (pass) };
  Row rows[NIS_MAX_CHANNELS] = { 0 };

  for (int c = 0; c < matrix.n_outputs; c++) {
    rows[c] = scale_row (pass, c);
    matrix.bits = count_bits (&rows[c], matrix.bits);
  }

  for (int c = 0; c < matrix.n_outputs; c++) {
    double offset = ldexp (rows[c].offset, matrix.bits);

    /* Mid grey is left without any error from rounding the factors. */
    for (int i = 0; i < NIS_MAX_CHANNELS; i++) {
      const double factor = ldexp (rows[c].factors[i], matrix.bits);

      matrix.rows[c][i] = (int16_t) lrint (factor);
      offset += (factor - matrix.rows[c][i]) * MIDDLE_SAMPLE;
    }
    matrix.offset[c] = (int32_t) lrint (offset);
  }
  return matrix;
}
