/* SPDX-License-Identifier: MIT */

/* matroskamux writes no flags, dates or alpha, escapes its tags, puts a fifth
 * of HDR10's light in the header, and as webmmux has no subtitles or chapters.
 * matroskademux does not know WebVTT or tell of forced tracks. */

#include <string.h>
#include <unistd.h>

#include "headers/ebml.h"
#include "headers/headers.h"
#include "report.h"

#define WEBVTT "D_WEBVTT/SUBTITLES"
/* From 1970 to 2001, when a header's date starts. */
#define EPOCH 978307200
#define MAX_DURATION 1e18
/* More than the fixed part of a track or of a chapter. */
#define ROOM_EACH 384

/* After a frame's alpha: room for the elements around it, and then its size. */
#define ALPHA_TRAILER 56
/* Of a block whose track has a number below 127. */
#define BLOCK_HEADER 4
#define BLOCK_IS_KEY 0x80

static char *
find_date (const Node *tags)
{
  for (guint i = 0; tags && i < tags->children->len; i++) {
    const Node *tag = tags->children->pdata[i];

    for (guint j = 0; j < tag->children->len; j++) {
      const Node *pair = tag->children->pdata[j];
      g_autofree char *name =
          node_get_text (NODE_FIND (pair, EBML_TAG_NAME), 0);

      if (name &&
          g_strv_contains ((const char *[]){ "DATE", "DATE_RELEASED",
                               "DATE_RECORDED", NULL },
              name))
        return node_get_text (NODE_FIND (pair, EBML_TAG_TEXT), 0);
    }
  }
  return NULL;
}

void
matroska_read_file (Media *media, int fd)
{
  const Span segment = ebml_find_segment (fd);

  if (!segment.id)
    return;

  g_autoptr (Node) info = ebml_read (fd, ebml_find (fd, segment, EBML_INFO));
  g_autoptr (Node) tags = ebml_read (fd, ebml_find (fd, segment, EBML_TAGS));

  media->is_matroska = TRUE;
  media->is_whole = segment.end <= (guint64) lseek (fd, 0, SEEK_END);
  media->is_cut_short = !media->is_whole && segment.end != EBML_NO_END;
  media->date = find_date (tags);
  media->duration = (GstClockTime) CLAMP (ebml_get_float (info, EBML_DURATION) *
          (double) ebml_get_number (info, EBML_TIME_SCALE, GST_MSECOND),
      0, MAX_DURATION);
  if (NODE_FIND (info, EBML_DATE))
    media->created = g_date_time_new_from_unix_utc (
        EPOCH + (gint64) ebml_get_number (info, EBML_DATE, 0) / GST_SECOND);
  if (ebml_find (fd, segment, EBML_ATTACHMENTS).id)
    report_warning ("leaving out its attachments, such as fonts and cover art");
}

void
matroska_read_tracks (Media *media, int fd)
{
  g_autoptr (Node) entries =
      ebml_read (fd, ebml_find (fd, ebml_find_segment (fd), EBML_TRACKS));

  for (guint i = 0; entries && i < entries->children->len; i++) {
    const Node *entry = entries->children->pdata[i];
    Track *track = media_find_number (
        media, ebml_get_number (entry, EBML_TRACK_NUMBER, 0));
    g_autofree char *codec = node_get_text (NODE_FIND (entry, EBML_CODEC), 0);

    if (!track || !codec)
      continue;
    track->is_default = ebml_get_number (entry, EBML_IS_DEFAULT, TRUE) != 0;
    track->is_forced = ebml_get_number (entry, EBML_IS_FORCED, FALSE) != 0;
    track->is_webvtt = g_str_has_prefix (codec, "D_WEBVTT/");
    g_free (track->title);
    track->title = node_get_text (NODE_FIND (entry, EBML_NAME), 0);
  }
}

static gsize
count_text (const char *text)
{
  return ROOM_EACH + (text ? strlen (text) : 0);
}

gsize
matroska_count_room (const Media *media)
{
  gsize room = count_text (media->date);

  for (const TagName *name = media_tag_names; name->gstreamer; name++) {
    g_autofree char *text = media_get_tag (media, name->gstreamer);

    room += text ? count_text (text) : 0;
  }
  for (guint i = 0; i < media->tracks->len; i++)
    room += count_text (((Track *) media->tracks->pdata[i])->title);
  for (guint i = 0; i < media->chapters->len; i++)
    room += count_text (g_array_index (media->chapters, Chapter, i).title);
  return room;
}

static void
write_hdr (Node *video, const GstCaps *caps)
{
  GstVideoMasteringDisplayInfo display;
  GstVideoContentLightLevel light;

  if (gst_video_mastering_display_info_from_caps (&display, caps)) {
    Node *mastering =
        node_ensure (node_ensure (video, EBML_COLOUR), EBML_MASTERING);
    guint32 id = EBML_RED_X;

    for (int i = 0; i < 4; i++) {
      const GstVideoMasteringDisplayInfoCoordinates point =
          i < 3 ? display.display_primaries[i] : display.white_point;

      ebml_set_float (mastering, id++, point.x / 50000.0);
      ebml_set_float (mastering, id++, point.y / 50000.0);
    }
    ebml_set_float (
        mastering, id++, display.max_display_mastering_luminance / 10000.0);
    ebml_set_float (
        mastering, id, display.min_display_mastering_luminance / 10000.0);
  }
  if (gst_video_content_light_level_from_caps (&light, caps)) {
    ebml_set_number (node_ensure (video, EBML_COLOUR), EBML_MAX_CLL,
        light.max_content_light_level);
    ebml_set_number (node_ensure (video, EBML_COLOUR), EBML_MAX_FALL,
        light.max_frame_average_light_level);
  }
}

static void
write_track (Node *entry, const Track *track, gboolean as_webm)
{
  ebml_set_number (entry, EBML_IS_DEFAULT, track->is_default);
  ebml_set_number (entry, EBML_IS_FORCED, track->is_forced);
  ebml_set_text (entry, EBML_NAME, track->title);
  ebml_set_text (
      entry, EBML_LANGUAGE, track->language ? track->language : "und");
  if (track->kind == TRACK_SUBTITLES && as_webm)
    ebml_set_text (entry, EBML_CODEC, WEBVTT);
  if (track->kind == TRACK_VIDEO)
    write_hdr (node_ensure (entry, EBML_VIDEO), track->caps);
  if (track->has_coded_alpha) {
    ebml_set_number (entry, EBML_MAX_ADDITION, 1);
    ebml_set_number (node_ensure (entry, EBML_VIDEO), EBML_ALPHA_MODE, 1);
  }
}

static void
write_info (Node *info, const Media *media)
{
  g_autofree char *title = media_get_tag (media, GST_TAG_TITLE);

  ebml_set_text (info, EBML_TITLE, title);
  ebml_set_text (info, EBML_WRITING_APP, "nis-upscale");
  if (media->created)
    ebml_set_number (info, EBML_DATE,
        (g_date_time_to_unix (media->created) - EPOCH) * GST_SECOND);
}

static void
write_chapters (Node *edition, const GArray *chapters)
{
  for (guint i = 0; i < chapters->len; i++) {
    const Chapter *chapter = &g_array_index (chapters, Chapter, i);
    Node *atom = node_add (edition, EBML_CHAPTER, NULL, 0);

    ebml_set_number (atom, EBML_CHAPTER_UID, i + 1);
    ebml_set_number (atom, EBML_CHAPTER_START, chapter->start);
    if (GST_CLOCK_TIME_IS_VALID (chapter->end))
      ebml_set_number (atom, EBML_CHAPTER_END, chapter->end);
    ebml_set_text (node_ensure (atom, EBML_CHAPTER_DISPLAY), EBML_CHAPTER_TITLE,
        chapter->title);
  }
}

static void
write_tag (Node *header, const char *name, const char *text)
{
  if (!text)
    return;

  Node *tag = node_ensure (node_ensure (header, EBML_TAGS), EBML_TAG);

  node_ensure (tag, EBML_TARGETS);

  Node *pair = node_add (tag, EBML_SIMPLE_TAG, NULL, 0);

  ebml_set_text (pair, EBML_TAG_NAME, name);
  ebml_set_text (pair, EBML_TAG_TEXT, text);
}

/* The title has a place of its own. */
static void
write_tags (Node *header, const Media *media)
{
  write_tag (header, "DATE", media->date);
  for (const TagName *name = media_tag_names; name->gstreamer; name++) {
    g_autofree char *text = media_get_tag (media, name->gstreamer);

    if (!g_str_equal (name->gstreamer, GST_TAG_TITLE))
      write_tag (header, name->matroska, text);
  }
}

/* The index is the first of @header's children. */
static void
update_index (Node *header)
{
  const Node *index = header->children->pdata[0];
  guint64 position = 0;

  for (guint i = 0; i < header->children->len; i++) {
    const Node *element = header->children->pdata[i];

    for (guint j = 0; j < index->children->len; j++) {
      Node *seek = index->children->pdata[j];

      if (element->id != EBML_TAGS &&
          ebml_get_number (seek, EBML_SEEK_ID, 0) == element->id)
        ebml_set_number (seek, EBML_SEEK_POSITION, position);
    }
    position += ebml_measure (element);
  }
}

GstBuffer *
matroska_join_alpha (GstBuffer *colour, GstBuffer *alpha)
{
  guint8 trailer[ALPHA_TRAILER] = { 0 };

  GST_WRITE_UINT32_BE (
      trailer + ALPHA_TRAILER - 4, gst_buffer_get_size (alpha));
  return gst_buffer_append (gst_buffer_append (colour, alpha),
      gst_buffer_new_memdup (trailer, sizeof trailer));
}

/* In the place of the element at @span, so that no index needs to change. */
static void
split_alpha (int fd, Span span, guint64 track_number)
{
  g_autoptr (Node) list = node_new (0, NULL, 0);
  Node *element = ebml_read (fd, span);
  Node *group = element->id == EBML_BLOCK_GROUP
      ? element
      : node_new (EBML_BLOCK_GROUP, NULL, 0);

  g_ptr_array_add (list->children, group);
  if (element != group) {
    const guint8 flags = node_get_number (element, BLOCK_HEADER - 1, 1);

    element->id = EBML_BLOCK;
    node_put_number (element, BLOCK_HEADER - 1, 1, 0);
    g_ptr_array_add (group->children, element);
    /* What marks a frame that needs others; 0 does not say which. */
    if (!(flags & BLOCK_IS_KEY))
      node_add (group, EBML_REFERENCE, &(guint8){ 0 }, 1);
  }

  const Node *block = NODE_FIND (group, EBML_BLOCK);

  if ((node_get_number (block, 0, 1) & 0x7f) != track_number)
    return;

  const gsize size = node_get_number (block, block->data->len - 4, 4);
  const gsize start = block->data->len - ALPHA_TRAILER - size;
  Node *addition =
      node_ensure (node_ensure (group, EBML_ADDITIONS), EBML_ADDITION);

  node_add (addition, EBML_ADDITION_ID, &(guint8){ 1 }, 1);
  node_add (addition, EBML_ADDITION_DATA, block->data->data + start, size);
  g_byte_array_set_size (block->data, start);
  ebml_write (fd, list, span.start, span.end);
}

static void
split_all_alpha (int fd, Span segment, guint64 track_number)
{
  for (Span cluster = ebml_find (fd, segment, EBML_CLUSTER); cluster.id;
       cluster = ebml_find (fd, segment, EBML_CLUSTER)) {
    for (Span span = ebml_locate (fd, cluster.body);
         span.id && span.end <= cluster.end;
         span = ebml_locate (fd, span.end)) {
      if (span.id == EBML_SIMPLE_BLOCK || span.id == EBML_BLOCK_GROUP)
        split_alpha (fd, span, track_number);
    }
    segment.body = cluster.end;
  }
}

static void
rename_as_webm (int fd)
{
  const Span span = ebml_locate (fd, 0);
  g_autoptr (Node) list = node_new (0, NULL, 0);
  Node *head = ebml_read (fd, span);

  g_ptr_array_add (list->children, head);
  ebml_set_text (head, EBML_DOC_TYPE, "webm");
  /* Inside it, as some readers want the segment right after. */
  while (ebml_measure (head) < span.end)
    g_byte_array_append (
        node_ensure (head, EBML_VOID)->data, &(guint8){ 0 }, 1);
  ebml_write (fd, list, 0, span.end);
}

void
matroska_amend (
    int fd, const Media *media, const GPtrArray *tracks, gboolean as_webm)
{
  static const guint32 parts[] = { EBML_SEEK_HEAD, EBML_INFO, EBML_TRACKS };
  const Span segment = ebml_find_segment (fd);
  g_autoptr (Node) header = node_new (0, NULL, 0);
  Span part;

  for (gsize i = 0; i < G_N_ELEMENTS (parts); i++) {
    if (!(part = ebml_find (fd, segment, parts[i])).id)
      report_failure ("the muxer left the result's header unfinished");
    g_ptr_array_add (header->children, ebml_read (fd, part));
  }

  const Node *entries = NODE_FIND (header, EBML_TRACKS);

  write_info (NODE_FIND (header, EBML_INFO), media);
  for (guint i = 0; i < MIN (entries->children->len, tracks->len); i++) {
    const Track *track = tracks->pdata[i];

    write_track (entries->children->pdata[i], track, as_webm);
    if (track->has_coded_alpha)
      split_all_alpha (fd, segment,
          ebml_get_number (entries->children->pdata[i], EBML_TRACK_NUMBER, 0));
  }
  if (media->chapters->len > 0)
    write_chapters (
        node_ensure (node_ensure (header, EBML_CHAPTERS), EBML_EDITION),
        media->chapters);
  write_tags (header, media);
  if (as_webm) {
    node_remove (NODE_FIND (header, EBML_INFO), EBML_SEGMENT_UID);
    rename_as_webm (fd);
  }
  update_index (header);
  ebml_write (fd, header, segment.body, part.end);
}
