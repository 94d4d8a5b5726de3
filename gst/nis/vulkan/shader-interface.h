/* SPDX-License-Identifier: MIT */

/* The numbers that the shaders and the pipelines must agree on. The shaders
 * include this file too, so it holds nothing but macros. */

#ifndef NIS_SHADER_INTERFACE_H
#define NIS_SHADER_INTERFACE_H

#define NIS_BINDING_INPUT 0
#define NIS_BINDING_OUTPUT 1
#define NIS_BINDING_TABLES 2
#define NIS_N_BINDINGS 3

#define NIS_SPEC_BLOCK_WIDTH 0
#define NIS_SPEC_BLOCK_HEIGHT 1
#define NIS_SPEC_GROUP_HEIGHT 2
#define NIS_SPEC_TILE_WIDTH 3
#define NIS_SPEC_TILE_HEIGHT 4
#define NIS_N_SPECS 5

#endif
