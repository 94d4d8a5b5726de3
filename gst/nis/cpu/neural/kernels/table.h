/* SPDX-License-Identifier: MIT */

/* The kernels of the neural family. They work a row at a time. */

#pragma once

#include "core/neural/network.h"
#include "cpu/kernels/tier.h"
#include "cpu/kernels/tile.h"

/* The input of a tile, in pixels and in pieces. */
#define NIS_DOUBLED_WIDTH (NIS_TILE_WIDTH / 2)
#define NIS_PIECES_ACROSS (NIS_DOUBLED_WIDTH / NIS_PIECE_WIDTH)

/* Both leave room for the network's reach and a vector's excess. */
#define NIS_FEATURE_STRIDE (NIS_DOUBLED_WIDTH + 2 * NIS_MAX_LANES)
#define NIS_SAMPLE_STRIDE (NIS_FEATURE_STRIDE + 3 * NIS_MAX_LANES / 2)

#define NIS_MAX_OUTPUTS (NIS_MAX_LAYERS * NIS_MAX_FEATURES)

/* A piece and its margins are three strips of this many rows, of which it
 * shares one with the piece above and one with the piece below. */
#define NIS_ACTIVITY_ROWS (2 * NIS_PIECE_MARGIN)

/* The first layer's sums are too fine for 16 bits. Its multipliers leave room
 * to make up for this shift. */
#define NIS_FIRST_EXCESS_BITS 5
#define NIS_NEIGHBOUR_PAIRS (NIS_LAYER_TAPS / 2)

typedef struct {
  /* Of all the taps but the centre. */
  int16_t weights[NIS_NEIGHBOUR_PAIRS][2];
  int32_t bias;
  /* Twice, for vec_splat_pair(). */
  int16_t multiplier[2];
} NisFirstOutput;

static inline int
nis_neighbour_tap (int neighbour)
{
  return neighbour + (neighbour >= NIS_LAYER_TAPS / 2);
}

/* A first layer of one group, for samples that are 8-bit codes. It gives the
 * same features with fewer instructions. */
typedef struct {
  /* Each row of taps as two pairs, the last with a 0, and each pair twice. */
  int8_t weights[3][2][NIS_FEATURE_GROUP][4];
  int16_t biases[NIS_FEATURE_GROUP], multipliers[NIS_FEATURE_GROUP];
} NisByteLayer;

/* A bit for each piece across a tile that is not skipped. */
typedef uint32_t NisPieceMask;
/* For each piece across a tile, twice for vec_splat_pair(). Those beyond the
 * tile are 0. */
typedef int16_t NisPieceGains[NIS_PIECES_ACROSS + 2][2];

/* A network, and what the kernels want worked out beforehand. */
typedef struct {
  const NisNetwork *network;
  NisFirstOutput first_layer[NIS_MAX_FEATURES];
  /* For features that are held less 128. */
  int32_t signed_biases[NIS_MAX_OUTPUTS];
  NisByteLayer byte_layer;
  bool has_byte_layer;
  /* The filter that it corrects, for each of a pixel's two outputs. */
  NisRowFactors plain[2];
  NisPieceGains unit_gains;
} NisFixedNetwork;

void nis_fixed_network_init (NisFixedNetwork *fixed, const NisNetwork *network);

/* Four bytes for each pixel: a group of features. */
typedef uint32_t NisFeatureRow[NIS_FEATURE_STRIDE];

/* Output samples, with room for a vector's excess. */
typedef int16_t NisDoubledRow[NIS_TILE_WIDTH + 2 * NIS_MAX_LANES];

typedef struct {
  /* The latest three rows that each layer reads. */
  _Alignas(NIS_CACHE_LINE) int16_t samples[3][NIS_SAMPLE_STRIDE];
  NisFeatureRow features[NIS_MAX_LAYERS - 1][3]
                        [NIS_MAX_FEATURES / NIS_FEATURE_GROUP];
  /* For the two output rows of the latest input row: what is added to the
   * output, and to the history. */
  NisDoubledRow corrections[2][2];

  /* For a temporal network. A row of the residual comes with the first layer's,
   * starts where that does, and stays until the last layer has reached it. */
  NisFeatureRow residuals[NIS_MAX_LAYERS];
  /* For the row that the second layer makes, from its first pixel on. */
  NisFeatureRow hints;
  /* The last layer's outputs. */
  NisDoubledRow ungated[2];
  NisFeatureRow gates;
} NisLayers;

/* The residuals that came @age rows before those of the job with @index. */
static inline uint32_t *
nis_layers_residuals (NisLayers *layers, int index, int age)
{
  return layers->residuals[(index + NIS_MAX_LAYERS - age) % NIS_MAX_LAYERS];
}

/* The input row that the last layer is to correct. The layers before it work on
 * rows further down, each by one more. */
typedef struct {
  /* Counts up from any number that is not negative. */
  int index;
  int width;
  /* The samples are whole codes of 8 bits. */
  bool has_bytes;
  bool writes_history;
  /* The output is a copy of the history, and needs no corrections of its own.
   */
  bool copies_history;
  /* The row that lies the network's reach below, from that reach to the left.
   */
  const int16_t *samples;
  /* For the output, and then for the history if there is one to write. */
  const NisPieceGains *gains;
  /* The pieces that are needed of the samples, and then of each layer. */
  NisPieceMask masks[NIS_MAX_LAYERS + 1];
} NisLayersJob;

/* What the plain filter makes two output rows from. */
typedef struct {
  /* From three input rows above to three below, doubled across. */
  const int16_t *rows[NIS_TAPS + 1];
  const NisDoubledRow *corrections;
  /* In outputs. */
  int count;
} NisDoublingJob;

/* The history under an input row, as output samples: for each of a pixel's
 * four outputs in turn. */
typedef int16_t NisPredictedRow[NIS_FEATURE_GROUP][NIS_FEATURE_STRIDE];

/* Some rows of one block. */
typedef struct {
  /* The history at the first tap. A whole vector may be read from any tap. */
  const uint8_t *window;
  ptrdiff_t stride;
  int phase_x, phase_y;
  /* In input pixels, and within the tile. */
  int left, height;
} NisPredictionJob;

typedef struct {
  /* To input samples. @count is at least NIS_MAX_LANES. */
  void (*widen_bytes) (int16_t *samples, const uint8_t *bytes, int count);

  /* The activity of each column of a strip. It also reads the samples all round
   * that, whose rows are NIS_SAMPLE_STRIDE apart. */
  void (*measure_strip) (int16_t *columns, const int16_t *samples, int count);
  /* That of @count pieces, from strips that start a margin to their left. */
  void (*measure_pieces) (
      int16_t *pieces, const int16_t *const strips[3], int count);

  void (*run_first_layer) (
      NisLayers *layers, const NisFixedNetwork *fixed, const NisLayersJob *job);
  /* Writes the corrections of the pieces in the last layer's mask. It may write
   * 0 for others. If the job has a history to write, it leaves those to
   * finish_corrections(). */
  void (*run_later_layers) (
      NisLayers *layers, const NisFixedNetwork *fixed, const NisLayersJob *job);
  /* Mixes in the history, if the network is temporal, and makes both
   * kinds of corrections. */
  void (*finish_corrections) (
      NisLayers *layers, const NisFixedNetwork *fixed, const NisLayersJob *job);

  /* It may spoil the next block, so go from left to right. */
  void (*predict) (NisPredictedRow *rows, const NisPredictionJob *job);
  /* Writes whole vectors of residuals, held as features are. */
  void (*subtract) (uint32_t *residuals, const NisDoubledRow doubled[2],
      const NisPredictedRow predicted, int count);

  /* Reads three more samples on each side of its @count. */
  void (*double_across) (int16_t *out, const int16_t *samples, int count,
      const NisFixedNetwork *fixed);
  void (*double_down) (int16_t *const out[2], const NisDoublingJob *job,
      const NisFixedNetwork *fixed);
  /* Touches no byte beyond the job's count, which is at least twice
   * NIS_MAX_LANES. It prefetches @next. */
  void (*double_down_to_bytes) (uint8_t *const out[2], uint8_t *const next[2],
      const NisDoublingJob *job, const NisFixedNetwork *fixed);
} NisNeuralKernels;

NIS_DECLARE_TIERED (nis_activity_init, NisNeuralKernels);
NIS_DECLARE_TIERED (nis_doubling_init, NisNeuralKernels);
NIS_DECLARE_TIERED (nis_first_layer_init, NisNeuralKernels);
NIS_DECLARE_TIERED (nis_history_init, NisNeuralKernels);
NIS_DECLARE_TIERED (nis_layers_init, NisNeuralKernels);
/* With the instructions for dot products that some processors of a tier have.
 */
NIS_DECLARE_TIERED (nis_layers_dot_init, NisNeuralKernels);
