/* SPDX-License-Identifier: MIT */

/* How many threads the CPU back end runs, and that the bytes ignore it. */

#include <glib/gstdio.h>
#include <sched.h>

#include "cpu/reconstruct/partition.h"
#include "cpu/threads/cores.h"
#include "support/rig.h"

GST_START_TEST (the_bytes_do_not_depend_on_the_threads)
{
  g_autoptr (Picture) in = picture_new_scene (
      video_info (__i__ ? "RGBA" : "NV12", 700, 400, NULL), 1);
  g_autoptr (Rig) rig = rig_new (
      "n-threads=1 add-borders=false width=%d height=555", __i__ ? 500 : 1300);
  g_autoptr (Picture) alone = rig_scale (rig, in);
  const int before = usage_measure ().threads;

  for (int n_threads = 2; n_threads <= 7; n_threads += 5) {
    g_object_set (rig->element, "n-threads", n_threads, NULL);

    g_autoptr (Picture) shared = rig_scale (rig, in);

    assert_same_picture (shared, alone);
    fail_unless_equals_int (usage_measure ().threads, before + n_threads - 1);
  }
}
GST_END_TEST;

GST_START_TEST (one_allowed_core_means_one_thread)
{
  g_autoptr (Picture) in =
      picture_new_scene (video_info ("NV12", 320, 240, NULL), 1);
  cpu_set_t one;

  CPU_ZERO (&one);
  CPU_SET (sched_getcpu (), &one);
  fail_unless (sched_setaffinity (0, sizeof one, &one) == 0);

  g_autoptr (Rig) rig = rig_new ("scale=2");
  const int before = usage_measure ().threads;

  picture_free (rig_scale (rig, in));
  fail_unless_equals_int (usage_measure ().threads, before);
}
GST_END_TEST;

static const struct {
  /* Paths and contents in turn. */
  const char *files[7];
  int cores;
} containers[] = {
  { { NULL }, INT_MAX },
  { { "proc/self/cgroup", "0::/\n", "sys/fs/cgroup/cpu.max", "max 100000\n" },
      INT_MAX },
  { { "proc/self/cgroup", "0::/\n", "sys/fs/cgroup/cpu.max",
        "250000 100000\n" },
      3 },
  { { "proc/self/cgroup", "0::/pod/app\n", "sys/fs/cgroup/pod/cpu.max",
        "50000 100000\n", "sys/fs/cgroup/pod/app/cpu.max", "400000 100000\n" },
      1 },
  { { "proc/self/cgroup", "4:cpu,cpuacct:/\n",
        "sys/fs/cgroup/cpu/cpu.cfs_quota_us", "200000\n",
        "sys/fs/cgroup/cpu/cpu.cfs_period_us", "100000\n" },
      2 },
  { { "proc/self/cgroup", "4:cpu,cpuacct:/\n",
        "sys/fs/cgroup/cpu/cpu.cfs_quota_us", "-1\n",
        "sys/fs/cgroup/cpu/cpu.cfs_period_us", "100000\n" },
      INT_MAX },
};

GST_START_TEST (a_container_quota_is_read)
{
  g_autofree char *root = g_dir_make_tmp (NULL, NULL);

  for (const char *const *file = containers[__i__].files; *file; file += 2) {
    g_autofree char *path = g_build_filename (root, file[0], NULL);
    g_autofree char *dir = g_path_get_dirname (path);

    fail_unless (g_mkdir_with_parents (dir, 0700) == 0 &&
        g_file_set_contents (path, file[1], -1, NULL));
  }
  fail_unless_equals_int (nis_cores_read_quota (root), containers[__i__].cores);
  g_spawn_sync (NULL, (char *[]){ "rm", "-r", root, NULL }, NULL,
      G_SPAWN_SEARCH_PATH, NULL, NULL, NULL, NULL, NULL, NULL);
}
GST_END_TEST;

static const struct {
  const char *in, *out;
  int in_height, out_height;
} large_jobs[] = {
  { "NV12", "NV12", 2160, 1440 },
  { "RGBA", "RGBA", 2160, 2016 },
  { "NV12", "RGBA", 1080, 2160 },
  { "P010_10LE", "RGBA64_LE", 2160, 2160 },
  { "RGBA", "A420", 2160, 2160 },
  { "BGRx", "NV12", 2160, 180 },
  { "YUY2", "UYVY", 1080, 2160 },
};

GST_START_TEST (a_thread_needs_at_most_4_mib_at_4k)
{
  const int in_height = large_jobs[__i__].in_height;
  const int out_height = large_jobs[__i__].out_height;
  const GstVideoInfo info =
      video_info (large_jobs[__i__].in, in_height * 16 / 9, in_height, NULL);
  g_autoptr (Rig) rig =
      rig_new ("width=%d height=%d", out_height * 16 / 9, out_height);
  guint64 memory[2];

  rig_allow (rig, "video/x-raw,format=%s", large_jobs[__i__].out);
  rig_set_input (rig, &info);
  for (int i = 0; i < 2; i++) {
    g_object_set (rig->element, "n-threads", i + 1, NULL);
    gst_buffer_unref (rig_process (
        rig, gst_buffer_new_wrapped (g_malloc0 (info.size), info.size)));
    memory[i] = stat_number (rig->element, "memory");
  }
  /* What the threads share is the tables of the filters. */
  fail_unless (memory[1] - memory[0] <= 4 << 20);
  fail_unless (2 * memory[0] - memory[1] <= 2 << 20);
}
GST_END_TEST;

#ifndef SANITIZED
GST_START_TEST (a_lack_of_memory_is_an_error)
{
  const GstVideoInfo info = video_info ("RGBA64_LE", 16384, 16384, NULL);
  g_autoptr (Rig) rig = rig_new ("width=4 height=4");

  /* All of the converted picture lies under the taps of each output. */
  rig_allow (rig, "video/x-raw,format=Y444_16LE");
  limit_memory (256 << 20);
  rig_set_input (rig, &info);
  rig_expect_refusal (rig, gst_buffer_new (), "Out of memory*");
}
GST_END_TEST;
#endif

/* The rows from 600 on cost three times as much. */
GST_START_TEST (the_parts_of_a_frame_even_out)
{
  NisPartition partition = { 0 };

  for (int frame = 0; frame < 20; frame++) {
    nis_partition_update (&partition, 1000, 3);
    for (int i = 0; i < partition.count; i++) {
      partition.times[i] = partition.cuts[i + 1] - partition.cuts[i] +
          2 * (MAX (partition.cuts[i + 1], 600) - MAX (partition.cuts[i], 600));
    }
  }
  for (int i = 0; i < 3; i++)
    g_assert_cmpfloat_with_epsilon (partition.times[i], 600, 10);
  fail_unless (partition.cuts[0] == 0 && partition.cuts[3] == 1000);
}
GST_END_TEST;

void
suite_add_tests (TCase *tests)
{
  tcase_add_test (tests, the_parts_of_a_frame_even_out);
  tcase_add_loop_test (tests, the_bytes_do_not_depend_on_the_threads, 0, 2);
  tcase_add_test (tests, one_allowed_core_means_one_thread);
  tcase_add_loop_test (
      tests, a_container_quota_is_read, 0, G_N_ELEMENTS (containers));
  tcase_add_loop_test (
      tests, a_thread_needs_at_most_4_mib_at_4k, 0, G_N_ELEMENTS (large_jobs));
#ifndef SANITIZED
  tcase_add_test (tests, a_lack_of_memory_is_an_error);
#endif
}
