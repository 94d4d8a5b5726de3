/* SPDX-License-Identifier: MIT */

/* Gives each job a process, so that no crash or hang in a codec can stop the
 * others, leave a draft behind, or outlast Ctrl-C. */

#pragma once

#include "job.h"

/* From here on, Ctrl-C only asks. Any other signal that would end the program
 * ends the job at once, and the program in supervisor_finish(). */
void supervisor_init (void);
void supervisor_finish (void);
/* In either process. */
gboolean supervisor_is_interrupted (void);
/* For the job, while it has made nothing yet. */
void supervisor_fail_if_interrupted (void);

/* Calls @work in a new process, and returns a STATUS. It is STATUS_INTERRUPTED
 * only if the draft is playable. */
int supervisor_run (int (*work) (const Job *job), const Job *job);
