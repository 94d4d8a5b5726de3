/* SPDX-License-Identifier: MIT */

/* One job, and how to run it on a tier. */

#pragma once

#include "cpu/schedule.h"
#include "pattern.h"

typedef struct {
  NisJob job;
  NisScan scan;
  double sharpness, denoise, noise_level, repair;
  Pattern pattern;
} Trial;

/* Whole progressive pictures of noise, at the element's default sharpness. */
Trial trial_make_plain (const NisFormat *format, int width, int height,
    int out_width, int out_height);
/* Consecutive values of @index go through every format, pattern and kind of
 * ratio. All else is chance. */
Trial trial_make_random (int index, Random *random);

void trial_describe (const Trial *trial, char *text, size_t size);

/* These exit when memory runs out. */
NisSchedule *trial_schedule (const Trial *trial);
/* Every byte is @filler. */
NisScratch *scratch_new (const NisSchedule *schedule, uint8_t filler);

/* With a @shuffle, the slices are taken backwards from any one. A plan with
 * state is first given a frame that is @in, moved and with noise. */
void trial_run (const Trial *trial, const NisSchedule *schedule,
    const NisKernels *kernels, const Surface *in, const Surface *out,
    NisScratch *scratch, Random *shuffle);
