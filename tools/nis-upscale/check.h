/* SPDX-License-Identifier: MIT */

/* Whether the result holds all that it should. Each reports what it does not.
 */

#pragma once

#include "output/output.h"

/* Whether the input was read and decoded to its end. */
gboolean check_reading (const Output *output);
/* Reads the draft back, and compares it with what went into it. */
gboolean check_draft (const Output *output);
