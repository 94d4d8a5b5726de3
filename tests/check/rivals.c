/* SPDX-License-Identifier: MIT */

/* Random short pipelines, once with videoscale and once with nisscale. Wherever
 * the first plays, the second must show the same. NIS_SEED and NIS_ROUNDS make
 * it go elsewhere, and further. */

#include <math.h>

#include "support/rig.h"

#define PICK(random, list) \
  (list)[g_rand_int_range (random, 0, G_N_ELEMENTS (list))]

/* In codes of 8 bits. Each pipeline may round to YUV and back several times,
 * and the two may do so in different places. */
#define TOLERANCE 10
/* Colours are compared where videoscale's picture is flat so far around. */
#define REACH 6
/* Some neighbours hang each other, whatever the scaler. */
#define PATIENCE (20 * GST_SECOND)

static const char *const formats[] = { "I420", "NV12", "YUY2", "UYVY", "YVYU",
  "Y41B", "Y42B", "Y444", "NV16", "A420", "AYUV", "BGRx", "RGBA", "ARGB", "RGB",
  "GBR", "GRAY8", "GRAY16_LE", "P010_10LE", "I422_10LE", "A444_10LE", "v210",
  "Y210", "ARGB64", "AYUV64", "GBRA_12LE", "NV12_4L4", "I420_10BE" };

static const char *const neighbours[] = { "videoconvert", "videoconvert",
  "videoconvert", "queue", "tee", "identity drop-allocation=true", "videorate",
  "videocrop left=16 top=8 right=8", "aspectratiocrop aspect-ratio=1/1",
  "videobox left=-16 bottom=-16 fill=blue", "videoflip method=clockwise",
  "videoflip method=horizontal-flip", "videobalance saturation=0.5",
  "textoverlay text=I valignment=top halignment=left", "deinterlace",
  "compositor background=white ! video/x-raw,pixel-aspect-ratio=1/1 ! identity",
  "videoconvert ! video/x-raw,format=I420 ! jpegenc quality=98 ! jpegdec" };

static void
append_source (GString *text, GRand *random)
{
  static const char *const extras[] = { "", "", "", ",pixel-aspect-ratio=4/3",
    ",interlace-mode=interleaved", ",chroma-site=mpeg2" };

  g_string_append (
      text, "videotestsrc num-buffers=3 pattern=smpte75 ! video/x-raw");
  if (g_rand_int_range (random, 0, 8) > 0)
    g_string_append_printf (text, ",format=%s", PICK (random, formats));
  g_string_append_printf (
      text, ",width=%d", g_rand_int_range (random, 160, 260));
  g_string_append_printf (
      text, ",height=%d,framerate=30/1", 4 * g_rand_int_range (random, 24, 40));
  g_string_append (text, PICK (random, extras));
}

static void
append_neighbours (GString *text, GRand *random)
{
  for (int i = g_rand_int_range (random, 0, 4); i > 0; i--) {
    if (g_rand_int_range (random, 0, 6) == 0)
      g_string_append_printf (text, " ! videoconvert ! video/x-raw,format=%s",
          PICK (random, formats));
    else
      g_string_append_printf (text, " ! %s", PICK (random, neighbours));
  }
}

/* Never a pixel aspect ratio alone, by which videoscale distorts the picture.
 */
static void
append_request (GString *text, GRand *random)
{
  const int kind = g_rand_int_range (random, 0, 8);

  g_string_append (text, " ! video/x-raw");
  if (kind & 1)
    g_string_append_printf (
        text, ",width=%d", g_rand_int_range (random, 160, 400));
  if (kind & 2)
    g_string_append_printf (
        text, ",height=%d", 4 * g_rand_int_range (random, 24, 60));
  if (kind > 4)
    g_string_append (text, ",pixel-aspect-ratio=1/1");
  if (g_rand_int_range (random, 0, 5) == 0)
    g_string_append_printf (text, ",format=%s", PICK (random, formats));
}

static char *
make_description (GRand *random)
{
  GString *text = g_string_new (NULL);

  append_source (text, random);
  append_neighbours (text, random);
  g_string_append (text, " ! SCALER");
  if (g_rand_int_range (random, 0, 4) == 0)
    append_neighbours (text, random);
  append_request (text, random);
  append_neighbours (text, random);
  g_string_append (
      text, " ! videoconvert ! video/x-raw,format=RGBA ! fakesink name=sink");
  return g_string_free (text, FALSE);
}

typedef struct {
  char *error;
  guint64 frames;
  Picture *picture;
} Outcome;

static void
outcome_clear (Outcome *outcome)
{
  g_free (outcome->error);
  g_clear_pointer (&outcome->picture, picture_free);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Outcome, outcome_clear)

static Outcome
play (const char *description, const char *scaler)
{
  g_autoptr (GString) text = g_string_new (description);
  g_autoptr (GstStructure) stats = NULL;
  g_autoptr (GError) error = NULL;
  Outcome outcome = { 0 };

  g_string_replace (text, "SCALER", scaler, 0);

  GstElement *pipeline = gst_parse_launch (text->str, &error);

  outcome.error =
      error ? g_strdup (error->message) : pipeline_try (pipeline, PATIENCE);
  if (!outcome.error) {
    g_object_get (pipeline_get (pipeline, "sink"), "stats", &stats, NULL);
    gst_structure_get_uint64 (stats, "rendered", &outcome.frames);
  }
  if (outcome.frames > 0)
    outcome.picture = pipeline_last_picture (pipeline);
  pipeline_free (pipeline);
  return outcome;
}

/* What a crop has cut off may have been no longer flat. */
static gboolean
is_flat_around (const Picture *picture, int x, int y)
{
  if (MIN (x, picture->info.width - 1 - x) < REACH ||
      MIN (y, picture->info.height - 1 - y) < REACH)
    return FALSE;
  for (int i = 0; i < picture->n_planes; i++) {
    const Plane *plane = &picture->planes[i];

    for (int dy = -REACH; dy <= REACH; dy++) {
      for (int dx = -REACH; dx <= REACH; dx++) {
        if (fabs (plane_get (plane, x + dx, y + dy) - SAMPLE (plane, x, y)) > 3)
          return FALSE;
      }
    }
  }
  return TRUE;
}

static gboolean
differs_at (
    const Picture *ours, const Picture *theirs, int x, int y, double tolerance)
{
  for (int i = 0; i < ours->n_planes; i++) {
    const double actual = SAMPLE (&ours->planes[i], x, y),
                 wanted = SAMPLE (&theirs->planes[i], x, y);
    /* videoscale's borders are 16 even where black is 0, and videoconvert may
     * copy an unused byte as alpha. */
    const gboolean is_better =
        i < 3 ? actual <= 1 && fabs (wanted - 16) <= 2 : actual == 255;

    if (fabs (actual - wanted) > tolerance && !is_better)
      return TRUE;
  }
  return FALSE;
}

/* NULL, or how they differ. */
static char *
compare (const char *description, const Outcome *ours, const Outcome *theirs)
{
  /* To and from grey, videoconvert may leave the range as it is. */
  const double tolerance = TOLERANCE + (strstr (description, "GRAY") ? 20 : 0);

  if (ours->error)
    return g_strdup (ours->error);
  if (ours->frames != theirs->frames)
    return g_strdup_printf (
        "%d frames, not %d", (int) ours->frames, (int) theirs->frames);

  const Picture *a = ours->picture, *b = theirs->picture;

  if (a->info.width != b->info.width || a->info.height != b->info.height ||
      a->info.par_n * b->info.par_d != b->info.par_n * a->info.par_d)
    return g_strdup_printf ("%dx%d at %d/%d, not %dx%d at %d/%d", a->info.width,
        a->info.height, a->info.par_n, a->info.par_d, b->info.width,
        b->info.height, b->info.par_n, b->info.par_d);

  int flat = 0, wrong = 0;

  for (int y = 0; y < a->info.height; y += 3) {
    for (int x = 0; x < a->info.width; x += 3) {
      if (is_flat_around (b, x, y)) {
        flat++;
        wrong += differs_at (a, b, x, y, tolerance);
      }
    }
  }
  /* Enlarged chroma of 4:1:1 rings for longer than the reach. */
  return wrong * 50 > flat
      ? g_strdup_printf ("%d of %d flat places differ", wrong, flat)
      : NULL;
}

/* videoscale cannot convert, so it passes downstream's format up as a demand.
 * Left free, an element upstream may choose one that it then fails on. */
static gboolean
is_due_to_conversion (const char *description, const Outcome *ours)
{
  g_auto (Outcome) converted = play (description, "videoconvertscale");

  if (converted.frames == 0)
    return ours->frames == 0;

  g_autofree char *difference = compare (description, ours, &converted);

  return !difference;
}

GST_START_TEST (it_plays_whatever_videoscale_plays)
{
  g_autoptr (GRand) random =
      g_rand_new_with_seed (suite_get_number ("NIS_SEED", 1));
  const int rounds = suite_get_number ("NIS_ROUNDS", 100);
  int played = 0, excused = 0, findings = 0;

  /* Some of these neighbours complain about each other. */
  _gst_check_expecting_log = TRUE;
  for (int i = 0; i < rounds; i++) {
    g_autofree char *description = make_description (random);

    GST_INFO ("%s", description);

    g_auto (Outcome) theirs = play (description, "videoscale");

    if (theirs.frames == 0)
      continue;

    g_auto (Outcome) ours = play (description, "nisscale backend=cpu");
    g_autofree char *difference = compare (description, &ours, &theirs);

    played++;
    if (difference && is_due_to_conversion (description, &ours)) {
      excused++;
    } else if (difference) {
      g_print ("%s\n  %s\n", description, difference);
      findings++;
    }
  }
  g_print ("videoscale played %d of %d pipelines; in %d the format was chosen "
           "as for videoconvertscale\n",
      played, rounds, excused);
  fail_unless (played > rounds / 4 && excused <= played / 50);
  fail_unless_equals_int (findings, 0);
}
GST_END_TEST;

void
suite_add_tests (TCase *tests)
{
  suite_need_element ("videocrop");
  suite_need_element ("textoverlay");
  suite_allow_leaks (LEAKS_OF_ANYTHING);
  tcase_add_test (tests, it_plays_whatever_videoscale_plays);
}
