/* SPDX-License-Identifier: MIT */

/* The result, until it is known to be good. Each of these reports what it fails
 * at, and does nothing for standard output. */

#pragma once

#include "job.h"

/* Sets the job's draft. It is removed even if this process is killed. */
gboolean draft_create (Job *job);

/* These two give it a lasting name. If they cannot, it keeps its own. */
gboolean draft_publish (Job *job);
/* For one that lacks something: the name says so. */
void draft_set_aside (Job *job);

/* Removes it, unless one of those was called. */
void draft_discard (Job *job);
