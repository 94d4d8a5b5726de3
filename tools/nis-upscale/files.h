/* SPDX-License-Identifier: MIT */

/* Keeps the user's files safe. */

#pragma once

#include "job.h"

/* Whether the input can be read and the output may be written; it reports why
 * not. @written lists the outputs so far, which are no more to be replaced than
 * an input is. */
gboolean files_check (const Job *job, GStrv written);
