/* SPDX-License-Identifier: MIT */

/* Makes progressive frames of any scan. Fields that belong together are woven,
 * and those that do not go to FFmpeg's bwdif. */

#pragma once

#include "video/scan.h"

/* @first is the time of the track's first frame. Unless @is_forced, progressive
 * scenes in interlaced video are left as they are. */
Sink deinterlacer_new (Scan scan, gboolean is_forced, int64_t first, Sink sink);
/* Of the frames that it gives. */
AVRational deinterlacer_get_rate (Scan scan);
