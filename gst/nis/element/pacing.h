/* SPDX-License-Identifier: MIT */

/* Tells method=auto what the pipeline demands: whether it runs against a clock,
 * and how long each frame may take. */

#pragma once

#include "element/instance.h"

void gst_nis_scale_reset_pacing (GstNisScale *self);

/* For each event from downstream, on any thread. */
void gst_nis_scale_watch_event (GstNisScale *self, GstEvent *event);

/* The settings, with a network in the place of method=auto. */
GstNisSettings gst_nis_scale_resolve_settings (GstNisScale *self);

/* After @buffer has been processed. */
void gst_nis_scale_pace (GstNisScale *self, GstBuffer *buffer);
