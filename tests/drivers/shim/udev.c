/* SPDX-License-Identifier: MIT */

/* GStreamer's VA plugin and Intel's VA driver learn of the render node in ways
 * that the drm-shim does not see. These take the place of GUdev's and libdrm's
 * functions. */

#include <glib-object.h>
#include <string.h>

#define NODE_NAME "renderD128"
#define NODE "/dev/dri/" NODE_NAME

GList *g_udev_client_query_by_subsystem (GObject *client, const char *name);
const char *g_udev_device_get_device_file (GObject *device);
const char *g_udev_device_get_name (GObject *device);
char *drmGetRenderDeviceNameFromFd (int fd);

/* Any object serves as the device. */
GList *
g_udev_client_query_by_subsystem (GObject *client, const char *name)
{
  return g_str_equal (name, "drm") ? g_list_append (NULL, g_object_ref (client))
                                   : NULL;
}

const char *
g_udev_device_get_device_file (GObject *device)
{
  return NODE;
}

const char *
g_udev_device_get_name (GObject *device)
{
  return NODE_NAME;
}

char *
drmGetRenderDeviceNameFromFd (int fd)
{
  return strdup (NODE);
}
