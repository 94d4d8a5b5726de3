/* SPDX-License-Identifier: MIT */

/* Caps that the element cannot work on, such as GL textures. Their buffers can
 * only pass through. */

#pragma once

#include "negotiation/caps.h"

gboolean gst_nis_foreign_is (
    const GstCaps *in, const GstNisAbilities *abilities);

/* @caps themselves, and then with any memory, format and size. Offering these
 * lets a stream arrive, either to pass through or to be told what is wrong. */
GstCaps *gst_nis_foreign_offer (const GstCaps *caps);

/* The fixed caps @in, if @allowed and @request leave them as they are. */
GstCaps *gst_nis_foreign_fixate (const GstCaps *in, const GstCaps *allowed,
    const GstNisSizeRequest *request, GError **error);

/* Both fail, naming the element that would help. The second does so only if
 * all that downstream takes is foreign. */
gboolean gst_nis_foreign_refuse_input (const GstCaps *in, GError **error);
gboolean gst_nis_foreign_check_output (
    const GstCaps *allowed, const GstNisAbilities *abilities, GError **error);
