/* SPDX-License-Identifier: MIT */

/* A family of filters, as a device runs it. */

#pragma once

#include "vulkan/passes/recording.h"
#include "vulkan/passes/shaders.h"
#include "vulkan/passes/tables.h"

/* The most that a device may ask of an offset into a buffer. */
#define NIS_VK_TABLE_ALIGNMENT ((VkDeviceSize) 256)

/* A device's half of a family's state: see core/plan/state.h. */
typedef struct {
  /* In bytes. The state starts zeroed. */
  size_t size;
  /* The most dispatches that configure() takes from its pool. */
  uint32_t max_dispatches;

  gboolean (*init) (void *state, const void *config, const NisVkDevice *device,
      GError **error);
  /* Optional. For each plan, the first included. The state fits @config.
   * Dispatches last only as long as a plan, so this makes them anew. */
  gboolean (*configure) (
      void *state, const void *config, NisVkDispatchPool *pool, GError **error);
  /* Optional, for a state that a change of method=auto can bring. As
   * nis_vk_pipelines_precompile(), for all its shaders. */
  gboolean (*precompile) (
      const void *config, const NisVkDevice *device, NisVkPipelines *pipelines);
  /* Safe after any failure. */
  void (*clear) (void *state, const NisVkDevice *device);

  /* Records its dispatches for one run, which come before the passes. */
  gboolean (*record) (void *state, const void *params,
      const NisVkRecording *recording, GError **error);
  /* Optional. Reads back what the run has measured, once it has ended. */
  gboolean (*finish) (void *state, const NisVkDevice *device, GError **error);

  /* In bytes. */
  size_t (*count_memory) (const void *state);
} NisVkStateOps;

typedef struct {
  /* Optional. What its shaders look up. The size is in bytes. */
  size_t (*tables_size) (const NisPass *pass);
  void (*prepare) (
      const NisPass *pass, const NisVkShader *shader, void *tables);
  /* Gives @shader its module, its block, and the tile that it keeps in shared
   * memory. @half allows half floats. */
  void (*shape) (NisVkShader *shader, const NisPass *pass,
      const NisVkDevice *device, bool half);
  /* Optional. Adds buffers besides the tables, such as those of a state. */
  void (*bind) (const NisVkRecording *recording, const NisPass *pass,
      NisVkArguments *arguments);
  /* NULL if it keeps none. */
  const NisVkStateOps *state;
} NisVkFamily;

/* Each is defined in its folder, and listed in vulkan/families.c. */
extern const NisVkFamily nis_vk_family_nis, nis_vk_family_interpolate,
    nis_vk_family_cubic, nis_vk_family_reduce, nis_vk_family_mix,
    nis_vk_family_residual, nis_vk_family_neural, nis_vk_family_chroma,
    nis_vk_family_denoise, nis_vk_family_repair, nis_vk_family_reconstruct;
