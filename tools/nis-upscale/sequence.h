/* SPDX-License-Identifier: MIT */

/* Numbered pictures, whose names follow a pattern such as frames/%04d.png. */

#pragma once

#include <glib.h>

/* A file that really has such a name is no pattern. */
gboolean sequence_is_pattern (const char *path);
/* The name that has @number, without its folder. */
char *sequence_name (const char *pattern, guint64 number);
/* For FFmpeg, to which any other percent sign would be special too. */
char *sequence_escape (const char *pattern);

/* In order. It may be empty. */
GStrv sequence_list_existing (const char *pattern);
/* All the files of an input, which is just one unless @path is a pattern. A gap
 * is an error. @first may be NULL. */
GStrv sequence_list_input (const char *path, guint64 *first, GError **error);
