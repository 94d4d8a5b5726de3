/* SPDX-License-Identifier: MIT */

/* Which of two GPUs does the work. Both are lavapipe, loaded twice: the first
 * is a discrete one on /dev/null, and the second an integrated one on
 * /dev/zero. */

#include <glib/gstdio.h>
#include <glob.h>
#include <sys/stat.h>

#include "spy/spy.h"
#include "support/rig.h"

#define DISCRETE "/dev/null"
#define INTEGRATED "/dev/zero"

static char *manifest, *twin;

static dev_t
number_of (const char *path)
{
  struct stat node;

  fail_unless (stat (path, &node) == 0);
  return node.st_rdev;
}

static void
set_up (void)
{
  g_autofree char *text = NULL;

  g_close (g_file_open_tmp ("lavapipe-XXXXXX.json", &twin, NULL), NULL);
  fail_unless (g_file_get_contents (manifest, &text, NULL, NULL) &&
      g_file_set_contents (twin, text, -1, NULL));

  g_autofree char *both = g_strjoin (":", manifest, twin, NULL);

  g_setenv ("VK_DRIVER_FILES", both, TRUE);
  spy.device_type = VK_PHYSICAL_DEVICE_TYPE_DISCRETE_GPU;
  spy.render_node = number_of (DISCRETE);
  spy.second_render_node = number_of (INTEGRATED);
}

static void
tear_down (void)
{
  g_unlink (twin);
  g_free (twin);
}

static GstContext *
display_on (const char *node)
{
  GstContext *context = gst_context_new ("gst.va.display.handle", TRUE);

  gst_structure_set (gst_context_writable_structure (context), "path",
      G_TYPE_STRING, node, NULL);
  return context;
}

static GstPadProbeReturn
answer_as_va (GstPad *pad, GstPadProbeInfo *probe, gpointer node)
{
  GstQuery *query = GST_PAD_PROBE_INFO_QUERY (probe);

  if (GST_QUERY_TYPE (query) != GST_QUERY_CONTEXT)
    return GST_PAD_PROBE_OK;

  g_autoptr (GstContext) context = display_on (node);

  gst_query_set_context (query, context);
  return GST_PAD_PROBE_HANDLED;
}

static void
play_va (GstPad *pad, const char *node)
{
  if (node)
    gst_pad_add_probe (pad, GST_PAD_PROBE_TYPE_QUERY_BOTH, answer_as_va,
        (gpointer) node, NULL);
}

static void
expect_device (Rig *rig, const char *node)
{
  fail_unless_equals_string (
      g_str_equal (stat_string (rig->element, "device"), "second") ? INTEGRATED
                                                                   : DISCRETE,
      node);
}

static void
expect_frame_from (Rig *rig, const char *node)
{
  g_autoptr (Picture) in =
      picture_new_scene (video_info ("GRAY8", 32, 24, NULL), 1);
  g_autoptr (Picture) out = rig_scale (rig, in);

  assert_as_modelled (out, in, 0.2);
  expect_device (rig, node);
}

static const struct {
  const char *properties, *upstream, *downstream, *expected;
} neighbours[] = {
  { "", NULL, NULL, INTEGRATED },
  { "", DISCRETE, NULL, DISCRETE },
  { "", NULL, DISCRETE, DISCRETE },
  { "", INTEGRATED, DISCRETE, INTEGRATED },
  { "", "/dev/full", NULL, INTEGRATED },
  { "device=second", DISCRETE, NULL, INTEGRATED },
};

GST_START_TEST (the_device_is_that_of_the_frames)
{
  g_autoptr (Rig) rig =
      rig_new ("backend=auto %s", neighbours[__i__].properties);

  play_va (rig->harness->srcpad, neighbours[__i__].upstream);
  play_va (rig->harness->sinkpad, neighbours[__i__].downstream);
  expect_frame_from (rig, neighbours[__i__].expected);

  /* Neighbours that are there from the start are known before any caps. */
  gst_element_set_state (rig->element, GST_STATE_READY);
  gst_element_set_state (rig->element, GST_STATE_PLAYING);
  expect_device (rig, neighbours[__i__].expected);
}
GST_END_TEST;

GST_START_TEST (a_late_decoder_is_followed_until_there_are_caps)
{
  g_autoptr (Rig) rig = rig_new ("backend=auto");
  g_autoptr (GstContext) early = display_on (DISCRETE);
  g_autoptr (GstContext) late = display_on (INTEGRATED);

  gst_element_set_context (rig->element, early);
  expect_device (rig, DISCRETE);
  expect_frame_from (rig, DISCRETE);
  gst_element_set_context (rig->element, late);
  expect_frame_from (rig, DISCRETE);
}
GST_END_TEST;

void
suite_add_tests (TCase *tests)
{
  glob_t found;

  if (glob ("/usr/share/vulkan/icd.d/lvp_icd*.json", 0, NULL, &found) != 0)
    suite_skip ("lavapipe is not installed");
  manifest = g_strdup (found.gl_pathv[found.gl_pathc - 1]);
  globfree (&found);
  tcase_add_checked_fixture (tests, set_up, tear_down);
  tcase_add_loop_test (
      tests, the_device_is_that_of_the_frames, 0, G_N_ELEMENTS (neighbours));
  tcase_add_test (tests, a_late_decoder_is_followed_until_there_are_caps);
}
