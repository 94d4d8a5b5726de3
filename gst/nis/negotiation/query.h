/* SPDX-License-Identifier: MIT */

/* Caps queries, which are answered by asking the neighbours. */

#pragma once

#include <gst/base/gstbasetransform.h>

#include "negotiation/caps.h"

typedef struct {
  GstBaseTransform *element;
  const GstNisAbilities *abilities;
  const GstNisSizeRequest *request;
  /* The properties ask for no work at equal caps. */
  gboolean may_be_idle;
} GstNisNegotiator;

/* What the pad of @direction can have. @filter may be NULL. */
GstCaps *gst_nis_query_caps (const GstNisNegotiator *negotiator,
    GstPadDirection direction, GstCaps *filter);

/* @allowed, less the devices' memories that downstream lets through without
 * naming them, unless that leaves nothing. A filesink would write the padding
 * of a DMA-BUF. */
GstCaps *gst_nis_query_keep_named (GstBaseTransform *element, GstCaps *allowed);

/* What downstream takes: of what can be made, if there is any such. */
GstCaps *gst_nis_query_downstream (GstBaseTransform *element);
