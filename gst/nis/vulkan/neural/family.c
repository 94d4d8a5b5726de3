/* SPDX-License-Identifier: MIT */

/* Doubles luma with a network. */

#include "vulkan/passes/family.h"

#include "core/neural/network.h"

/* In bytes: what every device has, less the activity of the pieces. */
#define SHARED_MEMORY (16384 - NIS_MAX_BLOCK_PIECES * 4)
/* In input rows. More would leave a small picture too few blocks. */
#define HIGHEST_BLOCK 32

static const uint32_t words[] = {
#include "shaders/neural-double-fp32.inc"
};
static const NisVkModule module = { words, sizeof words };

static size_t
tables_size (const NisPass *pass)
{
  const NisNetwork *network = pass->network;
  const size_t outputs = nis_network_count_outputs (network),
               channels = network->channels;

  return sizeof (NisVkTables) +
      sizeof (float) *
      (NIS_FEATURE_GROUP + 2 * outputs +
          NIS_LAYER_TAPS * channels * (1 + outputs - channels));
}

/* Of the group from @output on. Returns its end. */
static float *
write_record (float *numbers, const NisNetwork *network, int output)
{
  for (int i = 0; i < NIS_FEATURE_GROUP; i++)
    *numbers++ = (float) network->biases[output + i];
  for (int i = 0; i < NIS_FEATURE_GROUP; i++)
    *numbers++ = (float) network->multipliers[output + i] / (1 << 15);
  if (output < network->channels)
    return numbers;

  const int8_t *weights = (const int8_t *) nis_network_blocks (network, output);

  for (size_t i = 0;
       i < nis_network_count_groups (network) * sizeof (NisWeightBlock); i++)
    *numbers++ = weights[i];
  return numbers;
}

/* In the order that the shader gives. */
static void
prepare (const NisPass *pass, NisVkTables *tables)
{
  const NisNetwork *network = pass->network;
  float *numbers = (float *) tables->entries;

  nis_vk_tables_write_banks (tables, nis_network_plain_bank (network));
  for (int i = 0; i < NIS_FEATURE_GROUP; i++)
    *numbers++ = (float) network->flat_limit;
  for (int first = 0; first < network->channels; first += NIS_FEATURE_GROUP) {
    for (int tap = 0; tap < NIS_LAYER_TAPS; tap++) {
      for (int i = first; i < first + NIS_FEATURE_GROUP; i++)
        *numbers++ = network->first_weights[i * NIS_LAYER_TAPS + tap];
    }
  }
  for (int i = 0; i < nis_network_count_outputs (network);
       i += NIS_FEATURE_GROUP)
    numbers = write_record (numbers, network, i);
}

/* The tile is the first layer's output, with a byte for each feature. Later it
 * has the four corrections, of two bytes each. */
static void
shape (NisVkShader *shader, const NisPass *pass, bool half)
{
  const NisNetwork *network = pass->network;
  const uint32_t margins = 2 * (network->n_layers - 1);
  uint32_t *specs = shader->specs;
  const uint32_t width = specs[NIS_SPEC_BLOCK_WIDTH] / 2 + margins;
  const uint32_t height =
      MIN (SHARED_MEMORY / (width * MAX (network->channels, 8)),
          HIGHEST_BLOCK + margins);

  shader->module = &module;
  specs[NIS_SPEC_GROUPS] = nis_network_count_groups (network);
  specs[NIS_SPEC_LAYERS] = network->n_layers;
  specs[NIS_SPEC_TILE_WIDTH] = width;
  specs[NIS_SPEC_TILE_HEIGHT] = height;
  specs[NIS_SPEC_BLOCK_HEIGHT] = 2 * (height - margins);
}

const NisVkFamily nis_vk_family_neural = {
  .tables_size = tables_size,
  .prepare = prepare,
  .shape = shape,
};
