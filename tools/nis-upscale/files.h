/* SPDX-License-Identifier: MIT */

/* Keeps the user's files safe. The result is written to a draft beside the
 * output, and takes the output's name only once it is playable. */

#pragma once

#include "options.h"

/* Whether the input can be read and the output may be written. */
gboolean files_check (const Options *options, GError **error);

/* Returns the path of a new, empty file. */
char *files_create_draft (const Options *options, GError **error);

/* On failure the draft stays, and @error says where. */
gboolean files_publish_draft (
    const Options *options, const char *draft, GError **error);
