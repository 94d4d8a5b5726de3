/* SPDX-License-Identifier: MIT */

/* The meta of method=reconstruct: its layouts, its faults, its colour and its
 * views, and when the history is forgotten. */

#include <math.h>

#include "support/scene.h"

#define RECONSTRUCT "method=reconstruct scale=2"
#define N_FRAMES 3
#define ZEROS "00000000000000000000000000000000"

static Picture *
run_alone (const char *properties, Scene scene, SceneEdit edit)
{
  g_autoptr (Rig) rig = rig_new (RECONSTRUCT " %s", properties);

  return scene_run (rig, &scene, N_FRAMES, edit);
}

GST_START_TEST (any_layout_gives_the_same)
{
  const Scene layouts[] = {
    { .extra_channels = 3, .row_padding = 7 },
    { .is_bottom_up = TRUE },
    { .is_half = TRUE,
        .extra_channels = 1,
        .row_padding = 2,
        .is_bottom_up = TRUE },
  };
  g_autoptr (Picture) out = run_alone ("", layouts[__i__], NULL);
  g_autoptr (Picture) packed =
      run_alone ("", (Scene){ .is_half = layouts[__i__].is_half }, NULL);
  g_autoptr (Picture) floats = run_alone ("", (Scene){ 0 }, NULL);

  assert_same_picture (out, packed);
  g_assert_cmpfloat (picture_compare (out, floats, 3, 0).psnr, >, 50);
}
GST_END_TEST;

static int depth_kind;

static void
project_depth (GstBuffer *buffer, int frame)
{
  static const char *const names[] = { "linear", "standard", "reversed" };
  GstStructure *fields = scene_get_fields (buffer);
  GstBuffer *depth =
      gst_value_get_buffer (gst_structure_get_value (fields, "depth"));
  GstMapInfo map;

  fail_unless (gst_buffer_map (depth, &map, GST_MAP_READWRITE));
  for (float *z = (float *) map.data; z < (float *) (map.data + map.size); z++)
    *z = depth_kind == NIS_DEPTH_LINEAR    ? -*z
        : depth_kind == NIS_DEPTH_STANDARD ? 1 - SCENE_NEAR / *z
                                           : SCENE_NEAR / *z;
  gst_buffer_unmap (depth, &map);
  gst_structure_set (
      fields, "depth-kind", G_TYPE_STRING, names[depth_kind], NULL);
  scene_set_lens (fields, depth_kind);
}

GST_START_TEST (any_kind_of_depth_gives_the_same)
{
  depth_kind = __i__;

  g_autoptr (Picture) out = run_alone ("", (Scene){ 0 }, project_depth);
  g_autoptr (Picture) expected = run_alone ("", (Scene){ 0 }, NULL);

  g_assert_cmpfloat (picture_compare (out, expected, 3, 0).worst, <=, 1);
}
GST_END_TEST;

/* Above it, the normals turn. */
static double
compare_mirrors (const Picture *a, const Picture *b)
{
  g_autoptr (Picture) one = picture_crop (a, 8, 68, 48, 24);
  g_autoptr (Picture) other = picture_crop (b, 8, 68, 48, 24);

  return picture_compare (one, other, 3, 0).psnr;
}

/* The first frame has no earlier camera, and must fade from the history. */
GST_START_TEST (the_hit_distance_gives_the_specular_motion)
{
  g_autoptr (Rig) rig = rig_new (RECONSTRUCT);
  g_autoptr (Rig) peer = rig_new (RECONSTRUCT);

  depth_kind = __i__;

  g_autoptr (Picture) out = scene_run (
      rig, &(Scene){ .omitted = GUIDE (SPECULAR_MOTION) }, 16, project_depth);
  g_autoptr (Picture) expected = scene_run (peer, &(Scene){ 0 }, 16, NULL);

  g_assert_cmpfloat (compare_mirrors (out, expected), >, 50);
}
GST_END_TEST;

static float *
map_guide (GstBuffer *buffer, const char *name, GstMapInfo *map)
{
  fail_unless (gst_buffer_map (gst_value_get_buffer (gst_structure_get_value (
                                   scene_get_fields (buffer), name)),
      map, GST_MAP_READWRITE));
  return (float *) map->data;
}

static void
unmap_guide (GstBuffer *buffer, const char *name, GstMapInfo *map)
{
  gst_buffer_unmap (gst_value_get_buffer (gst_structure_get_value (
                        scene_get_fields (buffer), name)),
      map);
}

/* The mirror's image is then next to its surface, and moves with it. */
static void
bend_mirror (GstBuffer *buffer, int frame)
{
  GstMapInfo map;
  float *normals = map_guide (buffer, "normals", &map);

  for (gsize i = 0; i < (gsize) SCENE_WIDTH * SCENE_HEIGHT; i++)
    normals[3 * i] = (float) (i % SCENE_WIDTH) / 40 - 0.8f;
  unmap_guide (buffer, "normals", &map);
}

static void
bend_mirror_and_tell (GstBuffer *buffer, int frame)
{
  GstStructure *fields = scene_get_fields (buffer);

  bend_mirror (buffer, frame);
  gst_structure_set_value (
      fields, "specular-motion", gst_structure_get_value (fields, "motion"));
}

GST_START_TEST (the_image_in_a_curved_mirror_is_near)
{
  g_autoptr (Picture) out = run_alone (
      "", (Scene){ .omitted = GUIDE (SPECULAR_MOTION) }, bend_mirror);
  g_autoptr (Picture) near = run_alone ("", (Scene){ 0 }, bend_mirror_and_tell);
  g_autoptr (Picture) far = run_alone ("", (Scene){ 0 }, bend_mirror);

  g_assert_cmpfloat (
      compare_mirrors (out, near), >, compare_mirrors (out, far) + 10);
}
GST_END_TEST;

/* Of a scene with one extra channel. */
static void
pack_roughness (GstBuffer *buffer, int frame)
{
  GstMapInfo maps[2];
  float *normals = map_guide (buffer, "normals", &maps[0]);
  const float *roughness = map_guide (buffer, "roughness", &maps[1]);

  for (gsize i = 0; i < (gsize) SCENE_WIDTH * SCENE_HEIGHT; i++)
    normals[4 * i + 3] = roughness[2 * i];
  unmap_guide (buffer, "normals", &maps[0]);
  unmap_guide (buffer, "roughness", &maps[1]);
  gst_structure_remove_field (scene_get_fields (buffer), "roughness");
  gst_structure_set (scene_get_fields (buffer), "roughness-in-normals",
      G_TYPE_BOOLEAN, TRUE, NULL);
}

GST_START_TEST (roughness_in_the_normals_gives_the_same)
{
  const char *view = __i__ ? "debug-view=roughness" : "";
  const Scene scene = { .extra_channels = 1 };
  g_autoptr (Picture) out = run_alone (view, scene, pack_roughness);
  g_autoptr (Picture) expected = run_alone (view, scene, NULL);

  assert_same_picture (out, expected);
}
GST_END_TEST;

/* A value of NULL removes the field. */
static const struct {
  const char *field, *value, *message;
} faults[] = {
  { "motion", NULL, "The motion guide is missing, and is required" },
  { "depth", NULL, "The depth guide is missing, and is required" },
  { "normals", "(int)3", "The normals guide is gint, and must be a GstBuffer" },
  { "depth", "(buffer)00112233",
      "The depth guide has 4 bytes, but 64x48 * has 12288" },
  { "depth-format", "R16F",
      "The depth guide has 12288 bytes, but 64x48 * has 6144" },
  { "overlay-format", "RGB32F",
      "The overlay guide is RGB32F, but needs 4 channels" },
  { "reactive-format", "R8",
      "The guides' reactive-format is \"R8\", and must be one of R16F, *" },
  { "radiance-format", NULL,
      "The radiance guide has no field radiance-format" },
  { "motion-stride", "(int)100",
      "The motion guide has a stride of 100, but its rows have 512 bytes" },
  { "motion-stride", "(int)2147483647", "The motion guide has 24576 bytes, *" },
  { "jitter-x", "(double)0.7",
      "The guides' jitter-x is 0.7, and must be from -0.5 to 0.5" },
  { "exposure", "(double)nan", "The guides' exposure is *nan, *" },
  { "jitter-y", "left",
      "The guides' jitter-y is a gchararray, and must be a number" },
  { "tone-curve", "filmic",
      "*tone-curve is \"filmic\", and must be one of clip, reinhard" },
  { "reset", "(int)1", "The guides' reset must be a boolean" },
  { "roughness-in-normals", "(boolean)true",
      "The guides have both roughness and roughness-in-normals" },
  { "world-to-view", NULL,
      "*needs the field world-to-view, as a GstBuffer of 16 floats" },
  { "view-to-clip", "(buffer)00112233", "*needs the field view-to-clip, *" },
  { "view-to-clip", "(buffer)" ZEROS ZEROS ZEROS ZEROS,
      "*are not those of a perspective camera*" },
};

GST_START_TEST (a_fault_is_named_and_costs_one_frame)
{
  g_autoptr (Rig) rig = rig_new (RECONSTRUCT);

  picture_free (scene_run (rig, &(Scene){ 0 }, 1, NULL));
  for (gsize i = 0; i < G_N_ELEMENTS (faults); i++) {
    g_autoptr (Rig) own = rig_new (RECONSTRUCT);
    GstBuffer *buffer =
        scene_render (&(Scene){ .omitted = GUIDE (SPECULAR_MOTION) }, 1);
    g_autofree char *text =
        g_strdup_printf ("s,v=%s", faults[i].value ? faults[i].value : "0");
    g_autoptr (GstStructure) parsed = gst_structure_from_string (text, NULL);

    gst_structure_set_value (scene_get_fields (buffer), faults[i].field,
        gst_structure_get_value (parsed, "v"));
    if (!faults[i].value)
      gst_structure_remove_field (scene_get_fields (buffer), faults[i].field);
    picture_free (scene_run (own, &(Scene){ 0 }, 1, NULL));
    rig_expect_drop (own, buffer, faults[i].message);
    picture_free (rig_scale_buffer (own, scene_render (&(Scene){ 0 }, 2)));
    fail_unless_equals_uint64 (stat_number (own->element, "history-frames"), 2);
  }
  rig_expect_drop (rig,
      gst_buffer_new_allocate (NULL, scene_get_info ().size, NULL),
      "The input buffer has no GstNisGuidesMeta, so the motion and depth *");
}
GST_END_TEST;

static GstBuffer *
render_as (Rig *rig, GstVideoInfo info, Scene scene)
{
  GstBuffer *buffer = scene_render (&scene, 0);

  rig_set_input (rig, &info);
  gst_buffer_replace_all_memory (
      buffer, gst_allocator_alloc (NULL, info.size, NULL));
  gst_buffer_memset (buffer, 0, 0, info.size);
  return buffer;
}

GST_START_TEST (yuv_needs_radiance_and_fields_are_refused)
{
  g_autoptr (Rig) rig = rig_new (RECONSTRUCT);
  const GstVideoInfo info =
      video_info ("NV12", SCENE_WIDTH, SCENE_HEIGHT, NULL);

  gst_buffer_unref (rig_process (rig, render_as (rig, info, (Scene){ 0 })));
  rig_expect_drop (rig,
      render_as (rig, info, (Scene){ .omitted = GUIDE (RADIANCE) }),
      "The radiance guide is missing, and is required with NV12*");
  rig_expect_refusal (rig,
      render_as (rig,
          video_info (
              "RGBx", SCENE_WIDTH, SCENE_HEIGHT, "interlace-mode=interleaved"),
          (Scene){ 0 }),
      "Interlaced video cannot be reconstructed*");
}
GST_END_TEST;

GST_START_TEST (too_wide_a_frame_is_refused)
{
  g_autoptr (Rig) rig = rig_new ("method=reconstruct");

  rig_expect_refusal (rig,
      render_as (rig, video_info ("RGBx", 8193, 2, NULL), (Scene){ 0 }),
      "A frame 8193 wide cannot be reconstructed. The limit is 8192");
}
GST_END_TEST;

/* The codes are by the standards' formulas. White is 203 nits in PQ. */
static const struct {
  float light;
  const char *fields, *caps;
  int code, tolerance;
} colours[] = {
  { 0.5f, "", "format=RGBx", 188 },
  { 0.125f, ",exposure=2", "format=BGRA", 188 },
  { 1, ",tone-curve=reinhard", "format=RGB", 188 },
  { 7, "", "format=GBR", 255 },
  { 2, ",headroom=3", "format=RGBx", 137 },
  { 0, "", "format=RGBx", 0 },
  { 0.5f, "", "format=NV12,colorimetry=bt709", 170, 1 },
  { 0.25f, "", "format=RGBA64_LE,colorimetry=1:1:1:1", 16384, 16 },
  { 1, "", "format=P010_10LE,colorimetry=bt2100-pq", 573 },
  { 1000 / 203.0f, "", "format=RGB10A2_LE,colorimetry=1:1:14:7", 769 },
  { 1, "", "format=I420_10LE,colorimetry=bt2100-hlg", 721 },
};

static Picture *
show_flat (Rig *rig, float light, const char *more_fields)
{
  const GstVideoInfo info = scene_get_info ();
  g_autofree char *text = g_strconcat ("s", more_fields, NULL);
  g_autoptr (GstStructure) more = gst_structure_from_string (text, NULL);
  GstBuffer *buffer = scene_render (
      &(Scene){
          .omitted = ~(GUIDE (RADIANCE) | GUIDE (MOTION) | GUIDE (DEPTH)) },
      0);

  scene_spoil (buffer, NIS_GUIDE_RADIANCE, SCENE_WHOLE, light);
  for (int i = 0; i < gst_structure_n_fields (more); i++) {
    const char *name = gst_structure_nth_field_name (more, i);

    gst_structure_set_value (
        scene_get_fields (buffer), name, gst_structure_get_value (more, name));
  }
  rig_set_input (rig, &info);
  return rig_scale_buffer (rig, buffer);
}

GST_START_TEST (light_becomes_the_codes_of_the_caps)
{
  g_autoptr (Rig) rig = rig_new (RECONSTRUCT);

  rig_allow (rig, "video/x-raw,%s", colours[__i__].caps);

  g_autoptr (Picture) out =
      show_flat (rig, colours[__i__].light, colours[__i__].fields);

  EACH_SAMPLE (out->planes, x, y)
    g_assert_cmpfloat (fabs (SAMPLE (out->planes, x, y) - colours[__i__].code),
        <=, colours[__i__].tolerance);
}
GST_END_TEST;

/* The sky's 0.2, 0.3 and 0.55, by the matrix of ITU-R BT.2087. */
GST_START_TEST (primaries_are_converted)
{
  static const double expected[] = { 0.2481, 0.2959, 0.5223 };
  g_autoptr (Rig) rig = rig_new ("method=reconstruct");

  rig_allow (rig, "video/x-raw,format=RGBA64_LE,colorimetry=1:1:1:7");

  g_autoptr (Picture) out = scene_run (rig, &(Scene){ 0 }, 1, NULL);

  for (int c = 0; c < 3; c++)
    g_assert_cmpfloat_with_epsilon (
        SAMPLE (&out->planes[c], 9, 1) / 65535, expected[c], 0.001);
}
GST_END_TEST;

GST_START_TEST (a_crop_and_borders_leave_it_in_place)
{
  const Scene scene = { .is_clean = TRUE,
    .is_bottom_up = TRUE,
    .omitted = __i__ ? GUIDE (RADIANCE) : 0 };
  const GstVideoInfo info = scene_get_info ();
  g_autoptr (Rig) whole = rig_new (RECONSTRUCT " debug-view=split");
  g_autoptr (Rig) rig = rig_new ("method=reconstruct debug-view=split");
  g_autoptr (Picture) all = scene_run (whole, &scene, 1, NULL);
  GstBuffer *buffer = scene_render (&scene, 0);

  rig_allow (rig,
      "video/x-raw,format=RGBx,width=112,height=64,pixel-aspect-ratio=1/1");
  rig_set_input (rig, &info);
  buffer_add_crop (buffer, 8, 10, 48, 32);

  g_autoptr (GstBuffer) result = rig_process (rig, buffer);
  g_autoptr (Picture) out =
      picture_from_buffer (result, rig_get_output_info (rig));
  g_autoptr (Picture) inside = picture_crop (out, 10, 2, 44, 60);
  g_autoptr (Picture) expected = picture_crop (all, 18, 22, 44, 60);

  assert_same_picture (inside, expected);
  fail_unless (
      SAMPLE (out->planes, 7, 30) == 0 && SAMPLE (out->planes, 104, 30) == 0);
  fail_if (gst_buffer_get_custom_meta (result, "GstNisGuidesMeta"));
}
GST_END_TEST;

/* Linear red and green at one output, in the last frame. */
static const struct {
  const char *name;
  int x, y;
  double red, green;
} views[] = {
  { "radiance", 20, 2, 0.2, 0.3 },
  { "motion", 20, 32, 0.092, 0.25 },
  { "depth", 20, 32, 0.111, 0.111 },
  { "normals", 20, 80, 0.25, 0.64 },
  { "roughness", 100, 80, 0.64, 0.64 },
  { "diffuse-albedo", 20, 32, 0.1, 0.2 },
  { "specular-albedo", 20, 32, 0, 0 },
  { "specular-motion", 20, 80, 0.119, 0.25 },
  { "specular-hit-distance", 20, 80, 0.309, 0.309 },
  { "overlay", 112, 44, 0.708, 0.708 },
  { "reactive", 8, 0, 1, 0 },
  { "jitter", 0, 15, 1, 1 },
  { "jitter", 14, 20, 0.05, 0.05 },
  { "split", 20, 2, 0.2, 0.3 },
};

GST_START_TEST (each_view_shows_its_guide)
{
  const Scene scene = { .has_spark = TRUE, .omitted = GUIDE (REACTIVE) };
  g_autoptr (Rig) rig = rig_new (RECONSTRUCT);

  rig_allow (rig, "video/x-raw,format=RGBA64_LE,colorimetry=1:1:1:1");
  for (gsize i = 0; i < G_N_ELEMENTS (views); i++) {
    gst_util_set_object_arg (
        G_OBJECT (rig->element), "debug-view", views[i].name);

    g_autoptr (Picture) out = scene_run (rig, &scene, N_FRAMES, NULL);

    for (int c = 0; c < 2; c++) {
      const double light =
          SAMPLE (&out->planes[c], views[i].x, views[i].y) / 65535;

      fail_unless (fabs (light - (c ? views[i].green : views[i].red)) < 0.01,
          "The view %s has %g", views[i].name, light);
    }
  }
  fail_unless_equals_uint64 (stat_number (rig->element, "history-frames"),
      N_FRAMES * G_N_ELEMENTS (views));
}
GST_END_TEST;

GST_START_TEST (the_history_view_is_dark_behind_the_box)
{
  g_autoptr (Rig) rig = rig_new (RECONSTRUCT " debug-view=history");
  g_autoptr (Picture) out = scene_run (rig, &(Scene){ 0 }, 12, NULL);

  g_assert_cmpfloat (
      SAMPLE (out->planes, 33, 32) + 40, <, SAMPLE (out->planes, 100, 50));
}
GST_END_TEST;

static void
turn_wrong_way (GstBuffer *buffer, int frame)
{
  double jitter;

  gst_structure_get_double (scene_get_fields (buffer), "jitter-y", &jitter);
  gst_structure_set (
      scene_get_fields (buffer), "jitter-y", G_TYPE_DOUBLE, -jitter, NULL);
}

GST_START_TEST (the_jitter_view_shakes_with_a_wrong_sign)
{
  const Scene scene = { .is_still = TRUE, .is_clean = TRUE };
  double steadiness[2];

  for (int is_wrong = 0; is_wrong < 2; is_wrong++) {
    g_autoptr (Rig) rig = rig_new (RECONSTRUCT " debug-view=jitter");
    g_autoptr (Picture) one =
        scene_run (rig, &scene, 2, is_wrong ? turn_wrong_way : NULL);
    g_autoptr (Picture) other =
        scene_run (rig, &scene, 7, is_wrong ? turn_wrong_way : NULL);

    steadiness[is_wrong] = picture_compare (one, other, 3, 24).psnr;
  }
  g_assert_cmpfloat (steadiness[0], >, steadiness[1] + 3);
}
GST_END_TEST;

static GstBuffer *
with_reset (GstBuffer *buffer)
{
  gst_structure_set (
      scene_get_fields (buffer), "reset", G_TYPE_BOOLEAN, TRUE, NULL);
  return buffer;
}

GST_START_TEST (a_break_leaves_no_trace)
{
  const Scene scene = { 0 };
  g_autoptr (Rig) rig = rig_new (RECONSTRUCT);
  g_autoptr (Picture) fresh = scene_run (rig, &scene, 1, NULL);
  GstBuffer *again = scene_render (&scene, 0);

  picture_free (scene_run (rig, &scene, N_FRAMES, NULL));
  if (__i__ == 0) {
    with_reset (again);
  } else if (__i__ == 1) {
    GST_BUFFER_FLAG_SET (again, GST_BUFFER_FLAG_DISCONT);
  } else if (__i__ == 2) {
    rig_push_segment (rig, 1);
  } else if (__i__ == 3) {
    rig_drop_for_qos (rig, with_reset (scene_render (&scene, 0)));
  } else {
    g_object_set (rig->element, "method", 0, "denoise", __i__ - 4.0, NULL);
    picture_free (scene_run (rig, &scene, 1, NULL));
    gst_util_set_object_arg (G_OBJECT (rig->element), "method", "reconstruct");
  }

  g_autoptr (Picture) out = rig_scale_buffer (rig, again);

  assert_same_picture (out, fresh);
  fail_unless_equals_uint64 (stat_number (rig->element, "history-frames"), 1);
}
GST_END_TEST;

/* The vectors are of one frame forwards, so these two must scale them. */
GST_START_TEST (dropped_frames_and_reverse_play_do_no_harm)
{
  const Scene scene = { .omitted = __i__ / 2 ? GUIDE (SPECULAR_MOTION) : 0 };
  const gboolean is_reverse = __i__ % 2;
  const int last = 20;
  g_autoptr (Rig) rig = rig_new (RECONSTRUCT);
  g_autoptr (Rig) peer = rig_new (RECONSTRUCT);
  g_autoptr (Picture) expected = scene_run (peer, &scene, last + 1, NULL);
  g_autoptr (Picture) out = scene_run (rig, &scene, 1, NULL);

  rig_push_segment (rig, is_reverse ? -1 : 1);
  for (int i = 0; i <= last; i++) {
    GstBuffer *buffer = scene_render (&scene, is_reverse ? 2 * last - i : i);

    if (!is_reverse && i % 2) {
      rig_drop_for_qos (rig, buffer);
    } else {
      picture_free (out);
      out = rig_scale_buffer (rig, buffer);
    }
  }
  g_assert_cmpfloat (scene_error (out, &scene, last, SCENE_WHOLE), <,
      1.25 * scene_error (expected, &scene, last, SCENE_WHOLE));
}
GST_END_TEST;

void
suite_add_tests (TCase *tests)
{
  tcase_add_loop_test (tests, any_layout_gives_the_same, 0, 3);
  tcase_add_loop_test (tests, any_kind_of_depth_gives_the_same, 0, 3);
  tcase_add_loop_test (tests, the_hit_distance_gives_the_specular_motion, 0, 3);
  tcase_add_test (tests, the_image_in_a_curved_mirror_is_near);
  tcase_add_loop_test (tests, roughness_in_the_normals_gives_the_same, 0, 2);
  tcase_add_test (tests, yuv_needs_radiance_and_fields_are_refused);
  tcase_add_test (tests, too_wide_a_frame_is_refused);
  tcase_add_loop_test (
      tests, light_becomes_the_codes_of_the_caps, 0, G_N_ELEMENTS (colours));
  tcase_add_test (tests, primaries_are_converted);
  tcase_add_loop_test (tests, a_crop_and_borders_leave_it_in_place, 0, 2);
  tcase_add_test (tests, each_view_shows_its_guide);
  tcase_add_test (tests, the_history_view_is_dark_behind_the_box);
  /* The element decides the rest, whatever the back end. */
  tcase_add_loop_test (
      tests, a_break_leaves_no_trace, 0, suite_is_on_vulkan () ? 1 : 6);
  if (suite_is_on_vulkan ())
    return;
  tcase_add_test (tests, a_fault_is_named_and_costs_one_frame);
  tcase_add_test (tests, the_jitter_view_shakes_with_a_wrong_sign);
  tcase_add_loop_test (tests, dropped_frames_and_reverse_play_do_no_harm, 0, 4);
}
