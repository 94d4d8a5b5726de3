/* SPDX-License-Identifier: MIT */

#include "video/scan.h"

/* Of the frames that move. Cuts and flashes can seem combed. */
#define LEAST_COMBED_SHARE 0.15
#define LEAST_VOTES 3
/* Jerky motion can seem shifted, and weaving it would halve its rate. */
#define LEAST_SHIFTED_FACTOR 20
/* Telecine repeats a field in 2 of 4 pictures, and in 2 of 5 frames. */
#define PICTURES_FOR_REPEAT 2.0
#define FRAMES_FOR_REPEAT 2.5
#define LEAST_FILM_SHARE 0.4
#define LEAST_TELECINE_RATE 27
#define RHYTHM_FACTOR 8

/* What only seems combed has no steady order of fields, and so cancels out. */
static void
end_run (Ballot *ballot)
{
  for (Weave weave = WEAVE_FAINT; weave < N_WEAVES; weave++)
    ballot->weaves[weave] += abs (ballot->leads[weave]);
  memset (ballot->leads, 0, sizeof ballot->leads);
  memset (ballot->cycle, 0, sizeof ballot->cycle);
}

static void
add_to_cycle (Ballot *ballot, Vote vote)
{
  Vote *earlier = &ballot->cycle[ballot->n_frames % TELECINE_CYCLE];

  ballot->n_cyclic_repeats +=
      vote.repeat != FIELDS_NONE && vote.repeat == earlier->repeat;
  if (vote.weave == WEAVE_SHIFTED) {
    ballot->n_cyclic_shifts += earlier->weave == WEAVE_SHIFTED;
    ballot->n_stray_shifts += earlier->weave == WEAVE_PROGRESSIVE;
  }
  *earlier = vote;
}

void
ballot_add (Ballot *ballot, const AVFrame *frame)
{
  g_autoptr (Luma) previous = g_steal_pointer (&ballot->previous);

  if (!frame) {
    end_run (ballot);
    return;
  }
  ballot->previous = luma_new (frame);
  ballot->n_frames++;
  ballot->n_flagged_repeats += frame->repeat_pict == 1;
  ballot->flags[frame_get_fields (frame)]++;
  if (!previous)
    return;

  const Combing combing = combing_measure (ballot->previous, previous);
  const Vote before = ballot->cycle[(ballot->n_frames - 1) % TELECINE_CYCLE];
  /* Interlaced motion lasts. Stripes in a drawing come and go. */
  const gboolean is_lone =
      combing.weave == WEAVE_INTERLACED && before.weave == WEAVE_PROGRESSIVE;

  add_to_cycle (ballot,
      (Vote){ combing.weave, luma_find_repeat (ballot->previous, previous) });
  if (combing.weave < WEAVE_FAINT) {
    ballot->weaves[combing.weave]++;
  } else if (!is_lone) {
    ballot->leads[combing.weave] += combing.order == FIELDS_TOP_FIRST ? 1 : -1;
    ballot->orders[combing.order]++;
  }
}

/* The pictures decide if they agree, and else the flags. */
static Fields
count_order (const Ballot *ballot)
{
  const int *votes = ballot->orders;
  const int top = votes[FIELDS_TOP_FIRST], bottom = votes[FIELDS_BOTTOM_FIRST];

  if (MAX (top, bottom) < 2 * MIN (top, bottom) + LEAST_VOTES &&
      ballot->flags[FIELDS_NONE] < ballot->n_frames)
    votes = ballot->flags;
  return votes[FIELDS_BOTTOM_FIRST] > votes[FIELDS_TOP_FIRST]
      ? FIELDS_BOTTOM_FIRST
      : FIELDS_TOP_FIRST;
}

/* Noise hides a repeated field in slow motion, but not the rhythm of two
 * shifted frames and three whole ones. */
static int
count_telecine_votes (const Ballot *ballot)
{
  const int shifts = ballot->n_cyclic_shifts;
  const gboolean has_rhythm = shifts > RHYTHM_FACTOR * ballot->n_stray_shifts &&
      ballot->weaves[WEAVE_PROGRESSIVE] >= shifts;

  return MAX (ballot->n_cyclic_repeats, has_rhythm ? shifts : 0);
}

static ScanKind
count_kind (const Ballot *ballot, AVRational rate, gboolean is_flagged,
    gboolean all_over)
{
  const int *votes = ballot->weaves;
  const int combed = votes[WEAVE_SHIFTED] + votes[WEAVE_INTERLACED],
            moving = combed + votes[WEAVE_PROGRESSIVE];
  const double soft = PICTURES_FOR_REPEAT * ballot->n_flagged_repeats;
  const int cyclic = count_telecine_votes (ballot);
  const double hard =
      av_q2d (rate) > LEAST_TELECINE_RATE && cyclic >= LEAST_VOTES
      ? FRAMES_FOR_REPEAT * cyclic
      : 0;

  if (soft > LEAST_FILM_SHARE * ballot->n_frames &&
      soft + hard > votes[WEAVE_INTERLACED])
    return SCAN_SOFT_TELECINE;
  if (hard > 0 && soft + hard > LEAST_FILM_SHARE * moving)
    return SCAN_HARD_TELECINE;
  if (combed >= MAX (LEAST_VOTES, LEAST_COMBED_SHARE * moving))
    return votes[WEAVE_SHIFTED] > LEAST_SHIFTED_FACTOR * votes[WEAVE_INTERLACED]
        ? SCAN_SHIFTED
        : SCAN_INTERLACED;
  if (is_flagged &&
      (combed + votes[WEAVE_FAINT] > 2 * votes[WEAVE_PROGRESSIVE] ||
          (!all_over && moving < LEAST_VOTES)))
    return SCAN_INTERLACED;
  return SCAN_PROGRESSIVE;
}

Scan
ballot_count (const Ballot *ballot, AVRational rate, gboolean all_over)
{
  const gboolean is_flagged = 2 * ballot->flags[FIELDS_NONE] < ballot->n_frames;
  const ScanKind kind = count_kind (ballot, rate, is_flagged, all_over);

  g_debug ("Of %d frames, %d are progressive, %d shifted and %d interlaced; %d "
           "are top field first and %d bottom; %d repeat a field",
      ballot->n_frames, ballot->weaves[WEAVE_PROGRESSIVE],
      ballot->weaves[WEAVE_SHIFTED], ballot->weaves[WEAVE_INTERLACED],
      ballot->orders[FIELDS_TOP_FIRST], ballot->orders[FIELDS_BOTTOM_FIRST],
      ballot->n_cyclic_repeats);
  /* With repeated fields, a container may claim the rate of film or of fields.
   */
  if (ballot->n_flagged_repeats > 0 && kind != SCAN_PROGRESSIVE &&
      av_q2d (rate) != 25)
    rate = rate.den == 1 && rate.num % 6 == 0 ? (AVRational){ 30, 1 }
                                              : (AVRational){ 30000, 1001 };
  return (Scan){ kind, count_order (ballot), is_flagged, rate };
}

const char *
scan_describe (Scan scan)
{
  switch (scan.kind) {
    case SCAN_INTERLACED:
      return scan.order == FIELDS_TOP_FIRST ? "interlaced, top field first"
                                            : "interlaced, bottom field first";
    case SCAN_SHIFTED:
      return "progressive, but shifted by a field";
    case SCAN_SOFT_TELECINE:
      return "film with soft telecine";
    case SCAN_HARD_TELECINE:
      return "film with hard telecine";
    default:
      return scan.is_flagged_interlaced
          ? "progressive, though flagged interlaced"
          : "progressive";
  }
}
