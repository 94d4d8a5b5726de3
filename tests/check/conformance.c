/* SPDX-License-Identifier: MIT */

/* The element against NVIDIA's shader, and against the model where the vectors
 * do not reach. */

#include "support/rig.h"
#include "support/vectors.h"

static const char *
expected_kernel (const Vector *vector)
{
  if (!suite_is_on_vulkan ())
    return suite_target ();
  return g_str_has_suffix (suite_target (), "fp16") &&
          picture_max_code (vector->in, 0) == 255
      ? "fp16"
      : "fp32";
}

GST_START_TEST (matches_nvidia)
{
  g_auto (Vector) vector = vector_load (__i__);
  g_autoptr (Rig) rig =
      rig_new ("sharpness=%g width=%d height=%d", vector.sharpness,
          vector.expected->info.width, vector.expected->info.height);
  g_autoptr (Picture) actual = rig_scale (rig, vector.in);

  fail_unless (difference_conforms (vector_compare (&vector, actual)));
  fail_unless_equals_string (
      stat_string (rig->element, "kernel"), expected_kernel (&vector));
}
GST_END_TEST;

static const struct {
  const char *format;
  int width, height, out_width, out_height;
  double sharpness;
  const char *fields;
} sizes[] = {
  { "NV12", 96, 64, 192, 128, 0.2 },
  { "NV12", 321, 241, 481, 361, 0.5 },
  { "NV12", 64, 36, 384, 216, 1 },
  { "NV12", 97, 75, 97, 75, 0.7 },
  { "NV12", 96, 64, 144, 96, 0.3, "colorimetry=1:4:7:1,chroma-site=jpeg" },
  { "NV12", 96, 64, 144, 96, 0.3, "chroma-site=cosited" },
  { "I420", 90, 60, 120, 80, 0 },
  { "I420", 100, 70, 101, 211, 0.4, "chroma-site=mpeg2" },
  { "I420", 80, 60, 80, 150, 0.4 },
  { "RGBA", 83, 57, 250, 57, 0.6 },
  { "RGBA", 71, 53, 100, 77, 1 },
  { "RGBA", 70, 67, 70, 67, 1 },
  /* Across the seams between tiles, and as wide as allowed. */
  { "NV12", 1366, 20, 2200, 32, 0.5 },
  { "RGBA", 2100, 9, 2100, 9, 0.5 },
  { "I420", 11000, 6, 16384, 8, 0.5 },
  { "I420", 6, 11000, 8, 16384, 0.5 },
  { "NV12", 1, 1, 2, 2, 0.5 },
  { "NV12", 1, 1, 320, 240, 0.5 },
  { "NV12", 2, 2, 5, 3, 0.5 },
  { "I420", 320, 1, 640, 2, 0.5 },
  { "RGBA", 1, 240, 3, 360, 0.5 },
};

GST_START_TEST (matches_the_model_up_to_the_borders)
{
  g_autoptr (Picture) in =
      picture_new_scene (video_info (sizes[__i__].format, sizes[__i__].width,
                             sizes[__i__].height, sizes[__i__].fields),
          __i__);
  g_autoptr (Rig) rig = rig_new (
      "add-borders=false sharpness=%g width=%d height=%d",
      sizes[__i__].sharpness, sizes[__i__].out_width, sizes[__i__].out_height);

  rig_offer_pool (
      rig, (Layout){ .row_padding = 12, .extra_rows = 2, .gap = 64 });

  g_autoptr (Picture) out = rig_scale (rig, in);

  assert_as_modelled (out, in, sizes[__i__].sharpness);
}
GST_END_TEST;

/* Nothing but the least and the greatest code drives every sum to its limit. */
GST_START_TEST (extremes_overflow_nothing)
{
  static const double scales[] = { 1, 1.37, 2 };
  g_autoptr (GRand) random = g_rand_new_with_seed (1);
  g_autoptr (Picture) in =
      picture_new (video_info (__i__ ? "I420_10LE" : "NV12", 96, 64,
          __i__ ? "colorimetry=bt2100-pq" : NULL));
  g_autoptr (Rig) rig = rig_new ("sharpness=1 add-borders=false");

  for (int i = 0; i < in->n_planes; i++) {
    EACH_SAMPLE (&in->planes[i], x, y)
      SAMPLE (&in->planes[i], x, y) =
          g_rand_boolean (random) * picture_max_code (in, i);
  }
  for (size_t i = 0; i < G_N_ELEMENTS (scales); i++) {
    g_object_set (rig->element, "scale", scales[i], NULL);

    g_autoptr (Picture) out = rig_scale (rig, in);

    assert_as_modelled (out, in, 1);
  }
}
GST_END_TEST;

void
suite_add_tests (TCase *tests)
{
  tcase_add_loop_test (tests, extremes_overflow_nothing, 0, 2);
  tcase_add_loop_test (tests, matches_nvidia, 0, N_VECTORS);
  tcase_add_loop_test (
      tests, matches_the_model_up_to_the_borders, 0, G_N_ELEMENTS (sizes));
}
