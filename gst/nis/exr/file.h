/* SPDX-License-Identifier: MIT */

/* An EXR file in memory, read through OpenEXR's C library. Errors are ready for
 * the bus. */

#pragma once

#include "cpu/threads/workers.h"
#include "exr/primaries.h"

#define GST_NIS_EXR_MAGIC 0x762f3101

typedef struct GstNisExrFile GstNisExrFile;

/* Reads the header. It borrows @data, and @workers to unpack it on up to
 * @n_threads. */
GstNisExrFile *gst_nis_exr_file_open (const guint8 *data, gsize size,
    NisWorkers *workers, int n_threads, GError **error);
void gst_nis_exr_file_free (GstNisExrFile *file);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (GstNisExrFile, gst_nis_exr_file_free)

void gst_nis_exr_file_get_size (
    const GstNisExrFile *file, int *width, int *height);
/* A pixel's width over its height. */
double gst_nis_exr_file_get_aspect (const GstNisExrFile *file);
/* NULL if it has no such string attribute. */
const char *gst_nis_exr_file_get_text (
    const GstNisExrFile *file, const char *name);
/* Of the part that has that channel. */
GstNisExrPrimaries gst_nis_exr_file_get_primaries (
    const GstNisExrFile *file, const char *channel);
/* Their names, in all its parts. */
const char *const *gst_nis_exr_file_list_channels (const GstNisExrFile *file);

/* The next read puts that channel into every @step th of @floats. */
void gst_nis_exr_file_want (
    GstNisExrFile *file, const char *channel, float *floats, int step);
gboolean gst_nis_exr_file_read (GstNisExrFile *file, GError **error);
