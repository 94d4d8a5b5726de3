/* SPDX-License-Identifier: MIT */

/* Cuts a frame's dispatches into pieces that are submitted one by one. Kernel
 * drivers take half a second's work for a hang, and a slow GPU can need many
 * seconds for a frame. A frame that is quick enough stays in one piece.
 *
 * A new dispatch is timed by itself, on a few blocks and then on ever more. */

#pragma once

#include "vulkan/device/submission.h"

/* What is known of one dispatch. It starts zeroed. */
typedef struct {
  /* In nanoseconds: the least that was measured, as noise only ever adds. */
  double block_time;
  /* How many more times it is to be timed, and on how many blocks next. */
  int timings_left;
  uint32_t n_timed_blocks;
  /* That of the pieces, when its timing began. */
  guint epoch;
} NisVkCost;

typedef struct {
  NisVkSubmission *submission;
  /* Moves on when a piece has taken far too long, so that all is timed anew. */
  guint epoch;
  /* Of what has been recorded since the last submission. In nanoseconds. */
  double expected_time;
  gboolean is_empty;
} NisVkPieces;

/* It borrows @submission. */
void nis_vk_pieces_init (NisVkPieces *pieces, NisVkSubmission *submission);

/* Around each frame. The second runs the last piece. */
gboolean nis_vk_pieces_begin (NisVkPieces *pieces, GError **error);
gboolean nis_vk_pieces_end (NisVkPieces *pieces, GError **error);

/* Records the blocks of @area, and all else that they need: the command buffer
 * may have been begun anew since the last call. */
typedef void (*NisVkRecordFunc) (
    VkRect2D area, gboolean is_timed, gpointer data);

/* Has @record cover @blocks, and runs each piece that becomes full. */
gboolean nis_vk_pieces_add (NisVkPieces *pieces, NisVkCost *cost,
    VkExtent2D blocks, NisVkRecordFunc record, gpointer data, GError **error);
