/* SPDX-License-Identifier: MIT */

/* The main() of every suite. Its one argument is the target: "vulkan" or
 * a variant of it, "cpu", or the name of a CPU tier. A target that this machine
 * lacks is reported as a skip. On Vulkan, a message from the validation layer
 * fails the test that caused it. */

#pragma once

#include <gst/check/gstcheck.h>

/* Each suite defines this. */
void suite_add_tests (TCase *tests);

const char *suite_target (void);
gboolean suite_is_on_vulkan (void);

/* For suite_add_tests(): ends the suite as skipped. */
G_GNUC_NORETURN void suite_skip (const char *reason);
void suite_need_element (const char *name);
void suite_need_program (const char *name);

typedef enum {
  LEAKS_OF_NOTHING,
  LEAKS_OF_CAPS,
  LEAKS_OF_ANYTHING,
} Leaks;

/* For suites with other people's elements that are known to leak. */
void suite_allow_leaks (Leaks leaks);

/* From the environment, for a longer run or another seed. */
int suite_get_number (const char *variable, int usual);

/* A GLogFunc for messages that a test provokes. */
void ignore_log (const char *domain, GLogLevelFlags level, const char *message,
    gpointer data);
