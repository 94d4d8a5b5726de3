/* SPDX-License-Identifier: MIT */

#include "vulkan/passes/pieces.h"

#include "video/debug.h"

/* A tenth of what Adreno's and V3D's kernel drivers allow, which leaves room
 * for a picture that costs more than the one that was timed. It is still long
 * beside the wait between two pieces. */
#define PIECE_TIME (50.0 * GST_MSECOND)
#define OVERRUN_TIME (3 * PIECE_TIME)

/* A few blocks cannot keep a large GPU busy, so they seem dearer than they are.
 * The timing ends early if even that makes the whole dispatch quick. */
#define FIRST_TIMED_BLOCKS 8
#define TIMED_GROWTH 8
#define N_TIMINGS 4
#define QUICK_TIME (PIECE_TIME / 16)

void
nis_vk_pieces_init (NisVkPieces *pieces, NisVkSubmission *submission)
{
  *pieces = (NisVkPieces){ submission, .epoch = 1 };
}

gboolean
nis_vk_pieces_begin (NisVkPieces *pieces, GError **error)
{
  pieces->expected_time = 0;
  /* The input's copies come first. */
  pieces->is_empty = FALSE;
  return nis_vk_submission_begin (pieces->submission, error);
}

static void
check_for_overrun (NisVkPieces *pieces)
{
  const double time = (double) pieces->submission->latest_time;

  if (pieces->expected_time > 0 && time > OVERRUN_TIME &&
      time > 2 * pieces->expected_time) {
    GST_INFO (
        "A piece took %.0f ms and not %.0f, so the shaders are timed again",
        time / GST_MSECOND, pieces->expected_time / GST_MSECOND);
    pieces->epoch++;
  }
}

gboolean
nis_vk_pieces_end (NisVkPieces *pieces, GError **error)
{
  if (!nis_vk_submission_run (pieces->submission, error))
    return FALSE;
  check_for_overrun (pieces);
  return TRUE;
}

static gboolean
flush (NisVkPieces *pieces, GError **error)
{
  if (pieces->is_empty)
    return TRUE;
  if (!nis_vk_submission_flush (pieces->submission, error))
    return FALSE;
  check_for_overrun (pieces);
  pieces->expected_time = 0;
  pieces->is_empty = TRUE;
  return TRUE;
}

/* Of at least one block and at most @count, from the one at @index on: whole
 * rows, or else part of one. */
static VkRect2D
cut_area (VkExtent2D blocks, uint32_t index, double count)
{
  const uint32_t x = index % blocks.width, y = index / blocks.width;
  const uint32_t most =
      (uint32_t) CLAMP (count, 1, blocks.width * blocks.height - index);
  const gboolean has_rows = x == 0 && most >= blocks.width;

  return (VkRect2D){ { (int32_t) x, (int32_t) y },
    { MIN (most, blocks.width - x), has_rows ? most / blocks.width : 1 } };
}

/* One dispatch, as it is being recorded. */
typedef struct {
  NisVkCost *cost;
  VkExtent2D blocks;
  NisVkRecordFunc record;
  gpointer data;
  uint32_t n_done;
} Job;

/* Returns how many it has recorded, which is at least one. */
static uint32_t
record_blocks (NisVkPieces *pieces, Job *job, double count, gboolean is_timed)
{
  const uint32_t first = job->n_done,
                 total = job->blocks.width * job->blocks.height;

  do {
    const VkRect2D area =
        cut_area (job->blocks, job->n_done, count - (job->n_done - first));

    job->record (area, is_timed, job->data);
    job->n_done += area.extent.width * area.extent.height;
  } while (job->n_done < total && job->n_done - first + 1 <= count);
  pieces->is_empty = FALSE;
  return job->n_done - first;
}

static gboolean
add_timed_piece (NisVkPieces *pieces, Job *job, GError **error)
{
  NisVkCost *cost = job->cost;

  if (!flush (pieces, error))
    return FALSE;

  const uint32_t count =
      record_blocks (pieces, job, cost->n_timed_blocks, TRUE);

  if (!flush (pieces, error))
    return FALSE;

  const double time = (double) MAX (pieces->submission->latest_time, 1);

  cost->block_time = MIN (cost->block_time, time / count);
  cost->n_timed_blocks = (uint32_t) CLAMP (
      PIECE_TIME / cost->block_time, 1, cost->n_timed_blocks * TIMED_GROWTH);
  cost->timings_left--;
  if (cost->block_time * job->blocks.width * job->blocks.height < QUICK_TIME)
    cost->timings_left = 0;
  return TRUE;
}

static gboolean
fill_piece (NisVkPieces *pieces, Job *job, GError **error)
{
  const double block_time = job->cost->block_time;

  if (pieces->expected_time + block_time > PIECE_TIME && !pieces->is_empty)
    return flush (pieces, error);

  const double room = (PIECE_TIME - pieces->expected_time) / block_time;

  pieces->expected_time +=
      block_time * record_blocks (pieces, job, room, FALSE);
  return TRUE;
}

gboolean
nis_vk_pieces_add (NisVkPieces *pieces, NisVkCost *cost, VkExtent2D blocks,
    NisVkRecordFunc record, gpointer data, GError **error)
{
  Job job = { cost, blocks, record, data };

  /* Nothing watches a software device for hangs. */
  if (nis_vk_device_is_software (pieces->submission->device)) {
    record ((VkRect2D){ .extent = blocks }, FALSE, data);
    return TRUE;
  }

  while (job.n_done < blocks.width * blocks.height) {
    if (cost->epoch != pieces->epoch)
      *cost = (NisVkCost){ G_MAXDOUBLE, N_TIMINGS, FIRST_TIMED_BLOCKS,
        pieces->epoch };
    if (!(cost->timings_left > 0 ? add_timed_piece : fill_piece) (
            pieces, &job, error))
      return FALSE;
  }
  return TRUE;
}
