/* SPDX-License-Identifier: MIT */

#include "media.h"

#define USUAL_INTERVAL (GST_SECOND / 25)

const TagName media_tag_names[] = {
  { GST_TAG_TITLE, "TITLE" },
  { GST_TAG_ARTIST, "ARTIST" },
  { GST_TAG_ALBUM, "ALBUM" },
  { GST_TAG_ALBUM_ARTIST, "ALBUM_ARTIST" },
  { GST_TAG_COMPOSER, "COMPOSER" },
  { GST_TAG_GENRE, "GENRE" },
  { GST_TAG_COMMENT, "COMMENT" },
  { GST_TAG_DESCRIPTION, "DESCRIPTION" },
  { GST_TAG_COPYRIGHT, "COPYRIGHT" },
  { GST_TAG_KEYWORDS, "KEYWORDS" },
  { NULL },
};

static void
track_free (gpointer data)
{
  Track *track = data;

  g_free (track->id);
  gst_clear_caps (&track->caps);
  g_free (track->language);
  g_free (track->title);
  g_array_unref (track->times);
  g_ptr_array_unref (track->cues);
  g_free (track);
}

static void
chapter_clear (gpointer chapter)
{
  g_free (((Chapter *) chapter)->title);
}

Media *
media_new (void)
{
  Media *media = g_new0 (Media, 1);

  media->tracks = g_ptr_array_new_with_free_func (track_free);
  media->chapters = g_array_new (FALSE, FALSE, sizeof (Chapter));
  g_array_set_clear_func (media->chapters, chapter_clear);
  media->tags = gst_tag_list_new_empty ();
  return media;
}

void
media_free (Media *media)
{
  g_ptr_array_unref (media->tracks);
  g_array_unref (media->chapters);
  gst_tag_list_unref (media->tags);
  g_free (media->date);
  g_clear_pointer (&media->created, g_date_time_unref);
  g_clear_pointer (&media->profile, g_bytes_unref);
  g_clear_pointer (&media->exif, g_bytes_unref);
  g_free (media);
}

Track *
media_add_track (Media *media, TrackKind kind, char *id)
{
  Track *track = g_new (Track, 1);

  *track = (Track){ kind, id, .start = GST_CLOCK_TIME_NONE,
    .times = g_array_new (FALSE, FALSE, sizeof (GstClockTime)),
    .cues =
        g_ptr_array_new_with_free_func ((GDestroyNotify) gst_buffer_unref) };
  g_ptr_array_add (media->tracks, track);
  return track;
}

void
media_add_chapter (
    Media *media, GstClockTime start, GstClockTime end, const char *title)
{
  const Chapter chapter = { start, end,
    g_utf8_make_valid (title ? title : "", -1) };

  g_array_append_val (media->chapters, chapter);
}

Track *
media_find_number (const Media *media, guint number)
{
  for (guint i = 0; i < media->tracks->len; i++) {
    if (((Track *) media->tracks->pdata[i])->number == number)
      return media->tracks->pdata[i];
  }
  return NULL;
}

Track *
media_find_kind (const Media *media, TrackKind kind)
{
  for (guint i = 0; i < media->tracks->len; i++) {
    if (((Track *) media->tracks->pdata[i])->kind == kind)
      return media->tracks->pdata[i];
  }
  return NULL;
}

char *
media_get_tag (const Media *media, const char *name)
{
  char *text = NULL;

  gst_tag_list_get_string_index (media->tags, name, 0, &text);
  return text;
}

GstClockTime
media_get_end (const Media *media)
{
  GstClockTime end = 0;

  for (guint i = 0; i < media->tracks->len; i++)
    end = MAX (end, ((Track *) media->tracks->pdata[i])->end);
  return end;
}

char *
track_describe (const Track *track, const Media *media)
{
  static const char *const kinds[] = { "video", "audio", "subtitle", "data" };
  guint place = 1;

  for (guint i = 0; media->tracks->pdata[i] != track; i++)
    place += ((Track *) media->tracks->pdata[i])->kind == track->kind;
  return track->language
      ? g_strdup_printf (
            "%s track %u (%s)", kinds[track->kind], place, track->language)
      : g_strdup_printf ("%s track %u", kinds[track->kind], place);
}

GstClockTime
track_get_interval (const Track *track, gboolean *is_steady)
{
  const GstClockTime *times = (GstClockTime *) track->times->data;
  const guint count = track->times->len;
  const GstClockTime mean = count > 1 && times[count - 1] > times[0]
      ? (times[count - 1] - times[0]) / (count - 1)
      : USUAL_INTERVAL;

  if (is_steady) {
    *is_steady = TRUE;
    for (guint i = 1; i < count; i++)
      *is_steady &= ABS (GST_CLOCK_DIFF (times[i - 1] + mean, times[i])) <
          (gint64) mean / 4;
  }
  return MAX (mean, 1);
}
