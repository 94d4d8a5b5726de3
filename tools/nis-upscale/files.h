/* SPDX-License-Identifier: MIT */

/* Keeps the user's files safe. Each reports what it fails at. */

#pragma once

#include "job.h"

/* Whether the input can be read and the output may be written. @written lists
 * the outputs so far, which are no more to be replaced than an input is. */
gboolean files_check (const Job *job, GStrv written);

/* Returns the path of a new, empty file, or NULL. */
char *files_create_draft (const Job *job);

/* On failure the draft stays. */
gboolean files_publish_draft (const Job *job);
/* Keeps a draft that lacks something under a name that says so. */
void files_set_draft_aside (const Job *job);

/* A path at which the input can be read more than once, for as long as the
 * process lasts. A pipe is first copied beside the draft. */
char *files_open_input (const Job *job);
