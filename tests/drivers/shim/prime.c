/* SPDX-License-Identifier: MIT */

/* Export and import of DMA-BUFs, which is alike for every kernel driver. */

#include <dlfcn.h>
#include <errno.h>
#include <linux/dma-buf.h>
#include <stdarg.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "kernel.h"

typedef struct {
  int fd;
  guint32 handle;
  Object *object;
} Handle;

static GRecMutex lock;
/* The newest first. Objects are never freed, as their files may live on. */
static GList *handles, *shared_objects;

int
shim_ioctl (int fd, unsigned long request, void *argument)
{
  int (*next) (int, unsigned long, ...) = dlsym (RTLD_NEXT, "ioctl");

  return next (fd, request, argument);
}

void
shim_let_others_in (void)
{
  g_rec_mutex_unlock (&lock);
  g_usleep (G_TIME_SPAN_MILLISECOND);
  g_rec_mutex_lock (&lock);
}

static const Kernel *
identify (int fd)
{
  static const Kernel *const kernels[] = { &kernel_amdgpu, &kernel_i915,
    &kernel_nouveau, &kernel_v3d, &kernel_msm, &kernel_panthor };
  char name[32] = "";
  struct drm_version version = { .name_len = sizeof name - 1, .name = name };

  shim_ioctl (fd, DRM_IOCTL_VERSION, &version);
  for (size_t i = 0; i < G_N_ELEMENTS (kernels); i++) {
    if (g_str_equal (name, kernels[i]->name))
      return kernels[i];
  }
  return NULL;
}

/* A duplicate of an fd has its handles too, and cannot be told from a new one.
 */
static Handle *
find_handle (int fd, guint32 number)
{
  Handle *elsewhere = NULL;

  for (const GList *link = handles; link; link = link->next) {
    Handle *handle = link->data;

    if (handle->handle == number && handle->fd == fd)
      return handle;
    if (handle->handle == number && !elsewhere)
      elsewhere = handle;
  }
  return elsewhere;
}

Object *
object_find (int fd, guint32 handle)
{
  const Handle *found = find_handle (fd, handle);

  return found ? found->object : NULL;
}

static int
create (const Kernel *kernel, int fd, unsigned long request, guint8 *argument)
{
  Handle *handle = g_new0 (Handle, 1);
  Object *object = g_new0 (Object, 1);

  memcpy (object->request, argument,
      MIN (_IOC_SIZE (request), sizeof object->request));
  memcpy (&object->size, argument + kernel->size_at, sizeof object->size);
  object->size = (object->size + getpagesize () - 1) & -getpagesize ();

  const int result = shim_ioctl (fd, request, argument);

  *handle = (Handle){ fd, 0, object };
  memcpy (&handle->handle, argument + kernel->handle_at, sizeof handle->handle);
  handles = g_list_prepend (handles, handle);
  return result;
}

static void
share (Object *object, int file)
{
  struct stat status;

  fstat (file, &status);
  object->file = file;
  object->inode = status.st_ino;
  shared_objects = g_list_prepend (shared_objects, object);
}

static int export(int fd, struct drm_prime_handle *prime)
{
  Object *object = object_find (fd, prime->handle);

  if (!object) {
    errno = ENOENT;
    return -1;
  }
  if (!object->inode)
    share (object, memfd_create ("dmabuf", MFD_CLOEXEC));
  prime->fd = dup (object->file);
  return ftruncate (object->file, object->size);
}

static int
import (const Kernel *kernel, int fd, struct drm_prime_handle *prime)
{
  guint8 argument[64] = { 0 };
  Object *known = NULL;
  struct stat status;

  if (fstat (prime->fd, &status) != 0)
    return -1;
  for (const GList *link = shared_objects; link; link = link->next) {
    if (((Object *) link->data)->inode == status.st_ino)
      known = link->data;
  }
  /* As in the kernel, one object has one handle. */
  for (const GList *link = handles; link; link = link->next) {
    const Handle *handle = link->data;

    if (handle->object == known && handle->fd == fd) {
      prime->handle = handle->handle;
      return 0;
    }
  }

  memcpy (argument + kernel->size_at, &status.st_size, sizeof (guint32));
  if (create (kernel, fd,
          DRM_IOWR (DRM_COMMAND_BASE + kernel->create, argument),
          argument) != 0)
    return -1;

  Handle *handle = handles->data;

  prime->handle = handle->handle;
  if (known) {
    g_free (handle->object);
    handle->object = known;
  } else {
    share (handle->object, dup (prime->fd));
  }
  return 0;
}

static int
answer_capability (struct drm_get_cap *question)
{
  if (question->capability == DRM_CAP_PRIME)
    question->value = DRM_PRIME_CAP_IMPORT | DRM_PRIME_CAP_EXPORT;
  else if (question->capability == DRM_CAP_ADDFB2_MODIFIERS)
    question->value = 1;
  else
    return UNANSWERED;
  return 0;
}

static int
answer (const Kernel *kernel, int fd, unsigned long request, void *argument)
{
  const unsigned command = command_of (request);

  if (request == DRM_IOCTL_GET_CAP)
    return answer_capability (argument);
  if (request == DRM_IOCTL_PRIME_HANDLE_TO_FD)
    return export(fd, argument);
  if (request == DRM_IOCTL_PRIME_FD_TO_HANDLE)
    return import (kernel, fd, argument);
  if (command == kernel->create ||
      (kernel->create_extended && command == kernel->create_extended))
    return create (kernel, fd, request, argument);
  if (request == DRM_IOCTL_GEM_CLOSE) {
    g_autofree Handle *closed =
        find_handle (fd, ((struct drm_gem_close *) argument)->handle);

    handles = g_list_remove (handles, closed);
  }
  return kernel->answer ? kernel->answer (fd, request, argument) : UNANSWERED;
}

int
ioctl (int fd, unsigned long request, ...)
{
  static const Kernel *kernel;
  int result = UNANSWERED;
  va_list arguments;

  va_start (arguments, request);
  void *argument = va_arg (arguments, void *);
  va_end (arguments);

  /* Some callers pass it as an int. */
  request = (guint32) request;
  if (_IOC_TYPE (request) == DRM_IOCTL_BASE) {
    g_rec_mutex_lock (&lock);
    if (kernel || (kernel = identify (fd)))
      result = answer (kernel, fd, request, argument);
    g_rec_mutex_unlock (&lock);
  }
  /* A memfd needs no syncing. */
  if (request == DMA_BUF_IOCTL_SYNC)
    return 0;
  return result == UNANSWERED ? shim_ioctl (fd, request, argument) : result;
}
