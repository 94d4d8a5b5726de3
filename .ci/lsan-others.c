/* SPDX-License-Identifier: MIT */

/* Keeps other libraries' habits from counting as leaks. Linked into each
 * program. */

#include <dlfcn.h>
#include <stdbool.h>
#include <stddef.h>

#define MAX_KEPT 4096

static const volatile void *volatile kept[MAX_KEPT];
static int n_kept;
static bool has_started;

/* GLib abandons the table of quarks that it makes before main(). A suppression
 * cannot single that out unless every allocation is unwound the slow way, which
 * takes minutes with lavapipe. */
void
__sanitizer_malloc_hook (const volatile void *memory, size_t size)
{
  if (!has_started && n_kept < MAX_KEPT)
    kept[n_kept++] = memory;
}

/* A program's constructors run after those of its libraries. */
__attribute__ ((constructor)) static void
start (void)
{
  has_started = true;
}

/* The layer leaves cycles of shared pointers. It reports any Vulkan object that
 * we leave. libsrt, which comes with ffmpeg's decoders, leaks as it loads, and
 * so does fontconfig. */
const char *
__lsan_default_suppressions (void)
{
  return "leak:libVkLayer_khronos_validation.so\n"
         "leak:libsrt\n"
         "leak:libfontconfig";
}

/* A suppression matches only a library that is still loaded. */
int
dlclose (void *handle)
{
  return 0;
}
