/* SPDX-License-Identifier: MIT */

/* The fixed numbers of the reconstruction, which docs/reconstruction.md
 * describes. The shaders include this file too, so it holds nothing but macros.
 */

#ifndef NIS_RECONSTRUCT_CONSTANTS_H
#define NIS_RECONSTRUCT_CONSTANTS_H

#include "core/picture/guide-constants.h"

#define NIS_MAX_RENDER_WIDTH 8192

/* What a guide's NaN or infinity is read as. The limits on each guide then make
 * it harmless. */
#define NIS_INVALID (-3e38f)
/* A linear depth from here on is the sky. */
#define NIS_SKY_DEPTH 1e9f
/* Limits that keep every product finite. */
#define NIS_MAX_INVERSE_DEPTH 1e6f
#define NIS_MAX_VECTOR 20000.0f
#define NIS_MAX_COLOUR 500.0f
#define NIS_MAX_TONEMAPPED 0.998f
#define NIS_TINY 1e-12f

/* The histories hold UF16, an unsigned 16-bit float with five bits of exponent
 * and eleven of fraction, from 2^-31 to 2. Irradiance is divided by the range
 * to fit. */
#define NIS_UF16_RANGE 4096.0f
#define NIS_UF16_MIN 4.6566129e-10f
#define NIS_UF16_MAX 1.999f
#define NIS_UF16_BIAS 0x30000000u
#define NIS_UF16_MASK 0x0ffff000u
/* A rise in exposure takes the history's irradiance no further than it could be
 * stored. That also keeps its difference from a sample within a half float. */
#define NIS_MAX_IRRADIANCE (NIS_UF16_MAX * NIS_UF16_RANGE)
/* A motion vector is stored in these parts of a pixel. */
#define NIS_STORED_MOTION_ONE 32.0f

/* An output code is looked up by the UF16 of this share of the linear
 * colour. */
#define NIS_UF16_VALUES 65536
#define NIS_LOOKUP_SHARE (1.0f / 32)

/* The debug views. A guide's number shows that guide. */
#define NIS_SHOW_PICTURE 16
#define NIS_SHOW_SPLIT 17
#define NIS_SHOW_HISTORY 18
#define NIS_SHOW_JITTER 19
/* The view of the history is half way to white at this weight. */
#define NIS_SHOWN_WEIGHT 2.0f
/* A missing guide has stripes this wide. */
#define NIS_MISSING_STRIPE 8
/* The jitter is a dot in a square, of which this many fit the picture. */
#define NIS_JITTER_INSETS 4
#define NIS_JITTER_DOT 0.07f
#define NIS_JITTER_GROUND 0.05f

/* Demodulation divides by the albedo plus this floor, as even a black surface
 * has some colour. A lamp's albedo may be above 1. */
#define NIS_ALBEDO_FLOOR 0.045f
#define NIS_MAX_ALBEDO 4.0f

/* Gloss is the share of the albedo that is specular, and falls to 0 at the
 * first of these roughnesses. Where gloss exceeds the second, the specular
 * motion is used. */
#define NIS_MATT 0.5f
#define NIS_MIRROR 0.5f
/* A point that was behind the camera is taken to have been this near, as a
 * share of its depth. */
#define NIS_MIN_DEPTH_RATIO 0.001f

/* A sample is clamped to this many times the brightest around it, plus the
 * floor. */
#define NIS_FIREFLY_RATIO 2.2f
#define NIS_FIREFLY_FLOOR 0.8f
/* The history's peak counts among them, with this gain. It is the brightest
 * sample that a pixel has had, less this decay for each frame since. So a
 * highlight that comes back is no firefly. */
#define NIS_PEAK_GAIN 4.0f
#define NIS_PEAK_DECAY 0.8f

/* On a mirror, what is brighter than this is a lamp. That has no noise and
 * would leave a long trail, so it goes past the denoiser as a highlight. */
#define NIS_HIGHLIGHT_LEVEL 3.3f

/* Factors at full gloss. A reflection changes where no vector tells of it, and
 * its guides are less sure. They are for a change of lighting in the denoiser
 * and in TAA, the variance, a change of albedo, and the clamp's margin. A wider
 * margin scores better, but leaves trails. */
#define NIS_GLOSSY_DRIFT 2.5f
#define NIS_GLOSSY_REJECTION 6.0f
#define NIS_GLOSSY_VARIANCE 0.4f
#define NIS_GLOSSY_ALBEDO_CHANGE 0.1f
#define NIS_GLOSSY_MARGIN 4.0f

/* How far two samples of one surface may differ, as shares of the inverse
 * depth: always, for each step along the depth's slope, and from frame to
 * frame. The slope is limited to the last. */
#define NIS_DEPTH_TOLERANCE 0.014f
#define NIS_SLOPE_TOLERANCE 1.9f
#define NIS_REPROJECT_DEPTH_TOLERANCE 0.027f
#define NIS_MAX_DEPTH_SLOPE 0.21f

/* Reprojection of the irradiance: the cost of a difference in the normals, the
 * most by which the valid taps are scaled up to stand for all four, and the
 * share of the jitter that is compensated. */
#define NIS_REPROJECT_NORMAL_COST 1.2f
#define NIS_REPROJECT_MAX_GAIN 2.6f
#define NIS_JITTER_SHARE 0.22f

/* The speed factor is 1/2 at this many pixels a frame. */
#define NIS_SPEED_KNEE 0.81f

/* A change of lighting is measured as the squared mean residual within this
 * reach, over its variance. The variance is raised where the samples are few,
 * and has a floor relative to the squared luma. */
#define NIS_CHANGE_REACH 2
#define NIS_FEW_SAMPLES 0.55f
#define NIS_MIN_CHANGE 0.005f
#define NIS_CHANCE_CHANGE 0.063f
#define NIS_MAX_CHANGE 100.0f

/* Process noise: what a frame adds to the variance of the irradiance history,
 * relative to that of one sample. A full reactive mask adds nearly infinity. */
#define NIS_DRIFT 0.0042f
#define NIS_DRIFT_BY_SPEED 0.19f
#define NIS_DRIFT_BY_CHANGE 0.84f
#define NIS_DRIFT_BY_REFLECTION 0.091f
#define NIS_REACTIVE_LIMIT 1.001f
#define NIS_MAX_VARIANCE_RATIO 10.0f

/* The share of a change of lighting that is applied to that history at once,
 * and a limit on that gain. */
#define NIS_CATCH_UP 0.25f
#define NIS_MAX_GAIN 2.0f

/* The a-trous filter: the step between the taps of a level, the reach of all
 * levels up to it, and the squared difference that each tolerates, in
 * variances. Taps in the corners of the later levels would gain only 0.02
 * dB. */
#define NIS_ATROUS_LEVELS 3
#define NIS_ATROUS_HAS_CORNERS(level) ((level) == 0)
#define NIS_ATROUS_STEP(level) ((level) == 0 ? 1 : (level) == 1 ? 2 : 5)
#define NIS_ATROUS_REACH(level) ((level) == 0 ? 1 : (level) == 1 ? 3 : 8)
#define NIS_ATROUS_TOLERANCE_0 58.0f
#define NIS_ATROUS_TOLERANCE_1 12.0f
#define NIS_ATROUS_TOLERANCE_2 14.0f

/* Its edge-stopping costs for a difference in the normals and in the albedo,
 * and the weight of a tap at the side. */
#define NIS_ATROUS_NORMAL_COST 2.0f
#define NIS_ATROUS_ALBEDO_COST 1.4f
#define NIS_ATROUS_SIDE_WEIGHT 0.88f

/* TAA works on a colour c tonemapped to c / (c + this). */
#define NIS_TONEMAP_KNEE 2.6f

/* Motion is dilated from a neighbour that is this many times nearer. A vector
 * may differ from the last frame's by these pixels plus this share of its
 * length before that counts as a disocclusion. */
#define NIS_DILATION_RATIO 1.13f
#define NIS_DISOCCLUSION_FLOOR 0.03f
#define NIS_DISOCCLUSION_SHARE 0.039f

/* In each frame the weight of the colour history is multiplied by the feedback,
 * over 1 plus the rejection. The others are what each cause adds to the
 * rejection. */
#define NIS_TAA_FEEDBACK 0.98f
#define NIS_REJECT_DISOCCLUSION 4.7f
#define NIS_REJECT_SPEED 0.2f
#define NIS_REJECT_REFLECTION 0.4f
#define NIS_REJECT_CHANGE 0.27f
#define NIS_REJECT_CLAMP 8.2f
#define NIS_REJECT_HIGHLIGHT 1.5f
#define NIS_REJECT_PEAK 0.5f
#define NIS_REJECT_REACTIVE 10.0f
#define NIS_REJECT_ALBEDO_CHANGE 20.0f

/* A change of albedo is measured as the square of its mean, over its mean
 * square. */
#define NIS_CHANCE_ALBEDO_CHANGE 0.5f
#define NIS_MIN_ALBEDO_CHANGE 0.001f

/* Relighting scales the colour history by the change in irradiance. These are
 * its strength, a floor for the luma, the variances that chance explains, and
 * the squared rejection at which it is halved. */
#define NIS_RELIGHTING 0.48f
#define NIS_RELIGHTING_FLOOR 0.1f
#define NIS_CHANCE_RELIGHTING 5.8f
#define NIS_RELIGHTING_KNEE 0.0024f

/* The neighbourhood clamp's margin, as a share of the samples' range: always,
 * and more at rest. */
#define NIS_BOX_MARGIN 0.4f
#define NIS_STILL_MARGIN 0.8f

/* The cubic filter that reprojects the colour history. */
#define NIS_FETCH_SHARPNESS 0.72f
#define NIS_FETCH_SKEW 0.34f

/* A sample's reach in output pixels, and at most in input pixels. */
#define NIS_SPLAT_RADIUS 1.6f
#define NIS_MAX_SPLAT_RADIUS 1.2f

/* The weight of the bilinear estimate: the first always, and the second where
 * the history's weight is under the reciprocal of the third. */
#define NIS_BILINEAR_WEIGHT 0.0085f
#define NIS_FRESH_WEIGHT 2.3f
#define NIS_FRESH_FADE 15.0f

#endif
