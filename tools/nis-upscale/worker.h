/* SPDX-License-Identifier: MIT */

/* What the process of one file does. */

#pragma once

#include "job.h"

/* Writes the draft and checks it. Returns a STATUS. */
int worker_run (const Job *job);
