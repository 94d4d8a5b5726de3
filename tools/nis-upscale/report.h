/* SPDX-License-Identifier: MIT */

/* What the process of one file tells the user. As it has no other work, an
 * error simply ends it, from any thread, and what lasts as long as the file is
 * never freed. */

#pragma once

#include <glib.h>

/* How that process ends, and the program too. */
enum {
  STATUS_DONE = 0,
  STATUS_FAILED = 1,
  STATUS_USAGE = 2,
  /* The result lacks something that its format could hold. */
  STATUS_INCOMPLETE = 3,
  /* As a shell reports a command that Ctrl-C ended. */
  STATUS_INTERRUPTED = 130,
};

/* The messages that follow are about this file. It is borrowed. */
void report_set_subject (const char *path);

void report (const char *format, ...) G_GNUC_PRINTF (1, 2);
/* The same words are given only once. */
void report_warning (const char *format, ...) G_GNUC_PRINTF (1, 2);
G_GNUC_NORETURN void report_failure (const char *format, ...)
    G_GNUC_PRINTF (1, 2);
