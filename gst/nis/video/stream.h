/* SPDX-License-Identifier: MIT */

/* What the caps of one pad say, in either of GStreamer's dialects for DMA-BUF:
 * a plain format up to 1.22, and DMA_DRM with a modifier from 1.24 on. */

#pragma once

#include <drm_fourcc.h>
#include <gst/video/video.h>

#include "video/formats.h"

#define GST_NIS_HAVE_DMA_DRM GST_CHECK_VERSION (1, 24, 0)

typedef enum {
  GST_NIS_MEMORY_SYSTEM,
  GST_NIS_MEMORY_DMABUF,
  GST_NIS_MEMORY_VULKAN_IMAGE,
} GstNisMemory;

#define GST_NIS_N_MEMORIES (GST_NIS_MEMORY_VULKAN_IMAGE + 1)

/* One way in which pixels can be held. */
typedef struct {
  GstNisMemory memory;
  const GstNisFormat *format;
  guint64 modifier;
} GstNisStorage;

typedef struct {
  GstNisStorage storage;
  /* With the real format and its default layout, never DMA_DRM. */
  GstVideoInfo info;
} GstNisStream;

gboolean gst_nis_stream_from_caps (
    GstNisStream *stream, const GstCaps *caps, GError **error);

/* The caps feature. */
const char *gst_nis_memory_name (GstNisMemory memory);
GstNisMemory gst_nis_memory_from_features (const GstCapsFeatures *features);
/* ANY names none. */
gboolean gst_nis_memory_is_named (
    GstNisMemory memory, const GstCapsFeatures *features);
gboolean gst_nis_caps_name_memory (const GstCaps *caps, GstNisMemory memory);

/* Whether a @field of strings is absent, or has @name among them. */
gboolean gst_nis_field_allows (
    const GstStructure *structure, const char *field, const char *name);
/* Whether the format fields of @structure allow @storage. */
gboolean gst_nis_storage_is_allowed (
    const GstNisStorage *storage, const GstStructure *structure);
/* Makes those fields list @storages, which are all in one kind of memory. */
void gst_nis_storage_list (
    const GstNisStorage *storages, guint count, GstStructure *structure);

/* Appends a storage in @memory for each format that it can hold, in linear
 * rows. */
void gst_nis_storage_append_linear (GArray *storages, GstNisMemory memory);
