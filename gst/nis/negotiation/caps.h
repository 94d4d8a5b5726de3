/* SPDX-License-Identifier: MIT */

/* Caps negotiation. These functions keep no state. */

#pragma once

#include "negotiation/size.h"

/* What the element can take and give at one time. Immutable, and counted by
 * g_atomic_rc_box_acquire(). */
typedef struct {
  /* Of GstNisStorage, best first, and those of one memory together. */
  GArray *inputs, *outputs;
  /* A device reads DMA-BUFs. */
  gboolean imports;
  /* It can make DMA-BUFs, and not just fill those of downstream. */
  gboolean exports;
} GstNisAbilities;

/* Linear DMA-BUFs are always among them, since the CPU can map those. @reads
 * and @writes are the DMA-BUFs that a device takes directly. */
GstNisAbilities *gst_nis_abilities_new (const GArray *reads,
    const GArray *writes, gboolean exports, gboolean vulkan_images);
void gst_nis_abilities_unref (GstNisAbilities *abilities);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (GstNisAbilities, gst_nis_abilities_unref)

/* The memory that costs least to write, for a downstream that names all. */
GstNisMemory gst_nis_abilities_best_output (
    const GstNisAbilities *abilities, GstNisMemory in);

/* By what each loses of @from. Equals keep their order. */
void gst_nis_storages_sort (GArray *storages, const GstNisFormat *from);

GstCaps *gst_nis_caps_template (gboolean vulkan_images);
/* All that any back end can work on. Borrowed. */
GstCaps *gst_nis_caps_get_workable (void);

/* What the other pad can have, best first, when the pad of @direction has
 * @caps. Sizes that cannot work are left in, so that they fail later with a
 * message and not now as a link that is refused. */
GstCaps *gst_nis_caps_transform (const GstCaps *caps, GstPadDirection direction,
    const GstNisAbilities *abilities, const GstNisSizeRequest *request);
