/* SPDX-License-Identifier: MIT */

#include "cpu/neural/pieces.h"

#include <string.h>

#include "common/minmax.h"

_Static_assert(NIS_DOUBLED_WIDTH % NIS_PIECE_WIDTH == 0 &&
        NIS_PIECES_ACROSS < 8 * sizeof (NisPieceMask),
    "A tile is whole pieces, and a mask has a bit to spare");
_Static_assert(NIS_PIECE_HEIGHT == 2 * NIS_ACTIVITY_ROWS,
    "Strips line up with the pieces");

/* The gain is @slope times the activity above @limit, up to @most. */
typedef struct {
  float limit, slope, most;
} Fade;

static Fade
make_fade (const NisFrameJob *frame, const NisNetwork *network, float most)
{
  const int depth = nis_network_limit_depth (network, frame->levels.depth);
  /* Above the trained sharpness, a skip would lose more. */
  const float limit =
      (float) (network->flat_limit << (NIS_INPUT_BITS - depth)) /
      (frame->tuning.correction > 1 ? frame->tuning.correction : 1);

  return (Fade){ limit, most / (limit * NIS_FADE_LENGTH), most };
}

static NisPieceMask
find_gains (NisPieceGains gains, const int16_t *activity, int count, Fade fade)
{
  NisPieceMask mask = 0;

  memset (gains, 0, sizeof (NisPieceGains));
  for (int i = 0; i < count; i++) {
    const int gain =
        nis_clamp ((int) (((float) activity[i] - fade.limit) * fade.slope), 0,
            (int) fade.most);

    gains[i][0] = gains[i][1] = (int16_t) gain;
    mask |= (NisPieceMask) (gain > 0) << i;
  }
  return mask;
}

void
nis_pieces_measure (NisPieces *pieces, const NisSamples *samples,
    const NisBand *band, const NisNetwork *network)
{
  const NisNeuralKernels *kernels = &band->frame->kernels->neural;
  const NisSpan rows = samples->rows;
  const int count =
      nis_divide_up (nis_span_length (samples->columns), NIS_PIECE_WIDTH);
  const int width = count * NIS_PIECE_WIDTH + 2 * NIS_PIECE_MARGIN;
  const Fade shown =
      make_fade (band->frame, network, band->frame->fixed_tuning.correction);
  const Fade kept = make_fade (band->frame, network, 1 << NIS_GAIN_BITS);
  _Alignas(NIS_CACHE_LINE) int16_t strips[3][NIS_SAMPLE_STRIDE] = { 0 };
  int top = rows.first - rows.first % NIS_PIECE_HEIGHT;

  pieces->first_row = rows.first;
  memset (pieces->masks, 0, sizeof pieces->masks);
  for (int n_strips = 0, y = top - NIS_PIECE_MARGIN; top < rows.end;
       top += NIS_PIECE_HEIGHT) {
    int16_t activity[NIS_PIECES_ACROSS];

    for (; y < top + NIS_PIECE_HEIGHT; y += NIS_ACTIVITY_ROWS)
      kernels->measure_strip (strips[n_strips++ % 3],
          nis_samples_row (samples, y) - NIS_PIECE_MARGIN, width);
    kernels->measure_pieces (activity,
        (const int16_t *[]){ strips[0], strips[1], strips[2] }, count);

    NisPieceGains *gains = (NisPieceGains *) nis_pieces_gains (pieces, top);
    NisPieceMask mask = find_gains (gains[0], activity, count, shown);

    if (nis_network_is_temporal (band->pass->network))
      mask |= find_gains (gains[1], activity, count, kept);

    for (int i = nis_max (top, rows.first);
         i < nis_min (top + NIS_PIECE_HEIGHT, rows.end); i++)
      pieces->masks[NIS_MASK_MARGIN + i - rows.first] = mask;
  }
}
