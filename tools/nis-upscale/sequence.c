/* SPDX-License-Identifier: MIT */

#include "sequence.h"

#include <string.h>

/* What is before the number, its least digits, and what is after it. */
static GStrv
split (const char *pattern)
{
  g_autofree char *name = g_path_get_basename (pattern);

  return g_regex_split_simple ("%(0\\d|)d", name, G_REGEX_RAW, 0);
}

gboolean
sequence_is_pattern (const char *path)
{
  g_auto (GStrv) parts = split (path);

  return g_strv_length (parts) == 3 && !g_file_test (path, G_FILE_TEST_EXISTS);
}

char *
sequence_name (const char *pattern, guint64 number)
{
  g_auto (GStrv) parts = split (pattern);

  return g_strdup_printf ("%s%0*" G_GUINT64_FORMAT "%s", parts[0],
      (int) g_ascii_strtoull (parts[1], NULL, 10), number, parts[2]);
}

char *
sequence_escape (const char *pattern)
{
  g_autofree char *folder = g_path_get_dirname (pattern);
  g_auto (GStrv) parts = split (pattern);
  g_autoptr (GString) before = g_string_new (NULL);
  g_autoptr (GString) after = g_string_new (parts[2]);

  g_string_printf (before, "%s/%s", folder, parts[0]);
  g_string_replace (before, "%", "%%", 0);
  g_string_replace (after, "%", "%%", 0);
  return g_strdup_printf ("%s%%%sd%s", before->str, parts[1], after->str);
}

static int
compare_numbers (gconstpointer a, gconstpointer b)
{
  const guint64 *one = a, *other = b;

  return (*one > *other) - (*one < *other);
}

static GArray *
list_numbers (const char *pattern)
{
  g_autofree char *path = g_path_get_dirname (pattern);
  g_autoptr (GDir) folder = g_dir_open (path, 0, NULL);
  g_auto (GStrv) parts = split (pattern);
  GArray *numbers = g_array_new (FALSE, FALSE, sizeof (guint64));

  for (const char *name; folder && (name = g_dir_read_name (folder));) {
    if (!g_str_has_prefix (name, parts[0]))
      continue;

    const guint64 number =
        g_ascii_strtoull (name + strlen (parts[0]), NULL, 10);
    g_autofree char *expected = sequence_name (pattern, number);

    if (g_str_equal (name, expected))
      g_array_append_val (numbers, number);
  }
  g_array_sort (numbers, compare_numbers);
  return numbers;
}

static GStrv
list_paths (const char *pattern, const GArray *numbers)
{
  g_autofree char *folder = g_path_get_dirname (pattern);
  GStrv paths = g_new0 (char *, numbers->len + 1);

  for (guint i = 0; i < numbers->len; i++) {
    g_autofree char *name =
        sequence_name (pattern, g_array_index (numbers, guint64, i));

    paths[i] = g_build_filename (folder, name, NULL);
  }
  return paths;
}

GStrv
sequence_list_existing (const char *pattern)
{
  g_autoptr (GArray) numbers = list_numbers (pattern);

  return list_paths (pattern, numbers);
}

GStrv
sequence_list_input (const char *path, guint64 *first, GError **error)
{
  if (!sequence_is_pattern (path))
    return g_strdupv ((char *[]){ (char *) path, NULL });

  g_autoptr (GArray) list = list_numbers (path);
  const guint64 *numbers = (guint64 *) list->data;

  if (list->len == 0) {
    g_set_error (
        error, G_FILE_ERROR, G_FILE_ERROR_NOENT, "no file has such a name");
    return NULL;
  }
  for (guint i = 1; i < list->len; i++) {
    if (numbers[i] != numbers[0] + i) {
      g_autofree char *name = sequence_name (path, numbers[0] + i);
      g_autofree char *shown = g_filename_display_name (name);

      g_set_error (error, G_FILE_ERROR, G_FILE_ERROR_NOENT,
          "%s is missing, and there are later frames", shown);
      return NULL;
    }
  }
  if (first)
    *first = numbers[0];
  return list_paths (path, list);
}
