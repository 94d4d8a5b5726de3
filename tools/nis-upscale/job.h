/* SPDX-License-Identifier: MIT */

/* The work on one file. */

#pragma once

#include "options.h"

typedef struct {
  const Options *options;
  const Format *format;
  const char *input, *output;
  /* The output is a pattern for numbered pictures. */
  gboolean is_numbered;
  /* Beside the output, which it becomes only once it is checked. It is a folder
   * for numbered pictures, and NULL for standard output. */
  char *draft;
} Job;
