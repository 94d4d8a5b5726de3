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

/* What downstream takes: of what can be made, if there is any such. */
GstCaps *gst_nis_query_downstream (GstBaseTransform *element);
