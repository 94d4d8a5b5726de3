/* SPDX-License-Identifier: MIT */

/* Writes a still image, with the colour profile and the Exif data of its
 * source. */

#pragma once

#include "job.h"
#include "media.h"

/* @picture is a JPEG, or for a PNG the pixels before they are turned upright.
 */
void still_write (const Job *job, const Media *media, GstSample *picture);
