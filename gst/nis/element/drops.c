/* SPDX-License-Identifier: MIT */

#include "element/drops.h"

#include "video/debug.h"

#define MAX_IN_A_ROW 30

void
gst_nis_drops_reset (GstNisDrops *drops)
{
  g_clear_error (&drops->latest);
  g_clear_pointer (&drops->causes, g_hash_table_unref);
  *drops = (GstNisDrops){ 0 };
}

void
gst_nis_drops_note_good_frame (GstNisDrops *drops)
{
  drops->has_good_frame = TRUE;
  drops->in_a_row = 0;
}

/* Its words, as the numbers differ from one short buffer to the next. */
static char *
cause_of (const GError *error)
{
  GString *cause = g_string_new (NULL);

  for (const char *c = error->message; *c; c++) {
    if (g_ascii_isalpha (*c))
      g_string_append_c (cause, *c);
  }
  return g_string_free (cause, FALSE);
}

gboolean
gst_nis_drops_forgive (
    GstNisDrops *drops, GstElement *element, const GError *error)
{
  if (!g_error_matches (error, GST_STREAM_ERROR, GST_STREAM_ERROR_FORMAT) ||
      ++drops->in_a_row >= MAX_IN_A_ROW)
    return FALSE;

  GST_INFO_OBJECT (element, "dropped a frame: %s", error->message);
  g_clear_error (&drops->latest);
  drops->latest = g_error_copy (error);
  if (!drops->causes)
    drops->causes =
        g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  if (g_hash_table_add (drops->causes, cause_of (error)))
    GST_ELEMENT_WARNING (element, STREAM, FORMAT,
        ("%s. Such frames are dropped, and counted in stats", error->message),
        (NULL));
  return TRUE;
}

const GError *
gst_nis_drops_get_total_loss (const GstNisDrops *drops)
{
  return drops->has_good_frame ? NULL : drops->latest;
}
