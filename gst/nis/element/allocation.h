/* SPDX-License-Identifier: MIT */

/* The answers to allocation queries. */

#pragma once

#include "element/engine/engine.h"

/* Fills in upstream's @query. @downstream is the one that decided the output.
 */
gboolean gst_nis_allocation_propose (GstNisEngine *engine, GstQuery *downstream,
    GstQuery *query, GError **error);

/* Leaves a configured pool for the output first in @query. */
gboolean gst_nis_allocation_decide (
    GstNisEngine *engine, GstQuery *query, GError **error);
