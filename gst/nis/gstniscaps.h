/* SPDX-License-Identifier: MIT */

/* Caps negotiation. These functions keep no state. */

#pragma once

#include "gstnissize.h"

GstCaps *gst_nis_caps_template (void);

/* What the other pad can have, best first, when the pad of @direction has
 * @caps. Sizes that cannot work are left in, last, so that they fail later with
 * a message and not now as a link that is refused. */
GstCaps *gst_nis_caps_transform (const GstCaps *caps, GstPadDirection direction,
    const GstNisSizeRequest *request);

/* The best of @allowed as the output for the fixed caps @in. */
GstCaps *gst_nis_caps_fixate (const GstCaps *in, const GstCaps *allowed,
    const GstNisSizeRequest *request, GError **error);
