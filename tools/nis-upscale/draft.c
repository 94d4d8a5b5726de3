/* SPDX-License-Identifier: MIT */

#include "draft.h"

#include <errno.h>
#include <fcntl.h>
#include <gio/gio.h>
#include <signal.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "report.h"
#include "sequence.h"

/* A process that removes the draft once all others that hold its pipe have
 * ended. No handler could do that after SIGKILL. */
static struct {
  pid_t process;
  int pipe;
} janitor;

static void
remove_tree (const char *path)
{
  g_autoptr (GDir) folder = g_dir_open (path, 0, NULL);

  for (const char *name; folder && (name = g_dir_read_name (folder));) {
    g_autofree char *file = g_build_filename (path, name, NULL);

    unlink (file);
  }
  remove (path);
}

static void
start_janitor (const char *draft)
{
  int ends[2];
  char byte;

  if (pipe (ends) != 0)
    return;
  janitor.process = fork ();
  if (janitor.process == 0) {
    /* Out of reach of a signal to the whole group. */
    setsid ();
    close (ends[1]);
    while (read (ends[0], &byte, 1) < 0 && errno == EINTR)
      ;
    remove_tree (draft);
    _exit (0);
  }
  close (ends[0]);
  janitor.pipe = ends[1];
}

/* From here on, the draft stays. */
static char *
take_draft (Job *job)
{
  if (janitor.process > 0) {
    kill (janitor.process, SIGKILL);
    waitpid (janitor.process, NULL, 0);
  }
  if (janitor.process != 0)
    close (janitor.pipe);
  janitor.process = 0;
  return g_steal_pointer (&job->draft);
}

/* What replaces a file is for the same readers. */
static void
inherit_access (const char *path, const char *replaced)
{
  struct stat old;

  if (stat (replaced, &old) != 0)
    return;
  /* Another group must not gain what was meant for the file's own. */
  if (chown (path, old.st_uid, old.st_gid) != 0 &&
      chown (path, -1, old.st_gid) != 0)
    old.st_mode &= ~S_IRWXG;
  chmod (path, old.st_mode & ACCESSPERMS);
}

gboolean
draft_create (Job *job)
{
  if (path_is_standard (job->output))
    return TRUE;

  g_autofree char *folder = g_path_get_dirname (job->output);
  g_autofree char *path =
      g_build_filename (folder, "nis-upscale-XXXXXX.part", NULL);
  const int mode = g_file_test (job->output, G_FILE_TEST_EXISTS) ? 0600 : 0666;
  int fd = -1;

  if (job->is_numbered
          ? g_mkdir_with_parents (folder, 0777) != 0 || !g_mkdtemp (path)
          : (fd = g_mkstemp_full (path, O_RDWR, mode)) < 0) {
    report_set_subject (job->output);
    report ("%s", g_strerror (errno));
    return FALSE;
  }
  if (fd >= 0)
    close (fd);
  job->draft = g_steal_pointer (&path);
  start_janitor (job->draft);
  return TRUE;
}

/* GIO's other file systems would start threads, and this process forks. */
static gboolean
move (const char *from, const char *to, gboolean replaces, GError **error)
{
  g_autoptr (GFile) source = g_vfs_get_file_for_path (g_vfs_get_local (), from);
  g_autoptr (GFile) target = g_vfs_get_file_for_path (g_vfs_get_local (), to);

  if (replaces)
    inherit_access (from, to);
  return g_file_move (source, target,
      replaces ? G_FILE_COPY_OVERWRITE : G_FILE_COPY_NONE, NULL, NULL, NULL,
      error);
}

static gboolean
move_pictures (const char *draft, const Job *job, GError **error)
{
  g_autofree char *folder = g_path_get_dirname (job->output);
  g_autoptr (GDir) pictures = g_dir_open (draft, 0, error);
  guint count = 0;

  if (!pictures)
    return FALSE;
  for (const char *name; (name = g_dir_read_name (pictures)); count++) {
    g_autofree char *from = g_build_filename (draft, name, NULL);
    g_autofree char *to = g_build_filename (folder, name, NULL);

    if (!move (from, to, job->options->force, error))
      return FALSE;
  }
  rmdir (draft);

  g_auto (GStrv) all = sequence_list_existing (job->output);

  if (g_strv_length (all) > count)
    report_warning ("%u older pictures are also named %s",
        g_strv_length (all) - count, job->output);
  return TRUE;
}

gboolean
draft_publish (Job *job)
{
  g_autofree char *draft = take_draft (job);
  g_autoptr (GError) error = NULL;

  if (!draft ||
      (job->is_numbered
              ? move_pictures (draft, job, &error)
              : move (draft, job->output, job->options->force, &error)))
    return TRUE;
  report ("the result is left in %s: %s", draft, error->message);
  return FALSE;
}

void
draft_set_aside (Job *job)
{
  g_autofree char *draft = take_draft (job);

  if (!draft)
    return;

  const char *extension = strrchr (job->output, '.');
  g_autofree char *aside = g_strdup_printf ("%.*s.incomplete%s",
      (int) (extension - job->output), job->output, extension);

  report ("%s was not written; what could be done is in %s", job->output,
      move (draft, aside, FALSE, NULL) ? aside : draft);
}

void
draft_discard (Job *job)
{
  if (job->draft)
    remove_tree (job->draft);
  g_free (take_draft (job));
}
