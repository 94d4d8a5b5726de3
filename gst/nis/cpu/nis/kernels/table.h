/* SPDX-License-Identifier: MIT */

/* The kernels of the NIS family: its directional filters. */

#pragma once

#include "cpu/kernels/tier.h"
#include "cpu/kernels/tile.h"

/* The most rows for scale(), which needs all of a strip in the first cache. */
#define NIS_STRIP_HEIGHT 36

typedef enum {
  NIS_DIRECTION_0,
  NIS_DIRECTION_90,
  NIS_DIRECTION_45,
  NIS_DIRECTION_135,
  NIS_N_DIRECTIONS,
} NisDirection;

/* The weights of two directions in Q15. They start at the luma tile's first
 * centre tap, as only the two middle taps have their weights read. A pixel has
 * weight in one of the two at most, so a sign says which. */
typedef struct {
  NisTile weights;
  /* What vec_signs() makes of each 8 pixels. A column of those is contiguous,
   * so that a vector holds many rows. */
  uint16_t signs[NIS_TILE_STRIDE / 8][NIS_TILE_HEIGHT + NIS_MAX_LANES + 4];
} NisEdgePair;

typedef struct {
  NisEdgePair axial, diagonal;
} NisEdgeMap;

static inline const NisEdgePair *
nis_edge_pair (const NisEdgeMap *map, NisDirection direction)
{
  return direction < NIS_DIRECTION_45 ? &map->axial : &map->diagonal;
}

static inline bool
nis_direction_is_negative (NisDirection direction)
{
  return direction == NIS_DIRECTION_90 || direction == NIS_DIRECTION_135;
}

typedef void (*NisScaleFunc) (NisTile *out, const NisTile *luma,
    const NisEdgeMap *edges, const NisTileJob *job);

typedef struct {
  /* Maps the pixels that the scalers need. */
  void (*find_edges) (
      NisEdgeMap *edges, const NisTile *luma, const NisTileJob *job);
  NisScaleFunc scale;
  /* For outputs that lie at the fractions of cells.h both ways. */
  NisScaleFunc scale_twice, scale_thrice;
  NisFilterFunc sharpen;
} NisDirectionalKernels;

NIS_DECLARE_TIERED (nis_edge_map_init, NisDirectionalKernels);
NIS_DECLARE_TIERED (nis_scale_cells_init, NisDirectionalKernels);
NIS_DECLARE_TIERED (nis_scale_strips_init, NisDirectionalKernels);
NIS_DECLARE_TIERED (nis_sharpen_init, NisDirectionalKernels);
