/* SPDX-License-Identifier: MIT */

#include "files.h"

#include <errno.h>
#include <fcntl.h>
#include <gio/gio.h>
#include <sys/stat.h>
#include <unistd.h>

static gboolean
refuse (GError **error, const char *path, const char *reason)
{
  g_set_error (
      error, G_FILE_ERROR, G_FILE_ERROR_FAILED, "%s: %s", path, reason);
  return FALSE;
}

gboolean
files_check (const Options *options, GError **error)
{
  struct stat in, out;

  if (stat (options->input, &in) != 0 || access (options->input, R_OK) != 0)
    return refuse (error, options->input, g_strerror (errno));
  if (S_ISDIR (in.st_mode))
    return refuse (error, options->input, g_strerror (EISDIR));
  if (S_ISREG (in.st_mode) && in.st_size == 0)
    return refuse (error, options->input, "the file is empty");

  if (stat (options->output, &out) != 0)
    return errno == ENOENT ||
        refuse (error, options->output, g_strerror (errno));
  if (in.st_dev == out.st_dev && in.st_ino == out.st_ino)
    return refuse (error, options->output, "is the input; choose another name");
  if (!S_ISREG (out.st_mode))
    return refuse (error, options->output, "is not a regular file");
  if (!options->force)
    return refuse (error, options->output, "exists; --force replaces it");
  return TRUE;
}

char *
files_create_draft (const Options *options, GError **error)
{
  g_autofree char *directory = g_path_get_dirname (options->output);
  g_autofree char *draft =
      g_build_filename (directory, "nis-upscale-XXXXXX.part", NULL);
  const int fd = g_mkstemp_full (draft, O_WRONLY, 0666);

  if (fd < 0) {
    refuse (error, options->output, g_strerror (errno));
    return NULL;
  }
  close (fd);
  return g_steal_pointer (&draft);
}

gboolean
files_publish_draft (const Options *options, const char *draft, GError **error)
{
  g_autoptr (GFile) from = g_file_new_for_path (draft);
  g_autoptr (GFile) to = g_file_new_for_path (options->output);
  const GFileCopyFlags flags =
      options->force ? G_FILE_COPY_OVERWRITE : G_FILE_COPY_NONE;

  if (g_file_move (from, to, flags, NULL, NULL, NULL, error))
    return TRUE;
  g_prefix_error (error, "the result is left in %s: ", draft);
  return FALSE;
}
