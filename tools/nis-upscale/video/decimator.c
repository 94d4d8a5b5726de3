/* SPDX-License-Identifier: MIT */

#include "video/decimator.h"

#include "video/combing.h"

#define CYCLE 5
/* In frames. A longer gap stays one. */
#define MAX_FILLED 1000
/* Of the next larger difference. A cycle at either end may have no repeat. */
#define MOST_SHARE_IF_REPEATED 0.6

struct Decimator {
  int64_t first;
  AVRational rate;
  Sink sink;

  AVFrame *latest;
  Luma *luma;
  /* The number of the next frame of video, from the track's first. */
  int64_t next;
  /* The frames up to that one, and how each differs from the one before. */
  int count;
  AVFrame *frames[CYCLE];
  int64_t differences[CYCLE];
};

Decimator *
decimator_new (int64_t first, AVRational rate, Sink sink)
{
  return g_memdup2 (&(Decimator){ first, rate, sink }, sizeof (Decimator));
}

/* -1 if there is none. */
static int
find_repeat (const Decimator *self)
{
  const int64_t *differences = self->differences;
  int64_t others = G_MAXINT;
  int least = 0;

  for (int i = 1; i < self->count; i++) {
    others = MIN (others, MAX (differences[i], differences[least]));
    if (differences[i] <= differences[least])
      least = i;
  }
  if (self->count > 1 &&
      (double) differences[least] < MOST_SHARE_IF_REPEATED * (double) others)
    return least;
  if (self->count < CYCLE)
    return -1;
  /* A track that starts on the repeat has nothing to show that it is one. */
  return self->next == CYCLE && others > 0 ? 0 : least;
}

static void
give_cycle (Decimator *self)
{
  const AVRational interval = av_inv_q (decimator_get_rate (self->rate));
  const int repeat = find_repeat (self);
  const int64_t start = self->next - self->count;
  /* Where a cycle lacks its start, its frames come as early as they can. */
  int64_t number = start / CYCLE * (CYCLE - 1) + MAX (start % CYCLE - 1, 0);

  for (int i = 0; i < self->count; i++) {
    g_autoptr (AVFrame) frame = self->frames[i];

    if (i != repeat) {
      frame->pts = self->first + av_rescale_q (number++, interval, TIME_BASE);
      FRAME_DURATION (frame) = av_rescale_q (1, interval, TIME_BASE);
      sink_give (self->sink, frame);
    }
  }
  self->count = 0;
}

static void
add_latest (Decimator *self, int64_t difference)
{
  self->frames[self->count] = frame_copy (self->latest);
  self->differences[self->count++] = difference;
  if (++self->next % CYCLE == 0)
    give_cycle (self);
}

static void
take (gpointer data, AVFrame *frame)
{
  Decimator *self = data;

  if (!frame) {
    give_cycle (self);
    sink_give (self->sink, NULL);
    return;
  }

  /* Under soft telecine a frame starts on any field, and one place in five
   * stays empty. Filling that makes it the repeat. */
  const int64_t quarters = av_rescale_q (
      4 * MAX (frame->pts - self->first, 0), TIME_BASE, av_inv_q (self->rate));
  const int64_t place = (quarters + 1) / 4;

  if (!self->latest || place > self->next + MAX_FILLED) {
    give_cycle (self);
    self->next = place;
  }
  while (self->next < place)
    add_latest (self, 0);
  /* The frames come faster than their rate says. */
  if (place < self->next - 1)
    return;

  g_autoptr (Luma) previous = self->luma;

  self->luma = luma_new (frame);
  frame_free (self->latest);
  self->latest = frame_copy (frame);
  add_latest (self, previous ? luma_compare (self->luma, previous) : G_MAXINT);
}

Sink
decimator_get_sink (Decimator *self)
{
  return (Sink){ take, self };
}
