/* SPDX-License-Identifier: MIT */

#include "report.h"

#include <unistd.h>

#define FORMAT_ARGUMENTS(text, format)                          \
  va_list arguments;                                            \
  va_start (arguments, format);                                 \
  g_autofree char *text = g_strdup_vprintf (format, arguments); \
  va_end (arguments)

static const char *subject;

void
report_set_subject (const char *path)
{
  subject = path;
}

static void
print (const char *kind, const char *text)
{
  g_autofree char *name = subject ? g_filename_display_name (subject) : NULL;

  /* On a terminal, it takes the place of the progress line. */
  g_printerr ("%snis-upscale: %s%s%s%s\n",
      isatty (STDERR_FILENO) ? "\r\033[K" : "", name ? name : "",
      name ? ": " : "", kind, text);
}

void
report (const char *format, ...)
{
  FORMAT_ARGUMENTS (text, format);

  print ("", text);
}

void
report_warning (const char *format, ...)
{
  FORMAT_ARGUMENTS (text, format);
  static GMutex lock;
  static GHashTable *given;
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&lock);

  if (!given)
    given = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  if (g_hash_table_add (given, g_strdup (text)))
    print ("warning: ", text);
}

void
report_failure (const char *format, ...)
{
  FORMAT_ARGUMENTS (text, format);
  /* Never unlocked: errors after the first are only its echoes. */
  static GMutex lock;

  g_mutex_lock (&lock);
  print ("", text);
  _exit (STATUS_FAILED);
}
