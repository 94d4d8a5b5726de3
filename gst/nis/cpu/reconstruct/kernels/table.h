/* SPDX-License-Identifier: MIT */

/* The kernels of the reconstruction. A thread sweeps a part of the frame down
 * through the stages, with a few rows of floats between each and the next. */

#pragma once

#include "core/picture/guides.h"
#include "core/reconstruct/constants.h"
#include "cpu/kernels/tier.h"
#include "cpu/kernels/tile.h"

/* Floats on each side of a row: a vector, and the widest filter's reach. */
#define NIS_SWEEP_MARGIN 32
/* Floats from one plane to the next. As a constant, it saves the kernels a
 * register for each plane. It is an odd number of cache lines. */
#define NIS_PLANE_LENGTH \
  ((ptrdiff_t) NIS_WIDEST_RENDER + 2 * NIS_SWEEP_MARGIN + 16)
/* The nearness outside the picture, which no surface is like. */
#define NIS_OUTSIDE (-1e12f)

/* A row of a ring has these planes, one after another. A colour has three, and
 * a motion two. Nearness is the reciprocal of depth, and 0 in the sky. Light is
 * colour over albedo, and shade is the root of the albedo's luma. */
enum {
  NIS_NEARNESS,
  NIS_NORMAL,
  NIS_SHADE = NIS_NORMAL + 3,
  NIS_SLOPE,
  NIS_ALBEDO,
  NIS_FOLLOWED = NIS_ALBEDO + 3,
  NIS_DISTRUST = NIS_FOLLOWED + 2,
  NIS_EARLIER_LUMA,
  NIS_SURFACE_PLANES,
};
enum {
  NIS_SAMPLE,
  NIS_SAMPLE_LUMA = NIS_SAMPLE + 3,
  NIS_IS_VALID,
  NIS_MOTION,
  NIS_GLOSS = NIS_MOTION + 2,
  NIS_REACTIVE,
  NIS_SPARE,
  NIS_READ_PLANES = NIS_SPARE + 3,
};
/* A sample without its firefly, how its luma and its shade differ from the
 * history's, and that history. */
enum {
  NIS_TAMED,
  NIS_TAMED_LUMA = NIS_TAMED + 3,
  NIS_SURPRISE,
  NIS_REPAINTING,
  NIS_REMEMBERED,
  NIS_COUNT = NIS_REMEMBERED + 3,
  NIS_DRIFTING,
  NIS_WORTH,
  NIS_RECALLED_PLANES,
};
/* Over the pixels beside one that are on its surface. */
enum {
  NIS_SUM_COUNT,
  NIS_SUM_LUMA,
  NIS_SUM_SURPRISE,
  NIS_SUM_SURPRISE_SQUARED,
  NIS_SUM_REPAINTING,
  NIS_SUM_REPAINTING_SQUARED,
  NIS_SUMMED_PLANES,
};
enum {
  NIS_LIGHT,
  NIS_VARIANCE = NIS_LIGHT + 3,
  NIS_LIGHT_PLANES,
};
/* The colour, and what the picture's history is multiplied by and held to. */
enum {
  NIS_SQUEEZED,
  NIS_GAIN = NIS_SQUEEZED + 3,
  NIS_LOW,
  NIS_HIGH = NIS_LOW + 3,
  NIS_SHADED_PLANES = NIS_HIGH + 3,
};

#define NIS_MAX_RING_ROWS 32

/* Narrow rows lie side by side in the same planes. */
typedef struct {
  float *rows[NIS_MAX_RING_ROWS];
  int n_rows;
} NisRing;

/* The planes of the two histories, as shaders/reconstruct/planes.glsl has
 * them. Two pixels all round repeat the edge. */
enum {
  NIS_KEPT_RED_GREEN,
  /* With the count, or the weight. */
  NIS_KEPT_BLUE,
  NIS_KEPT_PICTURE_PLANES,
  NIS_KEPT_SHADE_AND_NEARNESS = NIS_KEPT_PICTURE_PLANES,
  NIS_KEPT_LUMA_AND_NORMAL,
  NIS_KEPT_MOTION,
  NIS_KEPT_LIGHT_PLANES,
};
#define NIS_KEPT_BORDER 2

typedef struct {
  uint32_t *origin;
  /* In words. A row has each plane in turn. */
  ptrdiff_t plane_length, stride;
  int width, height;
} NisKept;

/* For each output column: the input on its left, and the weights of that and
 * the next. */
enum {
  NIS_FIRST_TAP,
  NIS_NEAREST_TAP,
  NIS_FRACTION,
  NIS_SPLAT_WEIGHTS,
  NIS_COLUMN_PLANES = NIS_SPLAT_WEIGHTS + 2,
};

/* For each output of a row, between the loops that make it: where it was, and
 * then what was there. The inputs, which are no more, use them before that. */
enum {
  NIS_TRACK_KEY,
  NIS_TRACK_INSIDE,
  NIS_TRACK_ACROSS,
  NIS_TRACK_DOWN,
  NIS_TRACK_PLANES,
  NIS_FETCHED = 0,
  NIS_FETCHED_WEIGHT = 3,
};

typedef struct {
  const uint8_t *pixels;
  int pixel_bytes;
} NisComingRow;

typedef struct {
  const NisShot *shot;
  const NisGuide *guides;
  int width, height;
  NisKept past_light, light, past_picture, picture;
  /* The input rows whose history this sweep writes. */
  int first_own, end_own;
  /* The guides' next row, which the smoothing has the time to prefetch. */
  int n_coming;
  NisComingRow coming[NIS_N_GUIDES];

  NisRing surface, read, recalled, summed, shaded;
  NisRing smoothed[NIS_SMOOTHING_LEVELS + 1];
  /* A row for any ring, outside the picture. */
  float *outside;
  /* For each vector of outputs in turn, a vector of each plane. */
  float *columns, *tracks;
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

  /* Each makes its stage's row @y. The first needs the colour in the samples,
   * and the last counts output rows. */
  void (*describe) (const NisSweep *sweep, int y);
  void (*recall) (const NisSweep *sweep, int y);
  void (*sum_across) (const NisSweep *sweep, int y);
  void (*blend) (const NisSweep *sweep, int y);
  void (*smooth) (const NisSweep *sweep, int y, int level);
  void (*shade) (const NisSweep *sweep, int y);
  void (*bound) (const NisSweep *sweep, int y);
  void (*place_columns) (const NisSweep *sweep);
  void (*accumulate) (const NisSweep *sweep, int y);

  /* The picture's linear colour. */
  void (*develop) (NisFloatRow *row, const NisKept *picture, int x, int y,
      int count, float sharpening);
  /* Bilinear: @count outputs from @x on, @down the way between two rows that
   * start with input @first. */
  void (*stretch) (NisFloatRow *row, const NisFloatRow ends[2], int first,
      float down, NisSampleAxis axis, int x, int count);
  /* The @overlay is premultiplied. */
  void (*lay_over) (
      NisFloatRow *row, const NisFloatRow *overlay, float exposure, int count);
  /* Through the tone curve and the @primaries, unless NULL, to @codes. */
  void (*encode) (uint8_t *pixels, const NisFloatRow *row, int count,
      const NisGroup *group, const float *primaries, int tone_curve,
      const uint16_t *codes);
} NisReconstructKernels;

NIS_DECLARE_TIERED (nis_accumulate_init, NisReconstructKernels);
NIS_DECLARE_TIERED (nis_describe_init, NisReconstructKernels);
NIS_DECLARE_TIERED (nis_develop_init, NisReconstructKernels);
NIS_DECLARE_TIERED (nis_light_init, NisReconstructKernels);
NIS_DECLARE_TIERED (nis_recall_init, NisReconstructKernels);
