/* SPDX-License-Identifier: MIT */

#include "exr/note.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "video/debug.h"

/* Returns what follows @key and its numbers, or NULL if it has too few, or one
 * that is beyond @most. */
static const char *
read_numbers (
    const char *text, const char *key, double *numbers, int count, double most)
{
  if (!(text = strstr (text, key)))
    return NULL;
  text += strlen (key);
  for (int i = 0; i < count; i++) {
    char *end;

    if (i > 0 && *text++ != ',')
      return NULL;
    numbers[i] = g_ascii_strtod (text, &end);
    if (end == text || !(fabs (numbers[i]) <= most))
      return NULL;
    text = end;
  }
  return text;
}

static gboolean
read_matrix (const char *text, const char *key, float *matrix, int count)
{
  double numbers[16];

  if (!read_numbers (text, key, numbers, count, FLT_MAX))
    return FALSE;
  for (int i = 0; i < count; i++)
    matrix[i] = (float) numbers[i];
  return TRUE;
}

gboolean
gst_nis_note_read (GstNisNote *note, const char *text, GError **error)
{
  *note = (GstNisNote){ 0 };
  if (!text || !strstr (text, "jitter="))
    return TRUE;

  const char *rest = read_numbers (text, "jitter=", note->jitter, 2, 0.5);

  if (!rest) {
    g_autofree char *shown = g_strescape (text, NULL);

    return NIS_FAIL (error, STREAM, FORMAT,
        "The EXR file's Note is \"%.80s\". It must be jitter=X,Y, with each "
        "from -0.5 to 0.5",
        shown);
  }
  note->has_jitter = TRUE;
  note->resets = g_str_has_prefix (rest, " reset");
  note->has_camera = strstr (rest, " world-to-view=") != NULL;
  note->has_sky = strstr (rest, " sky=") != NULL;
  if (note->has_sky && !read_matrix (rest, " sky=", note->sky, 9))
    return NIS_FAIL (error, STREAM, FORMAT,
        "In the EXR file's Note, sky must have 9 numbers");
  return !note->has_camera ||
      (read_matrix (rest, " world-to-view=", note->world_to_view, 16) &&
          read_matrix (rest, " view-to-clip=", note->view_to_clip, 16)) ||
      NIS_FAIL (error, STREAM, FORMAT,
          "In the EXR file's Note, world-to-view and view-to-clip must have 16 "
          "numbers each");
}

void
gst_nis_note_give (const GstNisNote *note, GstStructure *fields)
{
  if (note->has_jitter)
    gst_structure_set (fields, "jitter-x", G_TYPE_DOUBLE, note->jitter[0],
        "jitter-y", G_TYPE_DOUBLE, note->jitter[1], "reset", G_TYPE_BOOLEAN,
        note->resets, NULL);
  if (!note->has_camera)
    return;

  g_autoptr (GstBuffer) view =
      gst_buffer_new_memdup (note->world_to_view, sizeof note->world_to_view);
  g_autoptr (GstBuffer) lens =
      gst_buffer_new_memdup (note->view_to_clip, sizeof note->view_to_clip);

  gst_structure_set (fields, "world-to-view", GST_TYPE_BUFFER, view,
      "view-to-clip", GST_TYPE_BUFFER, lens, NULL);
}
