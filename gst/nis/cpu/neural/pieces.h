/* SPDX-License-Identifier: MIT */

/* Which pieces of a tile the network runs on, and how much of its correction
 * each gets. */

#pragma once

#include "cpu/neural/samples.h"

/* The layers start, and look ahead, by this many rows at most. */
#define NIS_MASK_MARGIN (2 * NIS_MAX_LAYERS)

typedef struct {
  int first_row;
  /* For each of the tile's input rows, between margins of 0. */
  NisPieceMask masks[NIS_MAX_DOUBLED_HEIGHT + 2 * NIS_MASK_MARGIN];
  /* For the output, and for the history, which sharpness must not feed. */
  NisPieceGains gains[NIS_MAX_DOUBLED_HEIGHT / NIS_PIECE_HEIGHT + 2][2];
} NisPieces;

void nis_pieces_measure (NisPieces *pieces, const NisSamples *samples,
    const NisBand *band, const NisNetwork *network);

/* Both take a row of the view. This one may lie within the margins. */
static inline const NisPieceMask *
nis_pieces_masks (const NisPieces *pieces, int y)
{
  return &pieces->masks[NIS_MASK_MARGIN + y - pieces->first_row];
}

static inline const NisPieceGains *
nis_pieces_gains (const NisPieces *pieces, int y)
{
  return pieces
      ->gains[y / NIS_PIECE_HEIGHT - pieces->first_row / NIS_PIECE_HEIGHT];
}
