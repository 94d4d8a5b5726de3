/* SPDX-License-Identifier: MIT */

/* The fixed numbers of the reconstruction, which docs/reconstruction.md
 * describes. The shaders include this file too, so it holds nothing but macros.
 */

#ifndef NIS_RECONSTRUCT_CONSTANTS_H
#define NIS_RECONSTRUCT_CONSTANTS_H

#include "core/picture/guide-constants.h"

#define NIS_WIDEST_RENDER 8192

/* What a guide's NaN or infinity is read as. The limits on each guide then make
 * it harmless. */
#define NIS_NO_NUMBER (-3e38f)
/* A linear depth from here on is the sky. */
#define NIS_SKY_DEPTH 1e9f
/* Limits that keep every product finite. */
#define NIS_MAX_NEARNESS 1e6f
#define NIS_LONGEST_VECTOR 20000.0f
#define NIS_MAX_COLOUR 500.0f
#define NIS_MAX_SQUEEZED 0.998f
#define NIS_TINY 1e-12f

/* Histories hold short floats: five bits of exponent and eleven of fraction,
 * from 2^-31 to 2. Light is divided by this to fit. */
#define NIS_SHORT_RANGE 4096.0f
#define NIS_MIN_SHORT 4.6566129e-10f
#define NIS_MAX_SHORT 1.999f
#define NIS_SHORT_BIAS 0x30000000u
#define NIS_SHORT_MASK 0x0ffff000u
/* A motion is kept in these parts of a pixel. */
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

/* What is left of the colour where the albedo is black is still light. A lamp's
 * albedo may be above 1. */
#define NIS_ALBEDO_FLOOR 0.045f
#define NIS_MAX_ALBEDO 4.0f

/* Gloss is the share of the albedo that is specular, and falls to 0 at this
 * roughness. Above the second, the specular motion is followed. */
#define NIS_MATT 0.5f
#define NIS_MIRROR 0.5f

/* A sample may be this many times as bright as those around, plus this. */
#define NIS_FIREFLY_RATIO 2.2f
#define NIS_FIREFLY_FLOOR 1.6f

/* Shares of its nearness by which one surface may differ: always, for each step
 * along its slope, and from frame to frame. And the most slope. */
#define NIS_DEPTH_SLACK 0.014f
#define NIS_SLOPE_SLACK 1.9f
#define NIS_RECALL_DEPTH_SLACK 0.027f
#define NIS_STEEPEST 0.21f

/* Finding the light's history: the cost of a turned normal, how far a part of
 * the taps may stand for all, and the share of the jitter that is followed. */
#define NIS_RECALL_NORMAL 1.2f
#define NIS_RECALL_SHARE 2.6f
#define NIS_JITTER_SHARE 0.22f

/* Haste is 1/2 at this many pixels a frame. */
#define NIS_SPEED_KNEE 0.81f

/* The change is the squared mean surprise within this reach, over its variance.
 * That is raised where samples are few, and has a floor in shares of the
 * squared luma. */
#define NIS_CHANGE_REACH 2
#define NIS_FEW_SAMPLES 0.55f
#define NIS_MIN_CHANGE 0.005f
#define NIS_CHANCE_CHANGE 0.063f
#define NIS_MAX_CHANGE 100.0f

/* What a frame adds to the variance of the light's history, in shares of a
 * sample's. A full reactive mask adds all but infinity. */
#define NIS_DRIFT 0.0042f
#define NIS_DRIFT_BY_SPEED 0.19f
#define NIS_DRIFT_BY_CHANGE 0.84f
#define NIS_DRIFT_BY_REFLECTION 0.091f
#define NIS_PAST_REACTIVE 1.001f
#define NIS_MAX_DOUBT 10.0f

/* The share of a change by which that history is moved at once. */
#define NIS_CATCH_UP 0.25f
#define NIS_MAX_GAIN 2.0f

/* The smoothing: from one tap of a level to the next, the sum of that up to the
 * level, and the squared difference that it tolerates, in variances. Its
 * later levels would gain only 0.02 dB from taps in the corners. */
#define NIS_SMOOTHING_LEVELS 3
#define NIS_SMOOTHING_HAS_CORNERS(level) ((level) == 0)
#define NIS_SMOOTHING_STEP(level) ((level) == 0 ? 1 : (level) == 1 ? 2 : 5)
#define NIS_SMOOTHING_REACH(level) ((level) == 0 ? 1 : (level) == 1 ? 3 : 8)
#define NIS_TOLERANCE_0 58.0f
#define NIS_TOLERANCE_1 12.0f
#define NIS_TOLERANCE_2 14.0f

/* The costs of a turned normal and of another shade, and a side's weight. */
#define NIS_SMOOTH_NORMAL 2.0f
#define NIS_SMOOTH_ALBEDO 1.4f
#define NIS_SIDE_WEIGHT 0.88f

/* The picture's history has a colour c as c / (c + this). */
#define NIS_KNEE 2.6f

/* A neighbour's motion is followed if it is this much nearer. An earlier motion
 * may differ by these pixels and this share before it is a swerve. */
#define NIS_NEARER 1.13f
#define NIS_SWERVE_SLACK 0.03f
#define NIS_SWERVE_SHARE 0.039f

/* That history's weight is multiplied by the first, over 1 plus the distrust.
 * The others are what each cause adds to that. */
#define NIS_KEEP 0.98f
#define NIS_DISTRUST_SWERVE 4.7f
#define NIS_DISTRUST_SPEED 0.2f
#define NIS_DISTRUST_REFLECTION 0.78f
#define NIS_DISTRUST_CHANGE 0.27f
#define NIS_DISTRUST_CLAMP 8.2f
#define NIS_DISTRUST_REACTIVE 10.0f
#define NIS_DISTRUST_REPAINTING 20.0f

/* The repainting is the squared mean change of shade, over its mean square. */
#define NIS_CHANCE_REPAINTING 0.5f
#define NIS_MIN_REPAINTING 0.001f

/* Relighting: its share, a floor for the luma, the variances that are chance,
 * and the squared distrust at which it is halved. */
#define NIS_RELIGHTING 0.48f
#define NIS_RELIGHTING_FLOOR 0.1f
#define NIS_CHANCE_RELIGHTING 5.8f
#define NIS_RELIGHTING_KNEE 0.0024f

/* How far beyond the samples' range the history may be, in shares of it:
 * always, and more at rest. */
#define NIS_BOX_MARGIN 0.4f
#define NIS_STILL_MARGIN 0.8f

/* The cubic that moves it. */
#define NIS_FETCH_SHARPNESS 0.72f
#define NIS_FETCH_SKEW 0.34f

/* A sample's reach in output pixels, and at most in input pixels. */
#define NIS_SPLAT_RADIUS 1.6f
#define NIS_WIDEST_SPLAT 1.2f

/* The bilinear estimate's weight: always, and more where the history's is under
 * the reciprocal of the last. */
#define NIS_BROAD_WEIGHT 0.0085f
#define NIS_FRESH_WEIGHT 2.3f
#define NIS_FRESH_FADE 15.0f

#endif
