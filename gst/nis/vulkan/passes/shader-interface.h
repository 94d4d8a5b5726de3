/* SPDX-License-Identifier: MIT */

/* The numbers that the shaders and the pipelines must agree on. The shaders
 * include this file too, so it holds nothing but macros. */

#ifndef NIS_SHADER_INTERFACE_H
#define NIS_SHADER_INTERFACE_H

/* The inputs have a binding each, from 0 up, and then the references. */
#define NIS_N_INPUTS 4
#define NIS_BINDING_ALPHA 4
#define NIS_BINDING_OUTPUT 5
#define NIS_BINDING_TABLES 6
/* Those from the tables on are storage buffers, and four are all that Vulkan
 * promises. So a shader that needs no tables has another in their place. */
#define NIS_BINDING_BLOCK_STATS NIS_BINDING_TABLES
#define NIS_BINDING_UNIFORMS 7
#define NIS_BINDING_PREVIOUS 8
#define NIS_BINDING_CURRENT 9
/* The one uniform buffer, for a network's weights as bytes. */
#define NIS_BINDING_WEIGHTS 10
#define NIS_N_BINDINGS 11
/* A temporal network's history: for the residual, which has no tables, and for
 * the network. Both need only the current copy of the denoiser's. */
#define NIS_BINDING_LAST_OUTPUT NIS_BINDING_TABLES
#define NIS_BINDING_NEXT_OUTPUT NIS_BINDING_PREVIOUS
/* The repair has no tables and no history. */
#define NIS_BINDING_PATCHES NIS_BINDING_TABLES
#define NIS_BINDING_CELLS NIS_BINDING_CURRENT
/* The reconstruction has planes between its steps. Its shaders that look up
 * codes do not need the previous history. */
#define NIS_BINDING_WORK NIS_BINDING_TABLES
#define NIS_BINDING_LOOKUPS NIS_BINDING_PREVIOUS
/* In bytes. With no binding left, its uniforms share the guides' buffer. */
#define NIS_GUIDE_HEADER_SIZE 512
/* In words, for each input pixel and each output pixel. */
#define NIS_WORK_PLANES 17
#define NIS_IRRADIANCE_WORDS 6
#define NIS_COLOUR_WORDS 2

/* A work group of invocations makes a block of output from a tile of input. */
#define NIS_SPEC_GROUP_WIDTH 0
#define NIS_SPEC_GROUP_HEIGHT 1
#define NIS_SPEC_BLOCK_WIDTH 2
#define NIS_SPEC_BLOCK_HEIGHT 3
#define NIS_SPEC_TILE_WIDTH 4
#define NIS_SPEC_TILE_HEIGHT 5
#define NIS_SPEC_FOLD 6
#define NIS_SPEC_IS_LINEAR 7
#define NIS_SPEC_RESAMPLES 8
#define NIS_SPEC_SHOWS_MOTION 9
#define NIS_SPEC_OUTPUT_PACKING 10
/* And one more for each further input or reference. */
#define NIS_SPEC_INPUT_PACKING 11
#define NIS_SPEC_ALPHA_PACKING 15
#define NIS_SPEC_GROUPS 16
#define NIS_SPEC_LAYERS 17
#define NIS_SPEC_TAPS 18
#define NIS_SPEC_LEVEL 19
#define NIS_SPEC_COLOUR_WORDS 20
/* The shader serves a temporal network. */
#define NIS_SPEC_IS_TEMPORAL 21
/* And one more for each further tap. */
#define NIS_SPEC_PLAIN_TAPS 22
#define NIS_N_SPECS 28

/* A packing is a NisGroup as one number. These are the first bits of its
 * fields, and each field ends where the next starts. */
/* Two bits for each channel: its part of the texel, or its loose sample. */
#define NIS_PACKING_POSITIONS 0
#define NIS_PACKING_CHANNELS 8
#define NIS_PACKING_HAS_ALPHA 11
/* The loose samples in a pixel, or 0 if it is a texel. */
#define NIS_PACKING_LOOSE 12
#define NIS_PACKING_DEPTH 15
#define NIS_PACKING_SHIFT 20
#define NIS_PACKING_TEXEL_DEPTH 24

#endif
