/* SPDX-License-Identifier: MIT */

/* The kernels of the reconstruction. A sweep takes a part of the frame from top
 * to bottom through all the stages, with a ring buffer of a few rows of floats
 * between each stage and the next. */

#pragma once

#include "core/reconstruct/reconstructor.h"
#include "cpu/kernels/tier.h"
#include "cpu/kernels/tile.h"

/* Floats on each side of a row: a vector, and the widest filter's reach. */
#define NIS_SWEEP_MARGIN 32
/* Floats from one plane to the next. As a constant, it saves the kernels a
 * register for each plane. It is an odd number of cache lines. */
#define NIS_PLANE_LENGTH \
  ((ptrdiff_t) NIS_MAX_RENDER_WIDTH + 2 * NIS_SWEEP_MARGIN + 16)
/* The inverse depth outside the picture, which matches no surface. */
#define NIS_OUTSIDE (-1e12f)

/* Each enum lists the planes in a row of one ring. A colour has three planes,
 * and a motion two. Inverse depth is 0 in the sky, irradiance is colour over
 * albedo, and NIS_ALBEDO_LUMA holds the square root of the albedo's luma. */
enum {
  NIS_INVERSE_DEPTH,
  NIS_NORMAL,
  NIS_ALBEDO_LUMA = NIS_NORMAL + 3,
  NIS_DEPTH_SLOPE,
  NIS_ALBEDO,
  NIS_DILATED_MOTION = NIS_ALBEDO + 3,
  NIS_REJECTION = NIS_DILATED_MOTION + 2,
  NIS_PREVIOUS_LUMA,
  NIS_GLOSS,
  NIS_PEAK,
  NIS_HIGHLIGHT,
  NIS_GBUFFER_PLANES = NIS_HIGHLIGHT + 3,
};
enum {
  NIS_SAMPLE,
  NIS_SAMPLE_LUMA = NIS_SAMPLE + 3,
  NIS_IS_VALID,
  NIS_MOTION,
  /* The gloss, as far as the motion does not follow the reflection. */
  NIS_SLIP = NIS_MOTION + 2,
  NIS_REACTIVE,
  NIS_SPARE,
  NIS_SAMPLE_PLANES = NIS_SPARE + 3,
};
/* The sample after firefly clamping, how its luma and its albedo differ from
 * the history's, and the reprojected history. */
enum {
  NIS_CLAMPED,
  NIS_CLAMPED_LUMA = NIS_CLAMPED + 3,
  NIS_RESIDUAL,
  NIS_ALBEDO_CHANGE,
  NIS_REPROJECTED,
  NIS_HISTORY_LENGTH = NIS_REPROJECTED + 3,
  NIS_PROCESS_NOISE,
  NIS_SAMPLE_WEIGHT,
  NIS_REPROJECTED_PLANES,
};
/* Weighted sums over the pixels beside one that lie on its surface. */
enum {
  NIS_SUM_COUNT,
  NIS_SUM_LUMA,
  NIS_SUM_RESIDUAL,
  NIS_SUM_RESIDUAL_SQUARED,
  NIS_SUM_ALBEDO_CHANGE,
  NIS_SUM_ALBEDO_CHANGE_SQUARED,
  NIS_MOMENT_PLANES,
};
enum {
  NIS_IRRADIANCE,
  NIS_VARIANCE = NIS_IRRADIANCE + 3,
  NIS_IRRADIANCE_PLANES,
};
/* The remodulated colour, and the relighting gain and clamp box for the colour
 * history. */
enum {
  NIS_TONEMAPPED,
  NIS_GAIN = NIS_TONEMAPPED + 3,
  NIS_LOW,
  NIS_HIGH = NIS_LOW + 3,
  NIS_REMODULATED_PLANES = NIS_HIGH + 3,
};

#define NIS_MAX_RING_ROWS 32

/* Narrow rows lie side by side in the same planes. */
typedef struct {
  float *rows[NIS_MAX_RING_ROWS];
  int n_rows;
} NisRing;

/* The planes of the colour history and of the irradiance history, as
 * shaders/reconstruct/planes.glsl has them. A border of two pixels repeats the
 * edge. */
enum {
  NIS_HISTORY_RED_GREEN,
  /* With the weight of the colour, or the history length of the irradiance. */
  NIS_HISTORY_BLUE,
  NIS_COLOUR_HISTORY_PLANES,
  NIS_HISTORY_ALBEDO_AND_DEPTH = NIS_COLOUR_HISTORY_PLANES,
  NIS_HISTORY_LUMA_AND_NORMAL,
  NIS_HISTORY_PEAK,
  NIS_HISTORY_MOTION,
  NIS_IRRADIANCE_HISTORY_PLANES,
};
#define NIS_HISTORY_BORDER 2

typedef struct {
  uint32_t *origin;
  /* In words. A row has each plane in turn. */
  ptrdiff_t plane_length, stride;
  int width, height;
} NisHistoryBuffer;

/* For each output column: the input on its left, and the weights of that and
 * the next. */
enum {
  NIS_FIRST_TAP,
  NIS_NEAREST_TAP,
  NIS_FRACTION,
  NIS_SPLAT_WEIGHTS,
  NIS_COLUMN_PLANES = NIS_SPLAT_WEIGHTS + 2,
};

/* For each pixel of a row, between two loops: its footprint in the previous
 * frame, and then what was fetched from there. Reprojection and TAA both use
 * these planes, and the input is never wider than the output. */
enum {
  NIS_FOOTPRINT_KEY,
  NIS_FOOTPRINT_INSIDE,
  NIS_FOOTPRINT_ACROSS,
  NIS_FOOTPRINT_DOWN,
  NIS_FOOTPRINT_PLANES,
  NIS_FETCHED = 0,
  NIS_FETCHED_WEIGHT = 3,
};

typedef struct {
  const uint8_t *pixels;
  int pixel_bytes;
} NisGuideRow;

typedef struct {
  const NisReconstructParams *params;
  const NisGuide *guides;
  int width, height;
  NisHistoryBuffer previous_irradiance, irradiance, previous_colour,
      colour_history;
  /* The input rows whose history this sweep writes. */
  int first_own, end_own;
  /* The guides' next row, which the a-trous filter has the time to prefetch. */
  int n_next_rows;
  NisGuideRow next_rows[NIS_N_GUIDES];

  NisRing gbuffer, samples, reprojected, moments, remodulated;
  NisRing filtered[NIS_ATROUS_LEVELS + 1];
  /* A row for any ring, outside the picture. */
  float *outside;
  /* For each vector of outputs in turn, a vector of each plane. */
  float *columns, *footprints;
} NisSweep;

static inline float *
nis_sweep_row (const NisSweep *sweep, const NisRing *ring, int y)
{
  return y < 0 || y >= sweep->height ? sweep->outside
                                     : ring->rows[y % ring->n_rows];
}

/* From output i of a row or column to where it lies among the samples. */
typedef struct {
  float step, start;
} NisSampleAxis;

static inline NisSampleAxis
nis_sample_axis (int n_inputs, int n_outputs, float jitter)
{
  const float step = (float) n_inputs / (float) n_outputs;

  return (NisSampleAxis){ step, step / 2 - 0.5f - jitter };
}

typedef struct {
  /* @count pixels from @x, @y on, as planes @plane_length apart. */
  void (*read_guide) (float *planes, ptrdiff_t plane_length,
      const NisGuide *guide, int channels, int x, int y, int count);

  /* Each makes row @y of its stage. The first needs the colour to be in the
   * ring of samples, and the last counts rows of the output. */
  void (*load_gbuffer) (const NisSweep *sweep, int y);
  void (*reproject) (const NisSweep *sweep, int y);
  void (*sum_moments) (const NisSweep *sweep, int y);
  void (*accumulate) (const NisSweep *sweep, int y);
  void (*atrous) (const NisSweep *sweep, int y, int level);
  void (*remodulate) (const NisSweep *sweep, int y);
  void (*find_clamp_box) (const NisSweep *sweep, int y);
  void (*place_columns) (const NisSweep *sweep);
  void (*taa) (const NisSweep *sweep, int y);

  /* From the colour history to linear colour. */
  void (*resolve) (NisFloatRow *row, const NisHistoryBuffer *colour_history,
      int x, int y, int count, float sharpening);
  /* Bilinear: @count outputs from @x on, @down the way between two rows that
   * start with input @first. */
  void (*upsample) (NisFloatRow *row, const NisFloatRow ends[2], int first,
      float down, NisSampleAxis axis, int x, int count);
  /* The @overlay is premultiplied. */
  void (*composite) (
      NisFloatRow *row, const NisFloatRow *overlay, float exposure, int count);
  /* Through the tone curve, the @primaries, unless NULL, and the @gain, to
   * @codes. */
  void (*encode) (uint8_t *pixels, const NisFloatRow *row, int count,
      const NisGroup *group, const float *primaries, int tone_curve, float gain,
      const uint16_t *codes);
} NisReconstructKernels;

NIS_DECLARE_TIERED (nis_taa_init, NisReconstructKernels);
NIS_DECLARE_TIERED (nis_gbuffer_init, NisReconstructKernels);
NIS_DECLARE_TIERED (nis_resolve_init, NisReconstructKernels);
NIS_DECLARE_TIERED (nis_svgf_init, NisReconstructKernels);
NIS_DECLARE_TIERED (nis_reproject_init, NisReconstructKernels);
