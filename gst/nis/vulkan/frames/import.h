/* SPDX-License-Identifier: MIT */

/* What a device has made of one plane of a GstMemory. It is kept on that
 * memory, so a recycled pool imports each buffer once, and the import goes when
 * the memory does. Any thread may call these. */

#pragma once

#include "video/buffer.h"
#include "vulkan/device/image.h"

/* Has no padding, so that it can be compared as bytes. */
typedef struct {
  guint64 modifier, offset;
  NisShape shape;
  int stride;
  /* What the image is for, or 0 for a buffer that reaches to the plane's end.
   */
  guint64 usage;
} NisVkImportKey;

/* Immutable once kept. With neither an image nor a buffer, it records a
 * refusal. */
typedef struct {
  NisVkDevice *device;
  NisVkImportKey key;
  NisVkImage image;
  /* The image is someone else's, and only the view is ours. */
  gboolean is_borrowed;
  NisVkBuffer buffer;
} NisVkImport;

NisVkImport *nis_vk_import_new (NisVkDevice *device, NisVkImportKey key);
void nis_vk_import_unref (NisVkImport *import);

/* A new reference, or NULL. */
NisVkImport *nis_vk_import_find (
    GstMemory *memory, const NisVkDevice *device, NisVkImportKey key);
void nis_vk_import_keep (GstMemory *memory, NisVkImport *import);
