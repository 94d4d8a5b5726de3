/* SPDX-License-Identifier: MIT */

/* Shows ThreadSanitizer our own calls to memcpy(), memmove() and memset(). It
 * is told to ignore its interceptors, as it cannot judge what uninstrumented
 * libraries do through them, and that would hide these too. The linker's --wrap
 * sends them here, in each of our programs and libraries. */

#include <stddef.h>

void __tsan_read_range (const void *address, size_t size);
void __tsan_write_range (void *address, size_t size);

void *__real_memmove (void *to, const void *from, size_t size);
void *__real_memset (void *to, int value, size_t size);

void *
__wrap_memmove (void *to, const void *from, size_t size)
{
  __tsan_read_range (from, size);
  __tsan_write_range (to, size);
  return __real_memmove (to, from, size);
}

void *
__wrap_memcpy (void *to, const void *from, size_t size)
{
  return __wrap_memmove (to, from, size);
}

void *
__wrap_memset (void *to, int value, size_t size)
{
  __tsan_write_range (to, size);
  return __real_memset (to, value, size);
}
