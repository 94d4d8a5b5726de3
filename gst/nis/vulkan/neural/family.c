/* SPDX-License-Identifier: MIT */

/* Doubles luma with a network. */

#include "vulkan/passes/family.h"

#include <string.h>

#include "vulkan/denoise/state.h"
#include "vulkan/neural/history.h"
#include "vulkan/neural/tables.h"

static const uint32_t float_words[] = {
#include "shaders/neural-double-fp32.inc"
};
static const uint32_t dot_words[] = {
#include "shaders/neural-double-dot.inc"
};
static const NisVkModule in_floats = { float_words, sizeof float_words },
                         in_bytes = { dot_words, sizeof dot_words };

/* The input pixels under a block, in whole pieces, best first. A larger area
 * spends less on its margin, but is less often flat all over. 720 and
 * 1080 lines are multiples of the first. The last fits
 * the 16 KiB of shared memory that every device has. */
static const VkExtent2D areas[] = { { 32, 40 }, { 32, 32 }, { 32, 24 },
  { 32, 16 }, { 16, 16 }, { 16, 8 } };

/* In bytes. Few groups fit a compute unit if each takes more shared memory than
 * this, so those get twice the invocations. */
#define MUCH_SHARED_MEMORY 32768
#define INVOCATIONS 256

/* In bytes. It is enough for either kind of weights. */
static size_t
network_stride (const NisPass *pass)
{
  return GST_ROUND_UP_N (
      nis_vk_network_size (pass->network, false), NIS_VK_TABLE_ALIGNMENT);
}

/* The same shader runs each NisVariant. The single-frame one has 0 for the
 * gates and the weights that it lacks. */
static size_t
tables_size (const NisPass *pass)
{
  return network_stride (pass) * nis_network_count_variants (pass->network);
}

static void
prepare (const NisPass *pass, const NisVkShader *shader, void *tables)
{
  const bool for_dot_products = shader->module == &in_bytes;

  memset (tables, 0, tables_size (pass));
  for (int i = 0; i < nis_network_count_variants (pass->network); i++)
    nis_vk_network_write (nis_network_get_variant (pass->network, i),
        for_dot_products, (char *) tables + i * network_stride (pass));
}

static VkExtent2D
tile_of (const NisNetwork *network, VkExtent2D area)
{
  return (VkExtent2D){ area.width + 2 * network->n_layers,
    area.height + 2 * network->n_layers };
}

/* Only linear light needs the colours. */
static uint32_t
count_colour_words (const NisVkShader *shader, const NisGroup *group)
{
  if (!shader->specs[NIS_SPEC_IS_LINEAR])
    return 0;
  return group->depth > 8 ? 2 : 1;
}

/* In bytes, as shaders/neural/network.glsl and pieces.glsl declare it. */
static size_t
count_shared_memory (
    const NisNetwork *network, VkExtent2D area, uint32_t colour_words)
{
  const VkExtent2D tile = tile_of (network, area);
  const uint32_t row_words =
      (tile.width - 2) * nis_network_count_groups (network);
  const uint32_t first_words = row_words * (tile.height - 2);
  const uint32_t last_words =
      (row_words + colour_words * (area.width + 2)) * (area.height + 2);
  const uint32_t n_pieces =
      area.width / NIS_PIECE_WIDTH * area.height / NIS_PIECE_HEIGHT;

  return sizeof (uint32_t) *
      (MAX (first_words, last_words) + tile.width * tile.height + n_pieces);
}

static void
shape (NisVkShader *shader, const NisPass *pass, const NisVkDevice *device,
    bool half)
{
  const VkPhysicalDeviceLimits *limits = &device->properties.limits;
  const NisNetwork *network = pass->network;
  const uint32_t colour_words = count_colour_words (shader, &pass->in->group);
  const VkExtent2D *area = areas;

  while (area < areas + G_N_ELEMENTS (areas) - 1 &&
      count_shared_memory (network, *area, colour_words) >
          limits->maxComputeSharedMemorySize)
    area++;

  const VkExtent2D tile = tile_of (network, *area);
  const bool takes_much =
      count_shared_memory (network, *area, colour_words) > MUCH_SHARED_MEMORY;
  const uint32_t invocations = MIN (limits->maxComputeWorkGroupInvocations,
      takes_much ? 2 * INVOCATIONS : INVOCATIONS);

  shader->module = device->has[NIS_VK_INTEGER_DOT] ? &in_bytes : &in_floats;
  /* With a history and colours both, unrolling makes Mali spill. */
  shader->keeps_loops = device->quirks->keeps_loops ||
      (nis_network_is_temporal (network) && colour_words > 0);
  nis_vk_shader_set_shape (shader,
      (VkExtent2D){ area->width, invocations / area->width },
      (VkExtent2D){ 2 * area->width, 2 * area->height });
  shader->specs[NIS_SPEC_TILE_WIDTH] = tile.width;
  shader->specs[NIS_SPEC_TILE_HEIGHT] = tile.height;
  shader->specs[NIS_SPEC_GROUPS] = nis_network_count_groups (network);
  shader->specs[NIS_SPEC_LAYERS] = network->n_layers;
  shader->specs[NIS_SPEC_COLOUR_WORDS] = colour_words;
  shader->specs[NIS_SPEC_IS_TEMPORAL] = nis_network_is_temporal (network);
  nis_vk_network_set_plain_taps (network, shader);
}

static void
bind (const NisVkRecording *recording, const NisPass *pass,
    NisVkArguments *arguments)
{
  VkDescriptorBufferInfo *buffers = arguments->buffers,
                         *tables = &buffers[NIS_BINDING_TABLES];

  tables->range = network_stride (pass);
  if (nis_network_is_temporal (pass->network)) {
    tables->offset +=
        tables->range * nis_vk_neural_choose_variant (recording, pass);
    nis_vk_denoise_bind (recording, pass->history, 0, arguments);
    buffers[NIS_BINDING_NEXT_OUTPUT] =
        nis_vk_neural_describe_history (recording, pass);
  } else {
    /* The shader names them, though it never uses them. */
    for (int i = NIS_BINDING_UNIFORMS; i <= NIS_BINDING_CURRENT; i++)
      buffers[i] = *tables;
  }
  if (recording->pieces->submission->device->has[NIS_VK_INTEGER_DOT]) {
    buffers[NIS_BINDING_WEIGHTS] = *tables;
    buffers[NIS_BINDING_WEIGHTS].range =
        nis_vk_network_size (pass->network, true);
  }
}

const NisVkFamily nis_vk_family_neural = {
  .tables_size = tables_size,
  .prepare = prepare,
  .shape = shape,
  .bind = bind,
  .state = &nis_vk_neural_state,
};
