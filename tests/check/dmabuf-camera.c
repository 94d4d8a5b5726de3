/* SPDX-License-Identifier: MIT */

/* From the kernel's test camera, vivid, to an application without a copy. */

#include <fcntl.h>
#include <gst/app/gstappsink.h>
#include <linux/videodev2.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "support/dmabuf.h"
#include "support/rig.h"

#define N_FRAMES 6

/* The single-planar one and the multi-planar one. */
static char *cameras[2];

static void
find_cameras (void)
{
  for (int i = 0; i < 64; i++) {
    g_autofree char *path = g_strdup_printf ("/dev/video%d", i);
    const int node = open (path, O_RDWR | O_CLOEXEC);
    struct v4l2_capability about;

    if (node < 0)
      continue;
    if (ioctl (node, VIDIOC_QUERYCAP, &about) == 0 &&
        g_str_equal (about.driver, "vivid")) {
      if (about.device_caps & V4L2_CAP_VIDEO_CAPTURE)
        cameras[0] = g_steal_pointer (&path);
      else if (about.device_caps & V4L2_CAP_VIDEO_CAPTURE_MPLANE)
        cameras[1] = g_steal_pointer (&path);
    }
    close (node);
  }
}

static GstPadProbeReturn
keep_picture (GstPad *pad, GstPadProbeInfo *probe, gpointer pictures)
{
  GstBuffer *buffer = GST_PAD_PROBE_INFO_BUFFER (probe);
  g_autoptr (GstCaps) caps = gst_pad_get_current_caps (pad);

  fail_unless (gst_is_dmabuf_memory (gst_buffer_peek_memory (buffer, 0)));
  g_async_queue_push (
      pictures, picture_from_buffer (buffer, video_info_of_caps (caps)));
  return GST_PAD_PROBE_OK;
}

GST_START_TEST (every_link_is_dmabuf)
{
  /* Before 1.24, v4l2src has its DMA-BUFs under plain caps. */
  GstElement *pipeline = pipeline_new (
      "v4l2src device=%s io-mode=dmabuf num-buffers=%d ! "
      "%s,width=320,height=180 ! "
      "nisscale name=first ! %s nisscale name=second "
      "scale=1.5 ! appsink name=sink sync=false caps=" DMABUF_CAPS,
      cameras[__i__], N_FRAMES,
      GST_CHECK_VERSION (1, 24, 0) ? DMABUF_CAPS ",drm-format=NV12"
                                   : "video/x-raw,format=NV12",
      GST_CHECK_VERSION (1, 24, 0) ? "" : DMABUF_CAPS " !");
  g_autoptr (GAsyncQueue) shots = g_async_queue_new ();
  g_autoptr (GstPad) camera_pad =
      gst_element_get_static_pad (pipeline_get (pipeline, "first"), "sink");
  g_autoptr (Rig) rig = rig_new (" ");
  g_autoptr (Rig) next = rig_new ("scale=1.5");

  gst_pad_add_probe (
      camera_pad, GST_PAD_PROBE_TYPE_BUFFER, keep_picture, shots, NULL);
  gst_element_set_state (pipeline, GST_STATE_PLAYING);
  for (int i = 0; i < N_FRAMES; i++) {
    g_autoptr (GstSample) sample = gst_app_sink_try_pull_sample (
        GST_APP_SINK (pipeline_get (pipeline, "sink")), 120 * GST_SECOND);

    if (!sample)
      pipeline_run (pipeline);
    fail_unless (sample &&
        gst_is_dmabuf_memory (
            gst_buffer_peek_memory (gst_sample_get_buffer (sample), 0)));
    fail_unless (gst_caps_features_contains (
        gst_caps_get_features (gst_sample_get_caps (sample), 0),
        GST_CAPS_FEATURE_MEMORY_DMABUF));

    g_autoptr (Picture) actual =
        picture_from_buffer (gst_sample_get_buffer (sample),
            video_info_of_caps (gst_sample_get_caps (sample)));
    g_autoptr (Picture) shot = g_async_queue_pop (shots);

    /* The camera prints a count on each frame. The last comes from buffers that
     * have been round before. */
    if (i == N_FRAMES - 1) {
      g_autoptr (Picture) between = rig_scale (rig, shot);
      g_autoptr (Picture) expected = rig_scale (next, between);

      assert_same_picture (actual, expected);
    }
  }
  for (int i = 0; i < 2; i++) {
    GstElement *element = pipeline_get (pipeline, i ? "second" : "first");

    fail_unless_equals_string (stat_string (element, "input-path"), "dmabuf");
    fail_unless_equals_string (stat_string (element, "output-path"), "dmabuf");
    fail_unless_equals_uint64 (stat_number (element, "bytes-copied"), 0);
    fail_unless_equals_uint64 (stat_number (element, "frames"), N_FRAMES);
  }
  pipeline_free (pipeline);
}
GST_END_TEST;

void
suite_add_tests (TCase *tests)
{
  find_cameras ();
  if (!cameras[0] || !cameras[1])
    suite_skip ("no cameras of modprobe vivid n_devs=2 multiplanar=1,2");
  /* Even before a fakesink, 1.22's v4l2src leaks itself and a DMA-BUF; and an
   * import lasts as long as its memory. */
  if (!GST_CHECK_VERSION (1, 24, 0))
    suite_allow_leaks (LEAKS_OF_ANYTHING);
  tcase_add_loop_test (tests, every_link_is_dmabuf, 0, 2);
}
