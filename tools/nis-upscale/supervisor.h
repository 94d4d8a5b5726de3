/* SPDX-License-Identifier: MIT */

/* Gives each job a process, so that no crash or hang in a codec can stop the
 * others, leave a draft behind, or outlast Ctrl-C. */

#pragma once

#include "job.h"

/* From here on, Ctrl-C only asks. */
void supervisor_init (void);
/* In either process. */
gboolean supervisor_is_interrupted (void);

/* Calls @work in a new process, and returns a STATUS. It is STATUS_INTERRUPTED
 * only if the draft is playable. */
int supervisor_run (int (*work) (const Job *job), const Job *job);
