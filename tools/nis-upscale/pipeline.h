/* SPDX-License-Identifier: MIT */

/* Making and running pipelines. Every failure ends the process with its cause.
 */

#pragma once

#include <gst/gst.h>

GstElement *pipeline_new (void);

/* Adds elements in gst-launch syntax, as a bin with the pads that are left. */
GstElement *pipeline_add (GstElement *pipeline, const char *format, ...)
    G_GNUC_PRINTF (2, 3);
/* Starts @bin, and feeds it from @source. */
void pipeline_attach (GstElement *bin, GstPad *source);

/* Borrowed from @bin. */
GstElement *bin_get (GstElement *bin, const char *name);
/* On a pad of the element of that name in @bin. */
void bin_add_probe (GstElement *bin, const char *name, const char *pad_name,
    GstPadProbeType type, GstPadProbeCallback callback, gpointer data);
/* Tells pipeline_run() that it is not stuck, whenever a buffer passes there. */
void bin_watch (GstElement *bin, const char *name, const char *pad_name);

/* Puts an EOS in the place of the next buffer that @pad would push. */
void pad_end_stream (GstPad *pad);

/* Plays it to its end and stops it. @tick is called a few times a second, and
 * returns whether to go on. */
void pipeline_run (GstElement *pipeline, GSourceFunc tick, gpointer data);
