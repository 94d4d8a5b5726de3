/* SPDX-License-Identifier: MIT */

/* The pipelines that the plugin can build on a device. */

#pragma once

#include "vulkan/passes/shaders.h"

typedef enum {
  /* Those of the tables in the docs. */
  SHADERS_COMMON,
  /* And one for each way in which a shader's code can differ at length. */
  SHADERS_EACH_KIND,
  /* And those of every format. */
  SHADERS_ALL,
} Breadth;

typedef struct {
  char name[80];
  NisVkShader shader;
  /* For the common ones: the pixels that it makes of a 1080p frame, and the
   * start of its tables, which steers its loops. */
  int n_pixels, n_words;
  uint32_t words[4];
} NamedShader;

/* Of NamedShader, each once. Those that are not common have a name that starts
 * with a star. */
GArray *shaders_list (const NisVkDevice *device, Breadth breadth);
