/* SPDX-License-Identifier: MIT */

#include "files.h"

#include <errno.h>
#include <sys/stat.h>
#include <unistd.h>

#include "report.h"
#include "sequence.h"

static gboolean
refuse (const char *path, const char *reason)
{
  report_set_subject (path);
  report ("%s", reason);
  report_set_subject (NULL);
  return FALSE;
}

/* The same for every name of a file, and NULL if there is none. */
static char *
identify (const char *path)
{
  struct stat file;

  if (stat (path_is_standard (path) ? "/dev/stdin" : path, &file) != 0)
    return NULL;
  return g_strdup_printf (
      "%ju %ju", (uintmax_t) file.st_dev, (uintmax_t) file.st_ino);
}

static void
protect (GHashTable *reasons, GStrv paths, const char *reason)
{
  for (; *paths; paths++) {
    char *identity = identify (*paths);

    if (identity)
      g_hash_table_insert (reasons, identity, (gpointer) reason);
  }
}

static gboolean
check_input (const char *path)
{
  struct stat in;

  if (path_is_standard (path))
    return !isatty (STDIN_FILENO) || refuse (path, "the input is a terminal");
  if (stat (path, &in) != 0 || access (path, R_OK) != 0)
    return refuse (path, g_strerror (errno));
  if (S_ISDIR (in.st_mode))
    return refuse (path, g_strerror (EISDIR));
  return !S_ISREG (in.st_mode) || in.st_size > 0 ||
      refuse (path, "the file is empty");
}

static gboolean
check_output (const Job *job, const char *path, GHashTable *protected)
{
  g_autofree char *identity = identify (path);

  if (!identity)
    return errno == ENOENT || refuse (path, g_strerror (errno));
  if (g_hash_table_contains (protected, identity))
    return refuse (path, g_hash_table_lookup (protected, identity));
  if (!g_file_test (path, G_FILE_TEST_IS_REGULAR))
    return refuse (path, "is not a regular file");
  return job->options->force || refuse (path, "exists; --force replaces it");
}

gboolean
files_check (const Job *job, GStrv written)
{
  static const char is_input[] = "is the input; choose another name";
  g_autoptr (GHashTable) protected =
      g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  g_autoptr (GError) error = NULL;
  g_auto (GStrv) inputs = sequence_list_input (job->input, NULL, &error);

  if (!inputs)
    return refuse (job->input, error->message);
  for (char **path = inputs; *path; path++) {
    if (!check_input (*path))
      return FALSE;
  }
  if (path_is_standard (job->output))
    return !isatty (STDOUT_FILENO) ||
        refuse (job->output, "the output is a terminal");

  protect (protected, written, "is the result of another input of that name");
  protect (protected, job->options->inputs, is_input);
  protect (protected, inputs, is_input);
  if (!job->is_numbered)
    return check_output (job, job->output, protected);

  g_auto (GStrv) outputs = sequence_list_existing (job->output);

  for (char **path = outputs; *path; path++) {
    if (!check_output (job, *path, protected))
      return FALSE;
  }
  return TRUE;
}
