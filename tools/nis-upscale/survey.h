/* SPDX-License-Identifier: MIT */

/* Reads every packet of a file, without decoding any, to learn what it holds.
 * GstDiscoverer would only repeat what the header claims. */

#pragma once

#include "media.h"

typedef enum {
  SURVEY_INPUT,
  /* Only until it knows whether there is a second frame. */
  SURVEY_START,
  /* Ctrl-C does not end it, as that would cost a finished result. */
  SURVEY_DRAFT,
} SurveyMode;

Media *survey (const char *path, SurveyMode mode);
