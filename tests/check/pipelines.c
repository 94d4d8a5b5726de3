/* SPDX-License-Identifier: MIT */

/* Among real decoders, encoders and players. */

#include <glib/gstdio.h>

#include "support/rig.h"

#define N_FRAMES 6

/* Encodes a short clip with ffmpeg. The caller removes it. */
static char *
make_clip (const char *options)
{
  char *path = NULL;
  int status = -1;

  g_close (g_file_open_tmp ("nis-XXXXXX.mp4", &path, NULL), NULL);

  g_autofree char *quoted = g_shell_quote (path);
  g_autofree char *command =
      g_strdup_printf ("ffmpeg -nostdin -v error -y -f lavfi -i "
                       "testsrc2=128x72:10 -frames:v %d %s %s",
          N_FRAMES, options, quoted);

  fail_unless (g_spawn_command_line_sync (command, NULL, NULL, &status, NULL) &&
          status == 0,
      "%s", command);
  return path;
}

GST_START_TEST (an_hdr10_file_stays_hdr10)
{
  g_autofree char *path = make_clip (
      "-pix_fmt yuv420p10le -c:v libx265 -vf "
      "setparams=color_primaries=bt2020:color_trc=smpte2084:colorspace="
      "bt2020nc "
      "-x265-params "
      "'log-level=none:max-cll=1000,400:master-display=G(13250,34500)B(7500,"
      "3000)R(34000,16000)WP(15635,16450)L(10000000,1)'");
  GstElement *pipeline = pipeline_new ("filesrc location=\"%s\" ! decodebin ! "
                                       "nisscale name=nis scale=2 ! fakesink",
      path);
  GstVideoMasteringDisplayInfo display;
  GstVideoContentLightLevel light;

  pipeline_run (pipeline);
  g_unlink (path);

  g_autoptr (GstCaps) caps =
      pad_get_caps (pipeline_get (pipeline, "nis"), "src");
  const GstVideoInfo out = video_info_of_caps (caps);

  fail_unless (out.width == 256 && GST_VIDEO_INFO_COMP_DEPTH (&out, 0) == 10);
  fail_unless (gst_video_colorimetry_matches (
      &out.colorimetry, GST_VIDEO_COLORIMETRY_BT2100_PQ));
  fail_unless (gst_video_mastering_display_info_from_caps (&display, caps) &&
      display.max_display_mastering_luminance == 10000000);
  fail_unless (gst_video_content_light_level_from_caps (&light, caps) &&
      light.max_content_light_level == 1000);
  fail_unless_equals_uint64 (
      stat_number (pipeline_get (pipeline, "nis"), "frames"), N_FRAMES);
  pipeline_free (pipeline);
}
GST_END_TEST;

GST_START_TEST (a_player_takes_it_as_its_filter_and_seeks)
{
  g_autofree char *path = make_clip ("-pix_fmt yuv420p -c:v libx264");
  g_autofree char *uri = gst_filename_to_uri (path, NULL);
  GstElement *player = pipeline_new (
      "%s uri=\"%s\" video-sink=fakesink video-filter=\"nisscale scale=2\"",
      __i__ ? "playbin3" : "playbin", uri);
  g_autoptr (GstElement) sink = NULL;
  g_autoptr (GstSample) sample = NULL;

  gst_element_set_state (player, GST_STATE_PAUSED);
  fail_unless_equals_int (
      gst_element_get_state (player, NULL, NULL, GST_CLOCK_TIME_NONE),
      GST_STATE_CHANGE_SUCCESS);
  fail_unless (gst_element_seek_simple (player, GST_FORMAT_TIME,
      GST_SEEK_FLAG_FLUSH | GST_SEEK_FLAG_ACCURATE, 300 * GST_MSECOND));
  gst_element_get_state (player, NULL, NULL, GST_CLOCK_TIME_NONE);
  g_object_get (player, "video-sink", &sink, NULL);
  g_object_get (sink, "last-sample", &sample, NULL);

  fail_unless_equals_int (
      video_info_of_caps (gst_sample_get_caps (sample)).width, 256);
  fail_unless_equals_uint64 (
      gst_segment_to_stream_time (gst_sample_get_segment (sample),
          GST_FORMAT_TIME, GST_BUFFER_PTS (gst_sample_get_buffer (sample))),
      300 * GST_MSECOND);
  pipeline_run (player);
  pipeline_free (player);
  g_unlink (path);
}
GST_END_TEST;

GST_START_TEST (an_encoder_takes_its_output)
{
  static const char *const codecs[] = { "x264enc tune=zerolatency ! avdec_h264",
    "vp9enc deadline=1 ! vp9dec" };
  GstElement *pipeline =
      pipeline_new ("videotestsrc num-buffers=3 pattern=solid-color "
                    "foreground-color=0xff808080 ! "
                    "video/x-raw,format=I420,width=106,height=58 ! nisscale "
                    "scale=1.3 ! %s ! fakesink name=sink",
          codecs[__i__]);
  g_autoptr (GstSample) sample = NULL;

  pipeline_run (pipeline);
  g_object_get (pipeline_get (pipeline, "sink"), "last-sample", &sample, NULL);

  g_autoptr (Picture) decoded =
      picture_from_buffer (gst_sample_get_buffer (sample),
          video_info_of_caps (gst_sample_get_caps (sample)));
  g_autoptr (Picture) grey = picture_new_flat (
      video_info ("I420", 138, 76, NULL), (int[4]){ 126, 128, 128 });

  g_assert_cmpfloat (picture_compare (decoded, grey, 3, 0).worst, <=, 2);
  g_clear_pointer (&sample, gst_sample_unref);
  pipeline_free (pipeline);
}
GST_END_TEST;

static const struct {
  const char *options, *format;
} files[] = {
  { "-c:v prores_ks -pix_fmt yuv422p10le -f mov", "I422_10LE" },
  { "-c:v prores_ks -profile:v 4444 -pix_fmt yuva444p10le -f mov",
      "A444_1?LE" },
  { "-c:v libvpx-vp9 -pix_fmt yuva420p -f webm", "A420" },
  { "-s 720x480 -r 30000/1001 -c:v dvvideo -pix_fmt yuv411p -f avi", "Y41B" },
  { "-c:v png -pix_fmt gray16be -f mov", "GRAY16_BE" },
  { "-c:v ffv1 -pix_fmt gbrp10le -f matroska", "GBR_10LE" },
};

static GstPadProbeReturn
count_buffer (GstPad *pad, GstPadProbeInfo *probe, gpointer count)
{
  ++*(guint64 *) count;
  return GST_PAD_PROBE_OK;
}

GST_START_TEST (what_decoders_give_keeps_its_format)
{
  g_autofree char *path = make_clip (files[__i__].options);
  GstElement *pipeline =
      pipeline_new ("filesrc location=\"%s\" ! decodebin ! nisscale name=nis "
                    "scale=2 ! videoconvert ! fakesink",
          path);
  GstElement *element = pipeline_get (pipeline, "nis");
  guint64 decoded = 0;

  /* GStreamer 1.26 loses the last frame of a WebM with alpha, and leaks it. */
  gst_pad_add_probe (element->sinkpads->data, GST_PAD_PROBE_TYPE_BUFFER,
      count_buffer, &decoded, NULL);
  pipeline_run (pipeline);
  g_unlink (path);
  fail_unless (decoded >= N_FRAMES - 1);
  if (decoded < N_FRAMES)
    suite_allow_leaks (LEAKS_OF_ANYTHING);

  const GstVideoInfo in = pad_get_info (element, "sink"),
                     out = pad_get_info (element, "src");

  fail_unless (g_pattern_match_simple (files[__i__].format, out.finfo->name),
      "%s", out.finfo->name);
  fail_unless (in.finfo == out.finfo && out.width == 2 * in.width);
  fail_unless_equals_uint64 (stat_number (element, "frames"), decoded);
  pipeline_free (pipeline);
}
GST_END_TEST;

void
suite_add_tests (TCase *tests)
{
  static const char *const needed[] = { "avdec_h264", "avdec_h265", "h265parse",
    "qtdemux", "vp9enc", "x264enc" };

  suite_need_program ("ffmpeg");
  for (size_t i = 0; i < G_N_ELEMENTS (needed); i++)
    suite_need_element (needed[i]);
  /* The codecs' plugins keep some for good. */
  suite_allow_leaks (LEAKS_OF_CAPS);
  tcase_add_test (tests, an_hdr10_file_stays_hdr10);
  tcase_add_loop_test (tests, a_player_takes_it_as_its_filter_and_seeks, 0, 2);
  tcase_add_loop_test (tests, an_encoder_takes_its_output, 0, 2);
  tcase_add_loop_test (
      tests, what_decoders_give_keeps_its_format, 0, G_N_ELEMENTS (files));
}
