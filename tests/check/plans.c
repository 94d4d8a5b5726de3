/* SPDX-License-Identifier: MIT */

/* What the planner makes of a job. None of this depends on the back end. */

#include "core/denoise/history.h"
#include "core/denoise/plan.h"
#include "core/planning.h"
#include "core/states.h"
#include "support/suite.h"

/* Far past the values that there are. */
#define LATER_VALUE 31

static NisJob
make_job (const char *from, const char *to, int scale)
{
  const NisRect in = { 0, 0, 64, 48 }, out = { 0, 0, 64 * scale, 48 * scale };

  return (NisJob){
    .in = { nis_format_find (from), in.width, in.height, in,
        .weights = { 0.2126, 0.0722 } },
    .out = { nis_format_find (to), out.width, out.height, out,
        .weights = { 0.2126, 0.0722 } },
  };
}

static NisPlan *
plan_new (const NisJob *job)
{
  NisPlan *plan = g_new (NisPlan, 1);

  nis_plan_init (plan, job);
  return plan;
}

static int
count_passes (const NisPlan *plan, NisFamily family)
{
  int count = 0;

  for (int i = 0; i < plan->n_passes; i++)
    count += nis_pass_family (&plan->passes[i]) == family;
  return count;
}

GST_START_TEST (a_later_method_is_not_taken_for_a_network)
{
  NisJob job = make_job ("NV12", "NV12", 2);

  job.method = __i__ ? LATER_VALUE : NIS_METHOD_NEURAL_LARGE;

  g_autofree NisPlan *plan = plan_new (&job);

  fail_unless_equals_int (count_passes (plan, NIS_FAMILY_NEURAL), !__i__);
}
GST_END_TEST;

GST_START_TEST (a_later_view_is_not_taken_for_that_of_a_guide)
{
  NisJob job = make_job ("RGBx", "RGBx", 2);

  job.debug_view = __i__ ? LATER_VALUE : NIS_DEBUG_VIEW_JITTER;

  g_autofree NisPlan *plan = plan_new (&job);

  fail_unless_equals_int (count_passes (plan, NIS_FAMILY_RECONSTRUCT), !__i__);
}
GST_END_TEST;

static void
assert_planes_are_written (const NisJob *job)
{
  g_autofree NisPlan *plan = plan_new (job);
  bool is_written[NIS_MAX_PLAN_PLANES] = { 0 };

  for (int i = 0; i < plan->n_passes; i++)
    is_written[plan->passes[i].out.group.plane] = true;
  for (int i = NIS_FIRST_INTERNAL; i < plan->n_planes; i++) {
    fail_unless (is_written[i] == (plan->planes[i].rows > 0),
        "%s to %s, denoising %d, view %d: plane %d has %d rows",
        job->in.format->name, job->out.format->name, job->denoising,
        job->debug_view, i, plan->planes[i].rows);
  }
}

/* Vulkan allocates an image for each plane that has rows. */
GST_START_TEST (only_planes_that_are_written_have_rows)
{
  static const char *const formats[] = { "NV12", "A420", "YUY2", "RGBA", "GBR",
    "GRAY8" };
  const int n_formats = G_N_ELEMENTS (formats);

  for (int i = 0; i < n_formats * n_formats; i++) {
    NisJob job =
        make_job (formats[i / n_formats], formats[i % n_formats], 1 + __i__);

    for (job.denoising = 0; job.denoising <= NIS_CLEANING_ALONE;
         job.denoising++) {
      for (job.debug_view = 0; job.debug_view <= NIS_DEBUG_VIEW_RADIANCE;
           job.debug_view++)
        for (job.repairing = 0; job.repairing <= NIS_CLEANING_FIRST;
             job.repairing++)
          assert_planes_are_written (&job);
    }
  }
}
GST_END_TEST;

GST_START_TEST (each_field_has_one_motion_search_however_many_ask)
{
  const NisJob job = make_job ("NV12", "NV12", 2);
  g_autofree NisPlan *plan = g_new0 (NisPlan, 1);
  NisPlanner planner = { plan, &job, .scan = NIS_SCAN_BOTH_FIELDS };

  for (int i = 0; i < 4; i++) {
    planner.field = (NisField){ true, i % 2 };
    fail_unless_equals_int (nis_plan_denoise_need_motion (&planner), i % 2);
  }

  const NisDenoiseConfig *config =
      nis_plan_find_state (plan, NIS_FAMILY_DENOISE);

  fail_unless (plan->n_states == 1 && config->n_histories == 2);
}
GST_END_TEST;

GST_START_TEST (a_state_carries_over_to_a_plan_that_it_fits)
{
  NisJob job = make_job ("RGBx", "RGBx", 2);
  const NisFamily family = __i__ ? NIS_FAMILY_RECONSTRUCT : NIS_FAMILY_DENOISE;
  g_autofree NisPlan *plain = plan_new (&job);

  job.method = __i__ ? NIS_METHOD_RECONSTRUCT : NIS_METHOD_NIS;
  job.denoising = NIS_CLEANING_FIRST;

  g_autofree NisPlan *first = plan_new (&job);

  job.debug_view = NIS_DEBUG_VIEW_HISTORY;

  g_autofree NisPlan *viewed = plan_new (&job);

  job.in.viewport.width /= 2;

  g_autofree NisPlan *cropped = plan_new (&job);

  fail_unless (plain->n_states == 0 && first->n_states == 1);
  fail_unless (nis_state_carries_over (first, viewed, family));
  fail_if (nis_state_carries_over (first, cropped, family));
  fail_if (nis_state_carries_over (first, plain, family));
  fail_if (nis_state_carries_over (plain, first, family));
}
GST_END_TEST;

void
suite_add_tests (TCase *tests)
{
  tcase_add_loop_test (tests, a_later_method_is_not_taken_for_a_network, 0, 2);
  tcase_add_loop_test (
      tests, a_later_view_is_not_taken_for_that_of_a_guide, 0, 2);
  tcase_add_loop_test (tests, only_planes_that_are_written_have_rows, 0, 2);
  tcase_add_test (tests, each_field_has_one_motion_search_however_many_ask);
  tcase_add_loop_test (
      tests, a_state_carries_over_to_a_plan_that_it_fits, 0, 2);
}
