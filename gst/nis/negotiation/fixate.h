/* SPDX-License-Identifier: MIT */

/* The choice of one output among those that downstream allows. */

#pragma once

#include "negotiation/caps.h"

/* For the fixed caps @in. Fails with a message that names the conflict.
 * @may_be_idle says that the properties ask for no work at equal caps. */
GstCaps *gst_nis_fixate (const GstCaps *in, const GstCaps *allowed,
    const GstNisAbilities *abilities, const GstNisSizeRequest *request,
    gboolean may_be_idle, GError **error);
