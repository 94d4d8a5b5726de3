/* SPDX-License-Identifier: MIT */

/* The model is the yardstick of the other suites, so it has one of its own. */

#include "model/model.h"
#include "support/suite.h"
#include "support/vectors.h"

GST_START_TEST (model_matches_nvidia)
{
  g_auto (Vector) vector = vector_load (__i__);
  g_autoptr (Picture) actual =
      model_run_unrounded (vector.in, vector.expected->info, vector.sharpness);

  picture_round_ties_towards (actual, vector.expected);

  const Difference difference = vector_compare (&vector, actual);

  fail_unless (difference_conforms (difference));
  fail_unless (difference.psnr >= 62);
}
GST_END_TEST;

GST_START_TEST (a_wrong_sharpness_does_not_conform)
{
  g_auto (Vector) vector = vector_load (0);
  g_autoptr (Picture) actual =
      model_run (vector.in, vector.expected->info, vector.sharpness + 0.05);

  fail_if (difference_conforms (vector_compare (&vector, actual)));
}
GST_END_TEST;

void
suite_add_tests (TCase *tests)
{
  tcase_add_loop_test (tests, model_matches_nvidia, 0, N_VECTORS);
  tcase_add_test (tests, a_wrong_sharpness_does_not_conform);
}
