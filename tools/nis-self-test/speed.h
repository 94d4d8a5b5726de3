/* SPDX-License-Identifier: MIT */

/* The table of frames a second. */

#pragma once

#include <glib.h>

/* Doubles @width by @height with each method. @device is the properties that
 * choose it. Returns how many methods failed. */
int speed_print_table (const char *device, int width, int height);
