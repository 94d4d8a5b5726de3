/* SPDX-License-Identifier: MIT */

/* qtdemux and qtmux know nothing of chapters, of a track's flags and name, or
 * of HDR10's data, and they round dates. */

#include <string.h>

#include "headers/boxes.h"
#include "headers/headers.h"

#define DAY "\251day"
#define TRACK_IS_ENABLED 1
/* The list of chapters counts in a byte, and in units of 100 ns. */
#define CHAPTER_UNIT 100
#define MAX_CHAPTERS 255
#define MAX_SAMPLE_RATE 768000

/* The box for a display has green, blue and red. */
static const int primaries[] = { 1, 2, 0 };

#define EACH_TRAK(trak, moov, i)                    \
  for (guint i = 0; i < (moov)->children->len; i++) \
    if (((trak) = (moov)->children->pdata[i])->id == BOX ("trak"))

static void
read_chapters (Media *media, const Node *list)
{
  gsize at = node_get_number (list, 0, 1) ? 8 : 4;

  for (guint64 left = node_get_number (list, at++, 1); left > 0; left--) {
    const gsize length = node_get_number (list, at + 8, 1);

    if (at + 9 + length > list->data->len)
      break;

    g_autofree char *title =
        g_strndup ((char *) list->data->data + at + 9, length);

    media_add_chapter (media, node_get_number (list, at, 8) * CHAPTER_UNIT,
        GST_CLOCK_TIME_NONE, title);
    at += 9 + length;
  }
}

void
mp4_read_file (Media *media, int fd)
{
  g_auto (Movie) movie = movie_read (fd);
  const Node *header = NODE_FIND (movie.moov, BOX ("mvhd"));
  const Node *user = NODE_FIND (movie.moov, BOX ("udta"));

  if (!header)
    return;

  const gsize size = box_time_size (header);
  const gint64 created = (gint64) node_get_number (header, 4, size);
  const guint64 scale = node_get_number (header, 4 + 2 * size, 4);

  media->is_cut_short = movie.is_cut_short;
  media->is_whole = !movie.is_cut_short && !movie.is_fragmented;
  if (scale > 0 && !movie.is_fragmented) {
    media->duration = gst_util_uint64_scale (
        node_get_number (header, 8 + 2 * size, size), GST_SECOND, scale);
    media->duration_offset = movie.header_offset + 8 + 2 * size;
    media->duration_size = size;
  }
  if (created > BOX_EPOCH)
    media->created = g_date_time_new_from_unix_utc (created - BOX_EPOCH);
  if (!(media->date = node_get_text (NODE_FIND (user, BOX ("meta"),
                                         BOX ("ilst"), BOX (DAY), BOX ("data")),
            8)))
    media->date = node_get_text (NODE_FIND (user, BOX (DAY)), 4);
  read_chapters (media, NODE_FIND (user, BOX ("chpl")));
}

/* QuickTime's way is a track of text that another refers to. */
static void
take_chapter_track (Media *media, Track *track)
{
  if (!track || track->kind == TRACK_AUDIO)
    return;
  if (track->cues->len > media->chapters->len) {
    g_array_set_size (media->chapters, 0);
    for (guint i = 0; i < track->cues->len; i++) {
      GstBuffer *cue = track->cues->pdata[i];
      g_autofree char *title = g_malloc0 (gst_buffer_get_size (cue) + 1);

      gst_buffer_extract (cue, 0, title, gst_buffer_get_size (cue));
      media_add_chapter (
          media, GST_BUFFER_PTS (cue), GST_CLOCK_TIME_NONE, title);
    }
  }
  g_ptr_array_remove (media->tracks, track);
}

static Node *
find_description (const Node *trak)
{
  const Node *all =
      NODE_FIND (trak, BOX ("mdia"), BOX ("minf"), BOX ("stbl"), BOX ("stsd"));

  return all && all->children->len > 0 ? all->children->pdata[0] : NULL;
}

static void
read_hdr (Track *track, const Node *description)
{
  const Node *mdcv = NODE_FIND (description, BOX ("mdcv")),
             *clli = NODE_FIND (description, BOX ("clli"));
  const GstVideoContentLightLevel light = { node_get_number (clli, 0, 2),
    node_get_number (clli, 2, 2) };
  GstVideoMasteringDisplayInfo display = { .max_display_mastering_luminance =
                                               node_get_number (mdcv, 16, 4),
    .min_display_mastering_luminance = node_get_number (mdcv, 20, 4) };

  for (gsize i = 0; i < 4; i++)
    *(i < 3 ? &display.display_primaries[primaries[i]] : &display.white_point) =
        (GstVideoMasteringDisplayInfoCoordinates){
          node_get_number (mdcv, 4 * i, 2), node_get_number (mdcv, 4 * i + 2, 2)
        };
  track->caps = gst_caps_make_writable (track->caps);
  if (mdcv)
    gst_video_mastering_display_info_add_to_caps (&display, track->caps);
  if (clli)
    gst_video_content_light_level_add_to_caps (&light, track->caps);
}

void
mp4_read_tracks (Media *media, int fd)
{
  g_auto (Movie) movie = movie_read (fd);
  const Node *trak;

  if (!movie.moov)
    return;
  EACH_TRAK (trak, movie.moov, i)
  {
    const Node *header = NODE_FIND (trak, BOX ("tkhd"));
    const Node *chapters = NODE_FIND (trak, BOX ("tref"), BOX ("chap"));
    Track *track = media_find_number (
        media, node_get_number (header, 4 + 2 * box_time_size (header), 4));

    if (track) {
      track->is_default =
          (node_get_number (header, 1, 3) & TRACK_IS_ENABLED) != 0;
      read_hdr (track, find_description (trak));
      g_free (track->title);
      track->title =
          node_get_text (NODE_FIND (trak, BOX ("udta"), BOX ("name")), 0);
    }
    for (gsize at = 0; chapters && at < chapters->data->len; at += 4)
      take_chapter_track (
          media, media_find_number (media, node_get_number (chapters, at, 4)));
  }
}

static void
write_hdr (Node *description, const GstCaps *caps)
{
  GstVideoMasteringDisplayInfo display;
  GstVideoContentLightLevel light;

  if (gst_video_mastering_display_info_from_caps (&display, caps)) {
    Node *box = node_ensure (description, BOX ("mdcv"));

    for (gsize i = 0; i < 4; i++) {
      const GstVideoMasteringDisplayInfoCoordinates point =
          i < 3 ? display.display_primaries[primaries[i]] : display.white_point;

      node_put_number (box, 4 * i, 2, point.x);
      node_put_number (box, 4 * i + 2, 2, point.y);
    }
    node_put_number (box, 16, 4, display.max_display_mastering_luminance);
    node_put_number (box, 20, 4, display.min_display_mastering_luminance);
  }
  if (gst_video_content_light_level_from_caps (&light, caps)) {
    Node *box = node_ensure (description, BOX ("clli"));

    node_put_number (box, 0, 2, light.max_content_light_level);
    node_put_number (box, 2, 2, light.max_frame_average_light_level);
  }
}

/* GStreamer 1.22 writes these little-endian, as in Ogg, so that players skip
 * too much of the start. The sample rate shows it. */
static void
mend_opus (Node *header)
{
  if (node_get_number (header, 4, 4) <= MAX_SAMPLE_RATE)
    return;
  node_put_number (
      header, 2, 2, GUINT16_SWAP_LE_BE (node_get_number (header, 2, 2)));
  node_put_number (
      header, 4, 4, GUINT32_SWAP_LE_BE (node_get_number (header, 4, 4)));
  node_put_number (
      header, 8, 2, GUINT16_SWAP_LE_BE (node_get_number (header, 8, 2)));
}

/* A player plays no track that is not enabled, so one of each kind must be.
 * Subtitles may all be off. */
static gboolean
is_enabled (const Track *track, const GPtrArray *tracks)
{
  const Track *first = NULL;

  for (guint i = 0; i < tracks->len; i++) {
    const Track *other = tracks->pdata[i];

    if (other->kind == track->kind && other->is_default)
      return track->is_default;
    if (other->kind == track->kind && !first)
      first = other;
  }
  return track == first && track->kind != TRACK_SUBTITLES;
}

static void
write_track (Node *trak, const Track *track, const GPtrArray *tracks)
{
  Node *header = NODE_FIND (trak, BOX ("tkhd"));
  Node *times = NODE_FIND (trak, BOX ("mdia"), BOX ("mdhd"));
  Node *description = find_description (trak);
  const char *language = track->language ? track->language : "und";

  if (!header || !times || !description)
    return;

  node_put_number (header, 1, 3,
      (node_get_number (header, 1, 3) & ~TRACK_IS_ENABLED) |
          is_enabled (track, tracks));
  /* Tracks of one kind are alternatives, and not to be mixed. */
  node_put_number (header, 22 + 3 * box_time_size (header), 2, track->kind);
  node_put_number (times, 8 + 3 * box_time_size (times), 2,
      (language[0] & 31) << 10 | (language[1] & 31) << 5 | (language[2] & 31));
  if (track->title)
    node_set (node_ensure (trak, BOX ("udta")), BOX ("name"), track->title,
        strlen (track->title));
  mend_opus (NODE_FIND (description, BOX ("dOps")));
  if (track->kind == TRACK_VIDEO)
    write_hdr (description, track->caps);
}

static void
write_chapters (Node *user, const GArray *chapters)
{
  Node *list = node_ensure (user, BOX ("chpl"));

  node_put_number (list, 0, 1, 1);
  node_put_number (list, 8, 1, MIN (chapters->len, MAX_CHAPTERS));
  for (guint i = 0; i < MIN (chapters->len, MAX_CHAPTERS); i++) {
    const Chapter *chapter = &g_array_index (chapters, Chapter, i);
    const char *end = chapter->title + strlen (chapter->title);

    while (end - chapter->title > G_MAXUINT8)
      end = g_utf8_prev_char (end);
    node_put_number (list, list->data->len, 8, chapter->start / CHAPTER_UNIT);
    node_put_number (list, list->data->len, 1, end - chapter->title);
    g_byte_array_append (
        list->data, (guint8 *) chapter->title, end - chapter->title);
  }
}

/* Among iTunes' tags if there are any, and else in QuickTime's form. */
static void
write_date (Node *user, const char *date)
{
  static const guint32 undetermined = 0x55c4, is_text = 1;
  Node *list = NODE_FIND (user, BOX ("meta"), BOX ("ilst"));
  Node *text = list ? node_ensure (node_ensure (list, BOX (DAY)), BOX ("data"))
                    : node_ensure (user, BOX (DAY));

  node_put_number (
      text, 0, 4, list ? is_text : strlen (date) << 16 | undetermined);
  if (list)
    node_put_number (text, 4, 4, 0);
  g_byte_array_append (text->data, (guint8 *) date, strlen (date));
}

void
mp4_amend (int fd, const Media *media, const GPtrArray *tracks)
{
  g_auto (Movie) movie = movie_read (fd);
  Node *header = NODE_FIND (movie.moov, BOX ("mvhd")), *trak;
  guint count = 0;

  if (!header)
    return;
  if (media->created)
    node_put_number (header, 4, box_time_size (header),
        g_date_time_to_unix (media->created) + BOX_EPOCH);
  if (media->date)
    write_date (node_ensure (movie.moov, BOX ("udta")), media->date);
  if (media->chapters->len > 0)
    write_chapters (node_ensure (movie.moov, BOX ("udta")), media->chapters);
  EACH_TRAK (trak, movie.moov, i)
  {
    if (count < tracks->len)
      write_track (trak, tracks->pdata[count++], tracks);
  }
  movie_write (&movie, fd);
}
