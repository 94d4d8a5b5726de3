/* SPDX-License-Identifier: MIT */

/* From a file to its packets, and from those to frames or samples, by elements
 * that get them right. */

#pragma once

#include "media.h"

/* It changes the ranks of elements, for the whole process. */
void source_init (void);

/* Is called in a streaming thread for each stream, with the ID of its Track. */
typedef void (*SourceCallback) (GstPad *pad, const char *id, gpointer data);

/* @media is what the file's header has told. */
void source_add (GstElement *pipeline, const char *path, const Media *media,
    SourceCallback callback, gpointer data);

/* A decodebin, with @callback for its pad-added; and then its start. */
GstElement *source_new_decoder (
    GstElement *pipeline, GCallback callback, gpointer data);
void source_feed_decoder (GstElement *decoder, GstPad *packets);

/* Holds the packets that pile up while another track is coded. */
#define PACKET_QUEUE \
  "queue max-size-buffers=0 max-size-time=0 max-size-bytes=268435456"

TrackKind caps_get_kind (const GstCaps *caps);
const char *caps_get_name (const GstCaps *caps);
/* Those that it has, or else could have. */
GstCaps *pad_get_caps (GstPad *pad);
