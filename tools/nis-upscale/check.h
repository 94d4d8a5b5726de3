/* SPDX-License-Identifier: MIT */

/* Compares what was written with what was read. */

#pragma once

#include "job.h"
#include "media.h"

/* Reads the draft back. Names all that it lacks of @kept, the tracks of @input
 * that its format can hold, and returns whether that is nothing. */
gboolean check_draft (
    const Job *job, const Media *input, const GPtrArray *kept);
