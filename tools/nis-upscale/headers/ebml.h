/* SPDX-License-Identifier: MIT */

/* Matroska's elements. */

#pragma once

#include "headers/node.h"

/* clang-format off */
enum {
  EBML_HEAD = 0x1a45dfa3, EBML_DOC_TYPE = 0x4282, EBML_VOID = 0xec,
  EBML_SEGMENT = 0x18538067,
  EBML_SEEK_HEAD = 0x114d9b74, EBML_SEEK = 0x4dbb, EBML_SEEK_ID = 0x53ab,
  EBML_SEEK_POSITION = 0x53ac,
  EBML_INFO = 0x1549a966, EBML_TITLE = 0x7ba9, EBML_WRITING_APP = 0x5741,
  EBML_DATE = 0x4461, EBML_SEGMENT_UID = 0x73a4, EBML_DURATION = 0x4489,
  EBML_TIME_SCALE = 0x2ad7b1,
  EBML_TRACKS = 0x1654ae6b, EBML_TRACK = 0xae, EBML_TRACK_NUMBER = 0xd7,
  EBML_IS_DEFAULT = 0x88, EBML_IS_FORCED = 0x55aa, EBML_NAME = 0x536e,
  EBML_LANGUAGE = 0x22b59c, EBML_CODEC = 0x86, EBML_MAX_ADDITION = 0x55ee,
  EBML_VIDEO = 0xe0, EBML_ALPHA_MODE = 0x53c0, EBML_COLOUR = 0x55b0,
  EBML_MAX_CLL = 0x55bc, EBML_MAX_FALL = 0x55bd, EBML_MASTERING = 0x55d0,
  /* The first of ten: x and y of red, green, blue and white; most and least light. */
  EBML_RED_X = 0x55d1,
  EBML_CHAPTERS = 0x1043a770, EBML_EDITION = 0x45b9, EBML_CHAPTER = 0xb6,
  EBML_CHAPTER_UID = 0x73c4, EBML_CHAPTER_START = 0x91, EBML_CHAPTER_END = 0x92,
  EBML_CHAPTER_DISPLAY = 0x80, EBML_CHAPTER_TITLE = 0x85,
  EBML_TAGS = 0x1254c367, EBML_TAG = 0x7373, EBML_TARGETS = 0x63c0,
  EBML_SIMPLE_TAG = 0x67c8, EBML_TAG_NAME = 0x45a3, EBML_TAG_TEXT = 0x4487,
  EBML_ATTACHMENTS = 0x1941a469,
  EBML_CLUSTER = 0x1f43b675, EBML_SIMPLE_BLOCK = 0xa3, EBML_BLOCK_GROUP = 0xa0,
  EBML_BLOCK = 0xa1, EBML_REFERENCE = 0xfb, EBML_ADDITIONS = 0x75a1,
  EBML_ADDITION = 0xa6, EBML_ADDITION_ID = 0xee, EBML_ADDITION_DATA = 0xa5,
};
/* clang-format on */

#define EBML_NO_END G_MAXUINT64

/* Where an element lies in a file. The ID is 0 if there is none. */
typedef struct {
  guint32 id;
  guint64 start, body, end;
} Span;

Span ebml_locate (int fd, guint64 offset);
/* 0 as the ID for a file of another kind. */
Span ebml_find_segment (int fd);
/* The first child of @parent with that ID. */
Span ebml_find (int fd, Span parent, guint32 id);

/* NULL if @span is of no element. */
Node *ebml_read (int fd, Span span);
gsize ebml_measure (const Node *element);
/* Writes the children of @list from @start, and fills the rest up to @end. */
void ebml_write (int fd, const Node *list, guint64 start, guint64 end);

guint64 ebml_get_number (const Node *parent, guint32 id, guint64 otherwise);
/* 0 if there is none. */
double ebml_get_float (const Node *parent, guint32 id);
/* Always in eight bytes, so that the value does not change the size. */
void ebml_set_number (Node *parent, guint32 id, guint64 value);
void ebml_set_float (Node *parent, guint32 id, double value);
/* NULL removes it. */
void ebml_set_text (Node *parent, guint32 id, const char *text);
