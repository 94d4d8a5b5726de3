/* SPDX-License-Identifier: MIT */

#include "input/source.h"

#include <errno.h>
#include <fcntl.h>
#include <gio/gio.h>
#include <sys/mman.h>
#include <unistd.h>

#include "report.h"
#include "sequence.h"
#include "supervisor.h"

#define SCHEME "file:"
#define PIPE_BUFFER 262144
#define MAX_EXR_HEADER 1000000

Source
source_of_path (const char *path)
{
  return (Source){ g_strconcat (SCHEME, path, NULL), .first_number = 1 };
}

static char *
name_descriptor (int fd)
{
  return g_strdup_printf ("/proc/self/fd/%d", fd);
}

static void
write_all (int fd, Bytes bytes)
{
  while (bytes.size > 0) {
    const gssize count = write (fd, bytes.data, bytes.size);

    if (count < 0)
      report_failure ("it cannot be copied: %s", g_strerror (errno));
    bytes = bytes_part (bytes, count, bytes.size);
  }
}

/* Has FFmpeg read @bytes in the file's place. It takes them. */
static void
substitute (Source *source, GBytes *bytes)
{
  const int fd = memfd_create ("input", 0);
  g_autofree char *path = name_descriptor (fd);

  write_all (fd, bytes_of (bytes));
  /* FFmpeg 5.1 does not recognise it. */
  if (BYTES_MATCH (bytes_of (bytes), 0, "P7"))
    source->demuxer = av_find_input_format ("pam_pipe");
  g_bytes_unref (bytes);
  source->url = source_of_path (path).url;
}

static gboolean
is_heif (Bytes file)
{
  return BYTES_MATCH (file, 4, "ftyphei") ||
      BYTES_MATCH (file, 4, "ftypmif1") || BYTES_MATCH (file, 4, "ftypavif");
}

static GBytes *
read_webp (Still *still, Bytes file)
{
  const Bytes exif = webp_find_chunk (file, "EXIF");

  if (webp_find_chunk (file, "ANIM").size > 0)
    report_failure ("it is animated, and FFmpeg decodes no animated WebP");
  still->profile = bytes_copy (webp_find_chunk (file, "ICCP"));
  still->exif = bytes_copy (
      bytes_part (exif, BYTES_MATCH (exif, 0, "Exif") ? 6 : 0, exif.size));
  return NULL;
}

static GBytes *
read_tiff (Still *still, Bytes file)
{
  still->orientation = exif_get_orientation (file);
  still->density = exif_get_density (file);
  return NULL;
}

typedef GBytes *(*StillReader) (Still *still, Bytes file);

/* NULL if it is no still image of those kinds. */
static StillReader
find_reader (Bytes file)
{
  if (BYTES_MATCH (file, 0, "\x89PNG"))
    return still_read_png;
  if (BYTES_MATCH (file, 0, "\xff\xd8\xff"))
    return still_read_jpeg;
  if (BYTES_MATCH (file, 0, "II*\0") || BYTES_MATCH (file, 0, "MM\0*"))
    return read_tiff;
  if (BYTES_MATCH (file, 8, "WEBP"))
    return read_webp;
  return is_heif (file) ? still_read_heif : NULL;
}

static const char *
find_channel (Bytes file, const char *suffix)
{
  return memmem (
      file.data, MIN (file.size, MAX_EXR_HEADER), suffix, strlen (suffix) + 1);
}

static void
inspect_exr (Source *source, const Job *job, const char *path, Bytes file)
{
  const char *method = job->options->method;
  const char *suffix = find_channel (file, ".Combined.R"), *name = suffix;

  while (suffix && name > (const char *) file.data && name[-1])
    name--;
  if (suffix)
    source->layer = g_strndup (name, strlen (name) - strlen (".R"));
  source->colours = exr_colours_read (path);
  source->keeps_light = job->format->kind == KIND_EXR;
  /* To other methods, nisexrdec gives only 8 bits. */
  if (!method)
    source->is_render = suffix != NULL;
  else
    source->is_render = g_str_equal (method, "reconstruct") ||
        (!source->keeps_light && suffix && find_channel (file, ".Vector.X") &&
            find_channel (file, ".Depth.Z"));
}

/* Of numbered pictures, the first speaks for all. */
static void
inspect (Source *source, const Job *job, const char *path, gboolean is_numbered)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (GMappedFile) mapped = g_mapped_file_new (path, FALSE, &error);
  g_autoptr (GBytes) better = NULL;
  Still *still = &source->still;

  if (!mapped)
    report_failure ("%s", error->message);

  const Bytes file = { (guint8 *) g_mapped_file_get_contents (mapped),
    g_mapped_file_get_length (mapped) };

  if (file.size == 0)
    report_failure ("the file is empty");
  if (path_is_exr (job->input))
    inspect_exr (source, job, path, file);
  else if (find_reader (file))
    better = find_reader (file) (still, file);
  else if (BYTES_MATCH (file, 0, "GIF8"))
    better = gif_clean (file, &source->length);
  else
    source->length = container_check_length (file);

  if (better && !is_numbered)
    substitute (source, g_steal_pointer (&better));
  if (still->exif) {
    g_autoptr (GBytes) exif = still->exif;

    if (!still->orientation)
      still->orientation = exif_get_orientation (bytes_of (exif));
    still->exif = exif_make_upright (bytes_of (exif));
  }
}

typedef struct {
  int fd;
  /* What has been looked at, and is still to be handed on. */
  guint8 start[12];
  Bytes unread;
} Pipe;

static int
read_pipe (void *data, uint8_t *out, int size)
{
  Pipe *pipe = data;
  gssize count = (gssize) MIN (pipe->unread.size, (gsize) size);

  if (count > 0) {
    memcpy (out, pipe->unread.data, count);
    pipe->unread = bytes_part (pipe->unread, count, G_MAXSIZE);
    return (int) count;
  }
  count = supervisor_is_interrupted () ? 0 : read (pipe->fd, out, size);
  if (count < 0 && errno != EINTR)
    report_failure ("%s", g_strerror (errno));
  return count > 0 ? (int) count : AVERROR_EOF;
}

static Pipe *
open_pipe (const char *path)
{
  Pipe *pipe = g_new0 (Pipe, 1);
  int size = 0, count;

  pipe->fd = path_is_standard (path) ? STDIN_FILENO : open (path, O_RDONLY);
  if (pipe->fd < 0 && errno != EINTR)
    report_failure ("%s", g_strerror (errno));
  while (size < (int) sizeof pipe->start &&
      (count = read_pipe (
           pipe, pipe->start + size, (int) sizeof pipe->start - size)) > 0)
    size += count;
  supervisor_fail_if_interrupted ();
  if (size == 0)
    report_failure ("the input is empty");
  pipe->unread = (Bytes){ pipe->start, size };
  return pipe;
}

/* MP4 may have its index at the end, and we look at a picture as a whole. */
static gboolean
needs_seeking (Bytes start)
{
  return find_reader (start) || BYTES_MATCH (start, 0, "GIF8") ||
      BYTES_MATCH (start, 4, "ftyp") || BYTES_MATCH (start, 4, "moov") ||
      BYTES_MATCH (start, 4, "mdat") || BYTES_MATCH (start, 4, "wide");
}

/* Into a file without a name, on the output's disk. Returns a path to it. */
static char *
spool (Pipe *pipe, const Job *job)
{
  g_autofree char *folder = job->draft ? g_path_get_dirname (job->draft)
                                       : g_strdup (g_get_tmp_dir ());
  g_autofree char *path = g_build_filename (folder, "nis-upscale-XXXXXX", NULL);
  g_autofree guint8 *buffer = g_malloc (PIPE_BUFFER);
  const int fd = g_mkstemp (path);

  if (fd < 0 || unlink (path) != 0)
    report_failure ("it cannot be copied: %s", g_strerror (errno));
  for (int count; (count = read_pipe (pipe, buffer, PIPE_BUFFER)) > 0;)
    write_all (fd, (Bytes){ buffer, count });
  supervisor_fail_if_interrupted ();
  return name_descriptor (fd);
}

static Source
open_stream (const Job *job)
{
  Pipe *pipe = open_pipe (job->input);

  if (!needs_seeking (pipe->unread))
    return (Source){ "", .first_number = 1,
      .pipe = avio_alloc_context (av_malloc (PIPE_BUFFER), PIPE_BUFFER, FALSE,
          pipe, read_pipe, NULL, NULL) };

  g_autofree char *path = spool (pipe, job);
  Source source = source_of_path (path);

  inspect (&source, job, path, FALSE);
  return source;
}

Source
source_open (const Job *job)
{
  const gboolean is_numbered = sequence_is_pattern (job->input);

  if (!is_numbered &&
      (path_is_standard (job->input) ||
          !g_file_test (job->input, G_FILE_TEST_IS_REGULAR)))
    return open_stream (job);

  g_autoptr (GError) error = NULL;
  g_autofree char *name =
      is_numbered ? sequence_escape (job->input) : g_strdup (job->input);
  Source source = source_of_path (name);
  g_auto (GStrv) files =
      sequence_list_input (job->input, &source.first_number, &error);

  if (!files)
    report_failure ("%s", error->message);
  inspect (&source, job, files[0], is_numbered);
  av_dict_set (
      &source.options, "pattern_type", is_numbered ? "sequence" : "none", 0);
  if (is_numbered || path_is_exr (job->input)) {
    const AVRational rate = job->options->rate;
    g_autofree char *text = g_strdup_printf ("%d/%d", rate.num, rate.den);

    source.has_own_rate = TRUE;
    source.demuxer = av_find_input_format ("image2");
    av_dict_set (&source.options, "framerate", text, 0);
    av_dict_set_int (
        &source.options, "start_number", (int64_t) source.first_number, 0);
  }
  return source;
}

char *
source_guess_type (const Source *source)
{
  g_autoptr (GMappedFile) file = source->pipe
      ? NULL
      : g_mapped_file_new (source->url + strlen (SCHEME), FALSE, NULL);

  if (!file)
    return g_strdup ("such data");
  return g_content_type_guess (NULL,
      (guchar *) g_mapped_file_get_contents (file),
      MIN (g_mapped_file_get_length (file), 4096), NULL);
}
