/* SPDX-License-Identifier: MIT */

#include "core/reconstruct/reconstruction.h"

#include <math.h>

bool
nis_reconstruction_shows_scene (const NisReconstruction *reconstruction)
{
  const int shown = reconstruction->shown;

  return shown == NIS_GUIDE_RADIANCE ||
      (shown >= NIS_SHOW_PICTURE && shown != NIS_SHOW_HISTORY);
}

int
nis_reconstruction_count_input_codes (const NisReconstruction *reconstruction)
{
  return 1 << reconstruction->in.group.depth;
}

double
nis_uf16_value (int bits)
{
  return bits ? ldexp (1 + (bits & 0x7ff) / 2048.0, (bits >> 11) - 31) : 0;
}

void
nis_reconstruction_fill_tables (
    const NisReconstruction *reconstruction, float *to_linear, uint16_t *codes)
{
  const NisCodedColour *from = &reconstruction->from, *to = &reconstruction->to;

  for (int i = 0; i < nis_reconstruction_count_input_codes (reconstruction);
       i++) {
    const double signal =
        fmin (fmax (i - from->black, 0) / (from->white - from->black), 1);

    to_linear[i] = (float) (from->space.decode (from->space.transfer, signal) /
        from->space.white);
  }
  for (int i = 0; i < NIS_UF16_VALUES; i++) {
    const double linear =
        fmin (nis_uf16_value (i) / NIS_LOOKUP_SHARE * to->space.white, 1);
    const double signal = to->space.encode (to->space.transfer, linear);

    codes[i] = (uint16_t) lround (
        to->black + fmin (fmax (signal, 0), 1) * (to->white - to->black));
  }
}
