/* SPDX-License-Identifier: MIT */

/* A nisscale in a GstHarness, on the suite's back end. */

#pragma once

#include <gst/check/gstharness.h>

#include "support/buffers.h"
#include "support/process.h"
#include "support/suite.h"

typedef struct {
  GstHarness *harness;
  GstElement *element;
  GstBus *bus;
  /* Of the buffers that rig_scale() pushes. */
  Layout in_layout;
  gboolean in_is_dmabuf;
  /* Of the buffers that downstream offers, if rig_offer_pool() was called. */
  Layout out_layout;
} Rig;

/* @properties are as gst-launch takes them, and may name another back end. */
Rig *rig_new (const char *properties, ...) G_GNUC_PRINTF (1, 2);
/* Fails the test if an error or a warning was posted and not expected. */
void rig_free (Rig *rig);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (Rig, rig_free)

/* Downstream takes only these caps, from the next buffer on. */
void rig_allow (Rig *rig, const char *caps, ...) G_GNUC_PRINTF (2, 3);
/* Downstream reads video metas and offers a pool of guarded buffers. */
void rig_offer_pool (Rig *rig, Layout layout);

void rig_set_input (Rig *rig, const GstVideoInfo *info);
GstVideoInfo rig_get_output_info (Rig *rig);

void rig_push_segment (Rig *rig, double rate);
/* Takes @late and pushes it too late: nothing must come out. */
void rig_drop_for_qos (Rig *rig, GstBuffer *late);
/* Takes @buffer. */
GstBuffer *rig_process (Rig *rig, GstBuffer *buffer);
Picture *rig_scale_buffer (Rig *rig, GstBuffer *buffer);
Picture *rig_scale (Rig *rig, const Picture *picture);
/* With no timestamp, so that QoS cannot drop it. */
Picture *rig_scale_lasting (
    Rig *rig, const Picture *picture, GstClockTime duration);
/* After a report of lateness, and for so long that only the report counts. */
Picture *rig_scale_with_qos (Rig *rig, const Picture *picture, int late_ms);

/* Of an error or a warning. */
char *message_get_text (GstMessage *message);
void bus_expect_no_complaint (GstBus *bus);
/* @pattern is a glob that the message's text must match. */
void bus_expect (GstBus *bus, GstMessageType type, const char *pattern);
/* Takes @buffer, which must give an error and no output. */
void rig_expect_refusal (Rig *rig, GstBuffer *buffer, const char *pattern);

/* Takes @buffer, which must be dropped and counted. @pattern is of the warning,
 * or NULL if there must be none. */
void rig_expect_drop (Rig *rig, GstBuffer *buffer, const char *pattern);

/* The string lasts as long as the process. */
const char *stat_string (GstElement *element, const char *field);
guint64 stat_number (GstElement *element, const char *field);

/* Each "nisscale" in @description gets the suite's back end. */
GstElement *pipeline_new (const char *description, ...) G_GNUC_PRINTF (1, 2);
/* Plays it to its end, and fails the test on an error or a warning. */
void pipeline_run (GstElement *pipeline);
/* The same, but returns the first error, or NULL. */
char *pipeline_try (GstElement *pipeline, GstClockTime patience);
/* Borrowed from @pipeline. */
GstElement *pipeline_get (GstElement *pipeline, const char *name);
/* What its fakesink, named "sink", showed last. */
Picture *pipeline_last_picture (GstElement *pipeline);
void pipeline_free (GstElement *pipeline);

/* Sends @in through @chain, a part of a pipeline, which is left playing. */
GstElement *pipeline_scale (
    const char *chain, const Picture *in, Picture **out);
/* The same to the end: returns the first error, or else sets @out if given. */
char *pipeline_try_scale (const char *chain, const Picture *in, Picture **out);
/* A nisscale with @properties must refuse to start, with that error. */
void expect_no_start (const char *properties, const char *pattern);

/* The names of the formats that videoscale takes. */
GStrv videoscale_formats (void);

/* What the pad of that name has negotiated. */
GstCaps *pad_get_caps (GstElement *element, const char *name);
GstVideoInfo pad_get_info (GstElement *element, const char *name);

void assert_conforms (const Picture *actual, const Picture *expected);
void assert_same_picture (const Picture *actual, const Picture *expected);
/* @actual must be what the model makes of @in. */
void assert_as_modelled (
    const Picture *actual, const Picture *in, double sharpness);
