/* SPDX-License-Identifier: MIT */

/* The numbers of a renderer's guides, and of the choices that come with them.
 * The shaders include this file too, so it holds nothing but macros. */

#ifndef NIS_GUIDE_CONSTANTS_H
#define NIS_GUIDE_CONSTANTS_H

#define NIS_GUIDE_RADIANCE 0
#define NIS_GUIDE_MOTION 1
#define NIS_GUIDE_DEPTH 2
#define NIS_GUIDE_NORMALS 3
#define NIS_GUIDE_ROUGHNESS 4
#define NIS_GUIDE_DIFFUSE_ALBEDO 5
#define NIS_GUIDE_SPECULAR_ALBEDO 6
#define NIS_GUIDE_SPECULAR_MOTION 7
#define NIS_GUIDE_OVERLAY 8
#define NIS_GUIDE_REACTIVE 9
#define NIS_GUIDE_HIT_DISTANCE 10
#define NIS_N_GUIDES 11

#define NIS_DEPTH_LINEAR 0
#define NIS_DEPTH_STANDARD 1
#define NIS_DEPTH_REVERSED 2

#define NIS_TONE_CURVE_CLIP 0
#define NIS_TONE_CURVE_REINHARD 1

#endif
