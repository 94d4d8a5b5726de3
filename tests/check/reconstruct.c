/* SPDX-License-Identifier: MIT */

/* The pictures of method=reconstruct, against converged ones. Errors are RMS,
 * in 8-bit codes. */

#include <math.h>

#include "support/scene.h"

#define RECONSTRUCT "method=reconstruct scale=2"
#define N_FRAMES 16
#define MIRROR ((NisRect){ 4, 32, 24, 16 })
#define METAL ((NisRect){ 38, 32, 24, 16 })
#define SPARK_TRAIL ((NisRect){ 26, 21, 16, 4 })

static double
error_with (const char *properties, Scene scene, int n_frames, SceneEdit edit,
    NisRect area)
{
  g_autoptr (Rig) rig = rig_new ("%s", properties);
  g_autoptr (Picture) out = scene_run (rig, &scene, n_frames, edit);
  const double error = scene_error (out, &scene, n_frames - 1, area);

  GST_INFO ("%s, %d frames: %.2f", properties, n_frames, error);
  return error;
}

static double
error_of (Scene scene, SceneEdit edit, NisRect area)
{
  return error_with (RECONSTRUCT, scene, N_FRAMES, edit, area);
}

GST_START_TEST (any_ratio_comes_close)
{
  static const double scales[] = { 2, 1, 1.3, 3, 0.75, 4 };
  g_autofree char *plain = g_strdup_printf ("scale=%g", scales[__i__]);
  g_autofree char *ours = g_strconcat (plain, " method=reconstruct", NULL);

  g_assert_cmpfloat (
      error_with (ours, (Scene){ 0 }, N_FRAMES, NULL, SCENE_WHOLE), <,
      error_with (plain, (Scene){ 0 }, N_FRAMES, NULL, SCENE_WHOLE) / 3);
}
GST_END_TEST;

GST_START_TEST (equal_size_is_antialiased)
{
  const Scene clean = { .is_still = TRUE, .is_clean = TRUE };

  g_assert_cmpfloat (error_with ("method=reconstruct sharpness=0", clean,
                         N_FRAMES, NULL, SCENE_WHOLE),
      <, error_with ("sharpness=0", clean, N_FRAMES, NULL, SCENE_WHOLE) / 2);
}
GST_END_TEST;

GST_START_TEST (a_still_scene_keeps_improving)
{
  double earlier = INFINITY;

  for (int n_frames = 1; n_frames <= 64; n_frames *= 4) {
    const double error = error_with (
        RECONSTRUCT, (Scene){ .is_still = TRUE }, n_frames, NULL, SCENE_WHOLE);

    g_assert_cmpfloat (error, <, 0.95 * earlier);
    earlier = error;
  }
}
GST_END_TEST;

GST_START_TEST (each_guide_helps)
{
  const struct {
    unsigned guide;
    NisRect area;
    Scene scene;
  } cases[] = {
    { GUIDE (DIFFUSE_ALBEDO), { 0, 21, 64, 8 },
        { .omitted = GUIDE (SPECULAR_ALBEDO) } },
    { GUIDE (NORMALS), { 0, 21, 64, 8 } },
    { GUIDE (SPECULAR_ALBEDO), METAL, { .omitted = GUIDE (DIFFUSE_ALBEDO) } },
    { GUIDE (SPECULAR_MOTION), MIRROR, { .omitted = GUIDE (HIT_DISTANCE) } },
    { GUIDE (HIT_DISTANCE), MIRROR, { .omitted = GUIDE (SPECULAR_MOTION) } },
    { GUIDE (ROUGHNESS), METAL },
    { GUIDE (OVERLAY), SPARK_TRAIL,
        { .has_spark = TRUE, .omitted = GUIDE (REACTIVE) } },
    { GUIDE (REACTIVE), SPARK_TRAIL,
        { .is_clean = TRUE, .has_spark = TRUE, .omitted = GUIDE (OVERLAY) } },
  };
  Scene without = cases[__i__].scene;

  without.omitted |= cases[__i__].guide;
  g_assert_cmpfloat (error_of (cases[__i__].scene, NULL, cases[__i__].area), <,
      0.9 * error_of (without, NULL, cases[__i__].area));
}
GST_END_TEST;

GST_START_TEST (the_picture_stands_in_for_radiance)
{
  g_assert_cmpfloat (
      error_of ((Scene){ .omitted = GUIDE (RADIANCE) }, NULL, SCENE_WHOLE), <,
      1.1 * error_of ((Scene){ 0 }, NULL, SCENE_WHOLE));
}
GST_END_TEST;

static void
hide_jitter (GstBuffer *buffer, int frame)
{
  gst_structure_remove_fields (
      scene_get_fields (buffer), "jitter-x", "jitter-y", NULL);
}

static void
reverse_motion (GstBuffer *buffer, int frame)
{
  gst_structure_set (
      scene_get_fields (buffer), "motion-scale-x", G_TYPE_INT, -1, NULL);
}

static void
flatten_depth (GstBuffer *buffer, int frame)
{
  scene_spoil (buffer, NIS_GUIDE_DEPTH, SCENE_WHOLE, 10);
}

GST_START_TEST (jitter_motion_and_depth_help)
{
  static const SceneEdit edits[] = { hide_jitter, reverse_motion,
    flatten_depth };
  /* Or the others would tell the box from the wall. */
  const Scene scene = { .omitted = __i__ == 2
        ? GUIDE (NORMALS) | GUIDE (DIFFUSE_ALBEDO) | GUIDE (SPECULAR_ALBEDO)
        : 0 };
  const NisRect area = __i__ == 2 ? (NisRect){ 18, 10, 18, 12 } : SCENE_WHOLE;

  g_assert_cmpfloat (error_of (scene, NULL, area), <,
      0.95 * error_of (scene, edits[__i__], area));
}
GST_END_TEST;

/* The cut is to the same surfaces, elsewhere. */
GST_START_TEST (reset_helps_at_a_cut)
{
  const Scene scene = { 0 };
  double errors[2];

  for (int resets = 0; resets < 2; resets++) {
    g_autoptr (Rig) rig = rig_new (RECONSTRUCT);
    GstBuffer *cut = scene_render (&scene, 27);

    picture_free (scene_run (rig, &scene, N_FRAMES, NULL));
    gst_structure_set (
        scene_get_fields (cut), "reset", G_TYPE_BOOLEAN, resets, NULL);

    g_autoptr (Picture) out = rig_scale_buffer (rig, cut);

    errors[resets] = scene_error (out, &scene, 27, SCENE_WHOLE);
  }
  g_assert_cmpfloat (errors[1], <, 0.9 * errors[0]);
}
GST_END_TEST;

static float poison;

static void
spoil_one_frame (GstBuffer *buffer, int frame)
{
  for (int i = 0; frame == 4 && i < NIS_N_GUIDES; i++) {
    scene_spoil (buffer, i, (NisRect){ 5 * i + 2, 23, 4, 12 }, poison);
    scene_spoil (buffer, i, (NisRect){ 40, 12, 4, 4 }, poison);
  }
}

GST_START_TEST (nothing_poisons_the_history)
{
  static const float poisons[] = { NAN, INFINITY, -INFINITY, -5, 3e38f,
    1e-42f };
  const Scene scene = { .omitted = __i__ < 6 ? 0 : GUIDE (SPECULAR_MOTION) };

  poison = poisons[__i__ % 6];
  g_assert_cmpfloat (error_of (scene, spoil_one_frame, SCENE_WHOLE), <,
      1.05 * error_of (scene, NULL, SCENE_WHOLE));
}
GST_END_TEST;

static void
add_fireflies (GstBuffer *buffer, int frame)
{
  scene_spoil (buffer, NIS_GUIDE_RADIANCE,
      (NisRect){ frame * 23 % SCENE_WIDTH, 22 + frame * 7 % 24, 1, 1 }, 1e6f);
}

static void
leave_sky_uncleared (GstBuffer *buffer, int frame)
{
  for (int i = NIS_GUIDE_NORMALS; i <= NIS_GUIDE_SPECULAR_MOTION; i++)
    scene_spoil (buffer, i, (NisRect){ 0, 0, SCENE_WIDTH, 5 },
        frame % 2 ? NAN : (float) frame / 9);
  scene_spoil (buffer, NIS_GUIDE_MOTION, (NisRect){ 0, 0, SCENE_WIDTH, 5 },
      (float) frame);
}

GST_START_TEST (fireflies_and_uncleared_sky_do_not_show)
{
  g_assert_cmpfloat (
      error_of ((Scene){ 0 }, __i__ ? add_fireflies : leave_sky_uncleared,
          SCENE_WHOLE),
      <, 1.05 * error_of ((Scene){ 0 }, NULL, SCENE_WHOLE));
}
GST_END_TEST;

/* Only every other sample of one pixel hits it. */
static void
add_glint (GstBuffer *buffer, int frame)
{
  if (frame % 2)
    scene_spoil (buffer, NIS_GUIDE_RADIANCE, (NisRect){ 10, 40, 1, 1 }, 100);
}

static void
add_glint_once (GstBuffer *buffer, int frame)
{
  if (frame == N_FRAMES - 1)
    add_glint (buffer, frame);
}

/* In linear light, with a range of 256 times white. */
static double
find_glint (SceneEdit edit)
{
  g_autoptr (Rig) rig = rig_new (RECONSTRUCT);
  g_autoptr (Picture) out = NULL;
  const GstVideoInfo info = scene_get_info ();

  rig_allow (rig, "video/x-raw,format=RGBA64_LE,colorimetry=1:1:1:1");
  rig_set_input (rig, &info);
  for (int i = 0; i < N_FRAMES; i++) {
    GstBuffer *buffer = scene_render (&(Scene){ .is_still = TRUE }, i);

    edit (buffer, i);
    gst_structure_set (
        scene_get_fields (buffer), "headroom", G_TYPE_INT, 8, NULL);
    g_clear_pointer (&out, picture_free);
    out = rig_scale_buffer (rig, buffer);
  }

  double most = 0;

  EACH_SAMPLE (out->planes, x, y)
    most = MAX (most, SAMPLE (out->planes, x, y));
  return most / 256;
}

GST_START_TEST (a_highlight_that_comes_back_is_kept)
{
  g_assert_cmpfloat (find_glint (add_glint), >, 3);
  g_assert_cmpfloat (
      find_glint (add_glint_once), <, find_glint (add_glint) / 2);
}
GST_END_TEST;

static void
darken_at_first (GstBuffer *buffer, int frame)
{
  gst_structure_set (scene_get_fields (buffer), "exposure", G_TYPE_DOUBLE,
      frame < N_FRAMES - 1 ? -2.0 : 0.0, NULL);
}

GST_START_TEST (the_history_follows_the_exposure)
{
  g_assert_cmpfloat (error_of ((Scene){ 0 }, darken_at_first, SCENE_WHOLE), <,
      1.1 * error_of ((Scene){ 0 }, NULL, SCENE_WHOLE));
}
GST_END_TEST;

/* Nothing moves, so no guide but the albedo tells of it. */
static void
repaint_at_last (GstBuffer *buffer, int frame)
{
  if (frame < N_FRAMES - 3) {
    scene_spoil (
        buffer, NIS_GUIDE_DIFFUSE_ALBEDO, (NisRect){ 0, 20, 64, 10 }, 0.02f);
    scene_spoil (buffer, NIS_GUIDE_RADIANCE, (NisRect){ 0, 20, 64, 10 }, 0.02f);
  }
}

GST_START_TEST (a_new_texture_shows_soon)
{
  g_assert_cmpfloat (error_of ((Scene){ .is_still = TRUE }, repaint_at_last,
                         (NisRect){ 0, 22, 64, 6 }),
      <, 16);
}
GST_END_TEST;

GST_START_TEST (sharpness_keeps_its_direction)
{
  static const double sharpnesses[] = { 0, 0.2, 1 };
  double earlier = 0;

  for (gsize i = 0; i < G_N_ELEMENTS (sharpnesses); i++) {
    g_autoptr (Rig) rig = rig_new (RECONSTRUCT " sharpness=%g", sharpnesses[i]);
    g_autoptr (Picture) out = scene_run (rig, &(Scene){ 0 }, 3, NULL);
    double energy = 0;

    EACH_SAMPLE (out->planes, x, y)
      energy += pow (
          SAMPLE (out->planes, x, y) - plane_get (out->planes, x + 1, y), 2);
    g_assert_cmpfloat (energy, >, earlier);
    earlier = energy;
  }
}
GST_END_TEST;

GST_START_TEST (vulkan_is_as_the_cpu)
{
  static const char *const variants[] = { "scale=2", "scale=1",
    "scale=1.7 sharpness=0.8" };
  const Scene scene = { .has_spark = TRUE,
    .omitted = __i__ == 1 ? GUIDE (SPECULAR_MOTION) : 0 };
  g_autoptr (Rig) rig = rig_new ("method=reconstruct %s", variants[__i__]);
  g_autoptr (Rig) peer =
      rig_new ("method=reconstruct %s backend=cpu", variants[__i__]);
  g_autoptr (Picture) out = scene_run (rig, &scene, N_FRAMES, NULL);
  g_autoptr (Picture) expected = scene_run (peer, &scene, N_FRAMES, NULL);

  g_assert_cmpfloat (picture_compare (out, expected, 3, 0).psnr, >, 52);
}
GST_END_TEST;

/* A lamp goes out, and the camera opens up by twelve stops at once. */
static void
put_out_a_lamp (GstBuffer *buffer, int frame)
{
  if (frame < 3)
    scene_spoil (buffer, NIS_GUIDE_RADIANCE, (NisRect){ 16, 20, 24, 16 }, 1e6f);
  gst_structure_set (scene_get_fields (buffer), "exposure", G_TYPE_DOUBLE,
      frame < 3 ? -12.0 : 0.0, NULL);
}

/* The history is then far beyond what a half float holds. */
GST_START_TEST (a_leap_of_exposure_overflows_nothing)
{
  g_autoptr (Rig) rig = rig_new (RECONSTRUCT);
  g_autoptr (Rig) peer = rig_new (RECONSTRUCT " backend=cpu");
  g_autoptr (Picture) out =
      scene_run (rig, &(Scene){ 0 }, 4 + 4 * __i__, put_out_a_lamp);
  g_autoptr (Picture) expected =
      scene_run (peer, &(Scene){ 0 }, 4 + 4 * __i__, put_out_a_lamp);

  g_assert_cmpfloat (picture_compare (out, expected, 3, 0).psnr, >, 52);
}
GST_END_TEST;

void
suite_add_tests (TCase *tests)
{
  tcase_add_loop_test (
      tests, any_ratio_comes_close, 0, suite_is_on_vulkan () ? 1 : 6);
  tcase_add_loop_test (tests, nothing_poisons_the_history, 0, 12);
  tcase_add_loop_test (tests, fireflies_and_uncleared_sky_do_not_show, 0, 2);
  tcase_add_test (tests, a_highlight_that_comes_back_is_kept);
  tcase_add_test (tests, the_history_follows_the_exposure);
  tcase_add_loop_test (tests, each_guide_helps, 0, 8);
  tcase_add_test (tests, the_picture_stands_in_for_radiance);
  /* That stands for the rest. */
  if (suite_is_on_vulkan ()) {
    tcase_add_loop_test (tests, vulkan_is_as_the_cpu, 0, 3);
    tcase_add_loop_test (tests, a_leap_of_exposure_overflows_nothing, 0, 2);
    return;
  }
  tcase_add_test (tests, equal_size_is_antialiased);
  tcase_add_test (tests, a_still_scene_keeps_improving);
  tcase_add_loop_test (tests, jitter_motion_and_depth_help, 0, 3);
  tcase_add_test (tests, reset_helps_at_a_cut);
  tcase_add_test (tests, a_new_texture_shows_soon);
  tcase_add_test (tests, sharpness_keeps_its_direction);
}
