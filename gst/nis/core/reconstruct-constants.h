/* SPDX-License-Identifier: MIT */

/* The fixed numbers of the reconstruction, which docs/reconstruction.md
 * describes. The shaders include this file too, so it holds nothing but macros.
 */

#ifndef NIS_RECONSTRUCT_CONSTANTS_H
#define NIS_RECONSTRUCT_CONSTANTS_H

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
#define NIS_N_GUIDES 10

#define NIS_WIDEST_RENDER 8192

#define NIS_DEPTH_LINEAR 0
#define NIS_DEPTH_STANDARD 1
#define NIS_DEPTH_REVERSED 2

#define NIS_TONE_CURVE_CLIP 0
#define NIS_TONE_CURVE_REINHARD 1

/* What a guide's NaN or infinity is read as. The limits on each guide then make
 * it harmless. */
#define NIS_NO_NUMBER (-3e38f)
/* A linear depth from here on is the sky. */
#define NIS_SKY_DEPTH 1e9f
#define NIS_MOST_NEARNESS 1e6f
#define NIS_LONGEST_VECTOR 20000.0f
#define NIS_MOST_COLOUR 500.0f
#define NIS_MOST_SQUEEZED 0.998f
#define NIS_TINY 1e-12f

/* Histories hold short floats: five bits of exponent and eleven of fraction,
 * from 2^-31 to 2. Light is divided by this to fit. */
#define NIS_SHORT_RANGE 4096.0f
#define NIS_LEAST_SHORT 4.6566129e-10f
#define NIS_MOST_SHORT 1.999f
#define NIS_SHORT_BIAS 0x30000000u
#define NIS_SHORT_MASK 0x0ffff000u
#define NIS_STORED_MOTION_ONE 32.0f

/* Codes are looked up by the short float of this share of the light. */
#define NIS_N_SHORTS 65536
#define NIS_LOOKUP_SHARE (1.0f / 32)

/* The debug views. A guide's number shows that guide. */
#define NIS_SHOW_PICTURE 10
#define NIS_SHOW_SPLIT 11
#define NIS_SHOW_HISTORY 12
#define NIS_SHOW_JITTER 13
/* The view of the history is half way to white at this weight. */
#define NIS_SHOWN_WEIGHT 2.0f
/* A missing guide has stripes this wide. */
#define NIS_MISSING_STRIPE 8
/* The jitter is a dot in a square, of which this many fit the picture. */
#define NIS_JITTER_INSETS 4
#define NIS_JITTER_DOT 0.07f
#define NIS_JITTER_GROUND 0.05f

#define NIS_CHANGE_REACH 2
#define NIS_SMOOTHING_LEVELS 3
/* From one tap of a level to the next, and the sum of that up to the level. */
#define NIS_SMOOTHING_STEP(level) ((level) == 0 ? 1 : (level) == 1 ? 2 : 5)
#define NIS_SMOOTHING_REACH(level) ((level) == 0 ? 1 : (level) == 1 ? 3 : 8)

#define NIS_KEEP 0.98f
#define NIS_WIDEST_SPLAT 1.2f
#define NIS_MOST_CHANGE 100.0f
#define NIS_MOST_DOUBT 10.0f
#define NIS_MATT 0.5f
#define NIS_MIRROR 0.5f
#define NIS_PAST_REACTIVE 1.001f
#define NIS_DISTRUST_REACTIVE 10.0f
#define NIS_MOST_GAIN 2.0f
/* FITTED */
#define NIS_ALBEDO_FLOOR 0.041f
#define NIS_MOST_ALBEDO 4.0f
#define NIS_FIREFLY_RATIO 1.5f
#define NIS_FIREFLY_FLOOR 2.2f
#define NIS_DEPTH_SLACK 0.02f
#define NIS_SLOPE_SLACK 2.1f
#define NIS_STEEPEST 0.23f
#define NIS_RECALL_DEPTH_SLACK 0.022f
#define NIS_RECALL_SHARE 7.2f
#define NIS_FEW_SAMPLES 0.7f
#define NIS_CHANCE_CHANGE 0.25f
#define NIS_DRIFT 0.0016f
#define NIS_DRIFT_BY_SPEED 0.13f
#define NIS_DRIFT_BY_CHANGE 1.2f
#define NIS_DRIFT_BY_REFLECTION 0.43f
#define NIS_CATCH_UP 0.32f
#define NIS_TOLERANCE_0 39.0f
#define NIS_TOLERANCE_1 12.0f
#define NIS_TOLERANCE_2 15.0f
#define NIS_SMOOTH_NORMAL 2.0f
#define NIS_SMOOTH_ALBEDO 1.3f
#define NIS_SIDE_WEIGHT 0.75f
#define NIS_RELIGHTING 0.46f
#define NIS_RELIGHTING_FLOOR 0.13f
#define NIS_NEARER 1.12f
#define NIS_SWERVE_SLACK 0.021f
#define NIS_DISTRUST_SWERVE 4.3f
#define NIS_DISTRUST_SPEED 0.14f
#define NIS_DISTRUST_REFLECTION 0.72f
#define NIS_DISTRUST_CHANGE 0.95f
#define NIS_DISTRUST_CLAMP 8.0f
#define NIS_BOX_MARGIN 0.4f
#define NIS_STILL_MARGIN 0.8f
#define NIS_SPEED_KNEE 0.91f
#define NIS_SPLAT_RADIUS 1.7f
#define NIS_BROAD_WEIGHT 0.0077f
#define NIS_FETCH_SHARPNESS 0.72f
#define NIS_FETCH_SKEW 0.28f
#define NIS_KNEE 2.0f
#define NIS_FRESH_WEIGHT 2.5f
#define NIS_FRESH_FADE 16.0f
#define NIS_SWERVE_SHARE 0.035f
#define NIS_LEAST_CHANGE 0.0015f
#define NIS_DISTRUST_REPAINTING 15.0f
#define NIS_CHANCE_REPAINTING 0.5f
#define NIS_LEAST_REPAINTING 0.0002f
#define NIS_RECALL_NORMAL 1.2f
#define NIS_JITTER_SHARE 0.3f
#define NIS_CHANCE_RELIGHTING 1.0f
#define NIS_RELIGHTING_KNEE 0.1f
/* END */

#endif
