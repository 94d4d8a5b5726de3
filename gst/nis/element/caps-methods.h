/* SPDX-License-Identifier: MIT */

/* The element's side of negotiation/: its settings go in, and errors come out
 * on the bus. */

#pragma once

#include "element/instance.h"

void gst_nis_scale_install_caps_methods (GstBaseTransformClass *klass);

GstCaps *gst_nis_scale_query_caps (
    GstNisScale *self, GstPadDirection direction, GstCaps *filter);

/* GstBaseTransform gives up without a word when the formats do not meet. */
void gst_nis_scale_explain_refusal (GstNisScale *self, GstCaps *in);
