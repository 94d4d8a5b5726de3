/* SPDX-License-Identifier: MIT */

/* nisexrdec's vectors and mask for Blender's sky. */

#include "exr/sky.h"
#include "support/suite.h"

/* Two rows of sky over two of ground. The sky may have an edge in its middle.
 */
static float *
make_mask (float speed, float right_light)
{
  float radiance[4][8][3], motion[4][8][2] = { 0 }, depth[4][8];

  for (int y = 0; y < 4; y++) {
    for (int x = 0; x < 8; x++) {
      for (int c = 0; c < 3; c++)
        radiance[y][x][c] = y >= 2 ? (float) x : x < 4 ? 1 : right_light;
      motion[y][x][0] = y >= 2 ? speed : 0;
      depth[y][x] = y >= 2 ? 5 : 1e10f;
    }
  }
  return gst_nis_sky_make_mask (
      &(GstNisSkyGuides){ 8, 4, radiance[0][0], motion[0][0], depth[0] });
}

GST_START_TEST (only_the_texture_of_a_moving_sky_is_marked)
{
  g_autofree float *mask = make_mask (1, 0.3f);

  fail_unless (mask);
  for (int i = 0; i < 32; i++) {
    if (i < 16 && (i % 8 == 3 || i % 8 == 4))
      g_assert_cmpfloat (mask[i], >, 0.9);
    else
      g_assert_cmpfloat (mask[i], ==, 0);
  }
  fail_if (make_mask (0, 0.3f));
  fail_if (make_mask (1, 1));
}
GST_END_TEST;

/* It was half as large, and a quarter of the picture further right. */
GST_START_TEST (only_the_sky_gets_the_motion_of_the_camera)
{
  static const float depth[] = { 1e10f, 5, 5, 5, 5, 5, 5, 1e10f };
  static const float expected[8][2] = {
    { 1.75f, -0.25f }, [7] = { 0.25f, 0.25f }
  };
  float motion[8][2] = { 0 };

  gst_nis_sky_set_motion (&(GstNisSkyGuides){ 4, 2, NULL, motion[0], depth },
      (const float[]){ 1, 0, 0, 0, 1, 0, 1, 0, 2 });
  for (int i = 0; i < 16; i++)
    g_assert_cmpfloat (motion[i / 2][i % 2], ==, expected[i / 2][i % 2]);
}
GST_END_TEST;

void
suite_add_tests (TCase *tests)
{
  tcase_add_test (tests, only_the_sky_gets_the_motion_of_the_camera);
  tcase_add_test (tests, only_the_texture_of_a_moving_sky_is_marked);
}
