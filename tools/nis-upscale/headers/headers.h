/* SPDX-License-Identifier: MIT */

/* What GStreamer's demuxers do not tell of a file, and what its muxers leave
 * out or get wrong. A reader leaves a file of another kind alone. */

#pragma once

#include "media.h"

/* Before there are any tracks: the file as a whole. */
void mp4_read_file (Media *media, int fd);
void matroska_read_file (Media *media, int fd);
void avi_read_file (Media *media, int fd);
void still_read_file (Media *media, int fd);

/* Once the tracks are known. */
void mp4_read_tracks (Media *media, int fd);
void matroska_read_tracks (Media *media, int fd);

/* For a file that a muxer has finished. @tracks are those of @media that it
 * has, in its order. */
void mp4_amend (int fd, const Media *media, const GPtrArray *tracks);
void matroska_amend (
    int fd, const Media *media, const GPtrArray *tracks, gboolean as_webm);

/* The bytes that matroska_amend() needs the muxer to leave in the header. */
gsize matroska_count_room (const Media *media);

/* For a track that has_coded_alpha: makes one packet for the muxer of a frame's
 * two, which matroska_amend() takes apart again. Takes both. */
GstBuffer *matroska_join_alpha (GstBuffer *colour, GstBuffer *alpha);

/* The Exif orientation, and a copy of @exif that says upright. */
GstVideoOrientationMethod exif_get_orientation (GBytes *exif);
GBytes *exif_make_upright (GBytes *exif);
