/* SPDX-License-Identifier: MIT */

#include "video/combing.h"

#include "video/pixels.h"

#define BLOCK 32
/* In codes: a zigzag that is no higher is taken for noise. */
#define NOISE 2
/* A block counts only if its weaves differ by this much. What stands still
 * combs all three alike. */
#define LEAST_SHARE_OF_BLOCK 0.25
#define LEAST_CODES_IN_BLOCK 48
/* Detail and noise make about as many zigzags within a field as in the frame,
 * or more. Only what is well beyond that is a comb. */
#define TEXTURE_FACTOR 1.3
/* A weave is clean beside another that has this many times its combing. */
#define CLEAN_FACTOR 12
/* The same for the worse weave, whose fields are three times as far apart. */
#define TRACE_FACTOR 60
#define SPOTLESS_FACTOR 200
/* By zigzags alone, the right weave is better than the frame's own by this. */
#define MATCH_FACTOR 1.2
/* Without combs, zigzags must differ by this to say anything. */
#define FAINT_FACTOR 1.5
/* Of the other field's change. Noise changes even a repeated one. */
#define MOST_SHARE_IF_REPEATED 0.7

struct Luma {
  /* The rows are padded to whole blocks. */
  int stride, height;
  guint8 samples[];
};

#define ROW(luma, y) ((luma)->samples + (gsize) (y) * (luma)->stride)

Luma *
luma_new (const AVFrame *frame)
{
  const AVPixFmtDescriptor *layout = av_pix_fmt_desc_get (frame->format);
  const int stride = FFALIGN (frame->width, BLOCK);
  const int shift = MAX (layout->comp[0].depth - 8, 0);
  Luma *luma = g_malloc0 (sizeof *luma + (gsize) stride * frame->height);
  g_autofree guint32 *codes = g_new (guint32, frame->width);

  luma->stride = stride;
  luma->height = frame->height;
  for (int y = 0; y < frame->height; y++) {
    if (layout->comp[0].step == 1 && layout->comp[0].depth == 8) {
      memcpy (ROW (luma, y), PIXELS_ROW (frame, layout->comp[0].plane, y),
          frame->width);
      continue;
    }
    av_read_image_line2 (codes, (const uint8_t **) frame->data, frame->linesize,
        layout, 0, y, 0, frame->width, FALSE, sizeof *codes);
    for (int x = 0; x < frame->width; x++)
      ROW (luma, y)[x] = codes[x] >> shift;
  }
  return luma;
}

static gboolean
have_same_size (const Luma *one, const Luma *other)
{
  return one->stride == other->stride && one->height == other->height;
}

static int
sum_differences (const guint8 *a, const guint8 *b)
{
  int sum = 0;

  for (int x = 0; x < BLOCK; x++)
    sum += abs (a[x] - b[x]);
  return sum;
}

/* Of every @step rows from @first. */
static int
compare_rows (const Luma *one, const Luma *other, int first, int step)
{
  int most = 0;

  if (!have_same_size (one, other))
    return G_MAXINT;
  for (int top = 0; top < one->height; top += BLOCK) {
    for (int x = 0; x < one->stride; x += BLOCK) {
      int sum = 0;

      for (int y = top + first; y < MIN (top + BLOCK, one->height); y += step)
        sum += sum_differences (ROW (one, y) + x, ROW (other, y) + x);
      most = MAX (most, sum);
    }
  }
  return most;
}

int
luma_compare (const Luma *one, const Luma *other)
{
  return compare_rows (one, other, 0, 1);
}

Fields
luma_find_repeat (const Luma *frame, const Luma *previous)
{
  const int top = compare_rows (frame, previous, 0, 2),
            bottom = compare_rows (frame, previous, 1, 2);

  if (MIN (top, bottom) >=
      MOST_SHARE_IF_REPEATED * MAX (top, bottom) - LEAST_CODES_IN_BLOCK)
    return FIELDS_NONE;
  return top < bottom ? FIELDS_TOP_FIRST : FIELDS_BOTTOM_FIRST;
}

/* How far four rows go up, down and up, or the reverse. A thin line does not.
 */
static int
sum_zigzags (const guint8 *a, const guint8 *b, const guint8 *c, const guint8 *d)
{
  gint16 sum = 0;

  for (int x = 0; x < BLOCK; x++) {
    const gint16 first = a[x] - b[x], second = c[x] - b[x], third = c[x] - d[x];
    const gint16 least = MIN (MIN (first, second), third),
                 most = MAX (MAX (first, second), third);
    const gint16 turned = -most, height = MAX (least, turned);

    sum += MAX (height, NOISE);
  }
  return sum - BLOCK * NOISE;
}

/* @step is 1 for the rows of the weave, and 2 for those of each field. */
static int
comb_block (const Luma *top, const Luma *bottom, int x, int first_row, int step)
{
  int sum = 0;

  for (int y = first_row; y < MIN (first_row + BLOCK, top->height - 3 * step);
       y++) {
    const Luma *one = y % 2 ? bottom : top, *other = y % 2 ? top : bottom;

    sum += sum_zigzags (ROW (one, y) + x, ROW (other, y + step) + x,
        ROW (one, y + 2 * step) + x, ROW (other, y + 3 * step) + x);
  }
  return sum;
}

/* For the frame itself, for its top field with the other's bottom one, and for
 * the reverse. */
typedef struct {
  double zigzags[3], combs[3];
} Sums;

static void
add_block (Sums *sums, const Luma *frame, const Luma *previous, int x, int y)
{
  const int zigzags[] = { comb_block (frame, frame, x, y, 1),
    comb_block (frame, previous, x, y, 1),
    comb_block (previous, frame, x, y, 1) };
  const int most = FFMAX3 (zigzags[0], zigzags[1], zigzags[2]),
            least = FFMIN3 (zigzags[0], zigzags[1], zigzags[2]);

  if (most - least <= LEAST_SHARE_OF_BLOCK * most + LEAST_CODES_IN_BLOCK)
    return;

  const int texture = MAX (comb_block (frame, frame, x, y, 2),
      comb_block (previous, previous, x, y, 2));

  for (int i = 0; i < 3; i++) {
    sums->zigzags[i] += zigzags[i];
    sums->combs[i] +=
        MAX (zigzags[i] - TEXTURE_FACTOR * texture - LEAST_CODES_IN_BLOCK, 0);
  }
}

static Weave
classify (const Sums *sums, int better, int worse)
{
  const double *zigzags = sums->zigzags, *combs = sums->combs;

  if (combs[0] * CLEAN_FACTOR < combs[better])
    return WEAVE_PROGRESSIVE;
  if (combs[0] * TRACE_FACTOR > combs[worse])
    return combs[better] * CLEAN_FACTOR < combs[0] ? WEAVE_SHIFTED
                                                   : WEAVE_INTERLACED;
  if (zigzags[0] * FAINT_FACTOR < zigzags[better] ||
      zigzags[0] > FAINT_FACTOR * zigzags[worse])
    return WEAVE_PROGRESSIVE;
  return zigzags[worse] > FAINT_FACTOR * MAX (zigzags[0], zigzags[better])
      ? WEAVE_FAINT
      : WEAVE_UNCLEAR;
}

Combing
combing_measure (const Luma *frame, const Luma *previous)
{
  Sums sums = { 0 };

  for (int y = 0; have_same_size (frame, previous) && y < frame->height;
       y += BLOCK) {
    for (int x = 0; x < frame->stride; x += BLOCK)
      add_block (&sums, frame, previous, x, y);
  }

  const double *zigzags = sums.zigzags, *combs = sums.combs;
  const int better = zigzags[1] <= zigzags[2] ? 1 : 2, worse = 3 - better;

  const gboolean is_smoother = MATCH_FACTOR * zigzags[better] < zigzags[0];
  /* A scroll by one row makes both other weaves smoother, by doubling rows. */
  const gboolean is_scroll = zigzags[0] >= MATCH_FACTOR * zigzags[worse];

  return (Combing){ classify (&sums, better, worse),
    better == 1 ? FIELDS_TOP_FIRST : FIELDS_BOTTOM_FIRST,
    .matches_other = is_smoother && !is_scroll,
    .is_spotless = combs[0] * SPOTLESS_FACTOR <= combs[better],
    .is_hopeless =
        2 * combs[0] > zigzags[0] && 2 * combs[better] > zigzags[better] };
}
