/* SPDX-License-Identifier: MIT */

#include "files.h"

#include <errno.h>
#include <fcntl.h>
#include <gio/gio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "headers/node.h"
#include "report.h"
#include "sequence.h"

#define COPY_BYTES 65536

static gboolean
refuse (const char *path, const char *reason)
{
  report_set_subject (path);
  report ("%s", reason);
  return FALSE;
}

static gboolean
is_among (const struct stat *file, GStrv paths)
{
  struct stat other;

  for (; *paths; paths++) {
    if (stat (*paths, &other) == 0 && other.st_dev == file->st_dev &&
        other.st_ino == file->st_ino)
      return TRUE;
  }
  return FALSE;
}

static gboolean
check_input (const char *path)
{
  struct stat in;

  if (stat (path, &in) != 0 || access (path, R_OK) != 0)
    return refuse (path, g_strerror (errno));
  if (S_ISDIR (in.st_mode))
    return refuse (path, g_strerror (EISDIR));
  return !S_ISREG (in.st_mode) || in.st_size > 0 ||
      refuse (path, "the file is empty");
}

static gboolean
check_sequence (const char *path)
{
  g_autoptr (GError) error = NULL;
  g_auto (GStrv) frames = sequence_list (path, &error);

  for (char **frame = frames; frame && *frame; frame++) {
    if (!check_input (*frame))
      return FALSE;
  }
  return frames || refuse (path, error->message);
}

gboolean
files_check (const Job *job, GStrv written)
{
  struct stat out;

  if (!(path_is_exr (job->input) ? check_sequence : check_input) (job->input))
    return FALSE;
  if (stat (job->output, &out) != 0)
    return errno == ENOENT || refuse (job->output, g_strerror (errno));
  if (is_among (&out, job->options->inputs))
    return refuse (job->output, "is the input; choose another name");
  if (is_among (&out, written))
    return refuse (job->output, "is the result of another input of that name");
  if (!S_ISREG (out.st_mode))
    return refuse (job->output, "is not a regular file");
  return job->options->force ||
      refuse (job->output, "exists; --force replaces it");
}

static int
create_beside (const Job *job, char **path)
{
  g_autofree char *directory = g_path_get_dirname (job->output);

  *path = g_build_filename (directory, "nis-upscale-XXXXXX.part", NULL);
  return g_mkstemp_full (*path, O_RDWR, 0666);
}

char *
files_create_draft (const Job *job)
{
  g_autofree char *draft = NULL;
  const int fd = create_beside (job, &draft);

  if (fd < 0) {
    refuse (job->output, g_strerror (errno));
    return NULL;
  }
  close (fd);
  return g_steal_pointer (&draft);
}

/* GIO's other file systems would start threads, and this process forks. */
static gboolean
move (const char *from, const char *to, gboolean replaces, GError **error)
{
  g_autoptr (GFile) source = g_vfs_get_file_for_path (g_vfs_get_local (), from);
  g_autoptr (GFile) target = g_vfs_get_file_for_path (g_vfs_get_local (), to);

  return g_file_move (source, target,
      replaces ? G_FILE_COPY_OVERWRITE : G_FILE_COPY_NONE, NULL, NULL, NULL,
      error);
}

gboolean
files_publish_draft (const Job *job)
{
  g_autoptr (GError) error = NULL;

  if (move (job->draft, job->output, job->options->force, &error))
    return TRUE;
  report ("the result is left in %s: %s", job->draft, error->message);
  return FALSE;
}

void
files_set_draft_aside (const Job *job)
{
  const char *extension = strrchr (job->output, '.');
  g_autofree char *aside = g_strdup_printf ("%.*s.incomplete%s",
      (int) (extension - job->output), job->output, extension);

  report ("%s was not written; what could be done is in %s", job->output,
      move (job->draft, aside, FALSE, NULL) ? aside : job->draft);
}

char *
files_open_input (const Job *job)
{
  if (path_is_exr (job->input))
    sequence_open (job->input, job->options);
  if (path_is_exr (job->input) ||
      g_file_test (job->input, G_FILE_TEST_IS_REGULAR))
    return g_strdup (job->input);

  g_autoptr (GByteArray) bytes = g_byte_array_sized_new (COPY_BYTES);
  g_autofree char *path = NULL;
  const int from = open (job->input, O_RDONLY), to = create_beside (job, &path);
  gssize count;

  if (from < 0 || to < 0 || unlink (path) != 0)
    report_failure ("%s", g_strerror (errno));
  for (guint64 at = 0; (count = read (from, bytes->data, COPY_BYTES)) > 0;
       at += count)
    write_at (to, at, g_byte_array_set_size (bytes, count));
  if (count < 0)
    report_failure ("%s", g_strerror (errno));
  close (from);
  return g_strdup_printf ("/proc/self/fd/%d", to);
}
