/* SPDX-License-Identifier: MIT */

/* What a file holds besides its tracks: tags, chapters, covers and fonts. */

#pragma once

#include "output/output.h"

/* Whether it is a cover, a font, or data that no player shows as a track. */
gboolean details_include (const AVStream *stream);
/* After the tracks were added, and before the header is written. */
void details_add (Output *output);
/* After the header. */
void details_write_covers (Output *output);
/* Warns of the tags and flags that the format has not kept. */
void details_compare (const Output *output, const AVFormatContext *draft);
void details_compare_track (const Track *track, const AVStream *draft);
