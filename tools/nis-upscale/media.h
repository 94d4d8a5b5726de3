/* SPDX-License-Identifier: MIT */

/* What a file holds. */

#pragma once

#include <gst/video/video.h>

typedef enum {
  TRACK_VIDEO,
  TRACK_AUDIO,
  TRACK_SUBTITLES,
  TRACK_OTHER,
} TrackKind;

typedef struct {
  TrackKind kind;
  /* The end of its stream ID, which is the same in every reading. */
  char *id;
  /* The container's own. */
  guint number;
  GstCaps *caps;

  /* NULL if unknown. The language has three letters. */
  char *language, *title;
  gboolean is_default, is_forced;
  GstVideoOrientationMethod orientation;

  /* Of the packets that are played, in running time. */
  guint n_packets;
  GstClockTime start, end;
  /* Video: when each frame is shown, in order. */
  GArray *times;
  /* Its packets have only the times at which they are decoded, as in AVI. */
  gboolean lacks_pts;
  /* Subtitles: the GstBuffers. */
  GPtrArray *cues;
  gboolean is_webvtt;

  /* What became of it. The count is atomic. */
  guint n_decoded;
  gboolean has_coded_alpha;
} Track;

typedef struct {
  GstClockTime start, end;
  char *title;
} Chapter;

typedef struct {
  /* Of Track, in the container's order. */
  GPtrArray *tracks;
  /* Of Chapter. */
  GArray *chapters;
  GstTagList *tags;
  /* Each may be NULL. The date is as its author wrote it. */
  char *date;
  GDateTime *created;

  /* What the header says, or 0. */
  GstClockTime duration;
  /* Every byte that the header promises is there; or some are not. With
   * neither, the container does not tell. */
  gboolean is_whole, is_cut_short;
  gboolean is_matroska;
  /* Where an MP4 has its duration. */
  guint64 duration_offset, duration_size;

  /* Of a still image. Each may be NULL or 0. */
  GBytes *profile, *exif;
  int depth;
  gboolean is_animated;
} Media;

typedef struct {
  const char *gstreamer, *matroska;
} TagName;

/* The tags that tell of the work and not of one file of it. NULL ends them. */
extern const TagName media_tag_names[];

Media *media_new (void);
void media_free (Media *media);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (Media, media_free)

/* Takes @id. */
Track *media_add_track (Media *media, TrackKind kind, char *id);
void media_add_chapter (
    Media *media, GstClockTime start, GstClockTime end, const char *title);

/* NULL if there is none. */
Track *media_find_number (const Media *media, guint number);
Track *media_find_kind (const Media *media, TrackKind kind);

char *media_get_tag (const Media *media, const char *name);

GstClockTime media_get_end (const Media *media);

/* Such as "audio track 2 (eng)". */
char *track_describe (const Track *track, const Media *media);
/* The usual time from one frame to the next, and whether all are near that. */
GstClockTime track_get_interval (const Track *track, gboolean *is_steady);
