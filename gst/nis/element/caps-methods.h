/* SPDX-License-Identifier: MIT */

/* The element's side of negotiation/: its settings go in, and errors come out
 * on the bus. */

#pragma once

#include "element/instance.h"

void gst_nis_scale_install_caps_methods (GstBaseTransformClass *klass);

GstCaps *gst_nis_scale_query_caps (
    GstNisScale *self, GstPadDirection direction, GstCaps *filter);

/* After each frame: asks for other caps if the CPU has taken over from the
 * device that these were chosen for. */
void gst_nis_scale_review_caps (GstNisScale *self);

/* GstBaseTransform gives up without a word when the formats do not meet. */
void gst_nis_scale_explain_refusal (GstNisScale *self, GstCaps *in);
