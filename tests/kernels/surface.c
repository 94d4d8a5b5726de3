/* SPDX-License-Identifier: MIT */

#include "surface.h"

#include <err.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#define GUARD_BYTE 0xa5

static size_t
page_size (void)
{
  return (size_t) sysconf (_SC_PAGESIZE);
}

static void
protect (uint8_t *pages, size_t size, int access)
{
  if (mprotect (pages, size, access) != 0)
    err (2, "mprotect");
}

static uint8_t *
map_between_faults (size_t size)
{
  uint8_t *all = mmap (NULL, size + 2 * page_size (), PROT_NONE,
      MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

  if (all == MAP_FAILED)
    err (2, "mmap");
  protect (all + page_size (), size, PROT_READ | PROT_WRITE);
  return all + page_size ();
}

static uint8_t *
row_of (const Surface *surface, int plane, int y)
{
  return surface->frame.planes[plane].data +
      y * surface->frame.planes[plane].stride;
}

Surface
surface_make (const NisShape *shapes, SurfaceLayout layout)
{
  Surface surface = { 0 };

  for (int i = 0; i < NIS_MAX_PLANES && shapes[i].rows > 0; i++) {
    const ptrdiff_t stride = shapes[i].row_bytes + layout.padding;
    const size_t used = stride * shapes[i].rows - layout.padding;
    const size_t size = (used / page_size () + 2) * page_size ();
    uint8_t *pages = map_between_faults (size);

    surface.shapes[i] = shapes[i];
    surface.pages[i] = pages;
    surface.sizes[i] = size;
    surface.frame.planes[i] =
        (NisPlane){ layout.is_flush_with_start ? pages : pages + size - used,
          stride };
    memset (pages, GUARD_BYTE, size);
    for (int y = 0; y < shapes[i].rows; y++)
      memset (row_of (&surface, i, y), layout.filler, shapes[i].row_bytes);
  }
  return surface;
}

void
surface_clear (Surface *surface)
{
  for (int i = 0; i < NIS_MAX_PLANES && surface->pages[i]; i++)
    munmap (
        surface->pages[i] - page_size (), surface->sizes[i] + 2 * page_size ());
  *surface = (Surface){ 0 };
}

void
surface_forbid_writes (const Surface *surface)
{
  for (int i = 0; i < NIS_MAX_PLANES && surface->pages[i]; i++)
    protect (surface->pages[i], surface->sizes[i], PROT_READ);
}

static bool
is_guard (const uint8_t *start, const uint8_t *end)
{
  while (start < end && *start == GUARD_BYTE)
    start++;
  return start == end;
}

bool
surface_guards_are_intact (const Surface *surface)
{
  for (int i = 0; i < NIS_MAX_PLANES && surface->pages[i]; i++) {
    const NisShape shape = surface->shapes[i];

    for (int y = 0; y <= shape.rows; y++) {
      const uint8_t *start = y > 0
          ? row_of (surface, i, y - 1) + shape.row_bytes
          : surface->pages[i];
      const uint8_t *end = y < shape.rows
          ? row_of (surface, i, y)
          : surface->pages[i] + surface->sizes[i];

      if (!is_guard (start, end)) {
        printf ("Plane %d is written to before its row %d\n", i, y);
        return false;
      }
    }
  }
  return true;
}

bool
surface_equals (const Surface *actual, const Surface *expected)
{
  for (int i = 0; i < NIS_MAX_PLANES; i++) {
    for (int y = 0; y < actual->shapes[i].rows; y++) {
      const uint8_t *a = row_of (actual, i, y), *b = row_of (expected, i, y);
      int x = 0;

      if (memcmp (a, b, actual->shapes[i].row_bytes) == 0)
        continue;
      while (a[x] == b[x])
        x++;
      printf ("Plane %d, row %d, byte %d is %d, not %d\n", i, y, x, a[x], b[x]);
      return false;
    }
  }
  return true;
}
