/* SPDX-License-Identifier: MIT */

/* The work on one file. */

#pragma once

#include "options.h"

typedef struct {
  const Options *options;
  const Format *format;
  const char *input, *output;
  /* Beside the output, which it becomes only once it is checked. */
  char *draft;
} Job;
