/* SPDX-License-Identifier: MIT */

/* Feeds a renderer's frames and guides to nisscale through appsrc. The renderer
 * is a noisy one, of a chequered floor that slides past.
 *
 *   nis-guides                     shows it
 *   nis-guides "pngenc ! ..."      sends it there instead
 */

#include <gst/gst.h>
#include <stdlib.h>

#define WIDTH 320
#define HEIGHT 180
#define N_FRAMES 90
/* In pixels a frame. */
#define SPEED 0.4f

typedef struct {
  float radiance[HEIGHT][WIDTH][3], albedo[HEIGHT][WIDTH][3];
  float motion[HEIGHT][WIDTH][2], depth[HEIGHT][WIDTH];
} Frame;

static float
halton (int index, int base)
{
  return index
      ? ((float) (index % base) + halton (index / base, base)) / (float) base
      : 0;
}

static void
render (Frame *frame, int number, float jitter_x, float jitter_y)
{
  for (int y = 0; y < HEIGHT; y++) {
    for (int x = 0; x < WIDTH; x++) {
      const float u = (float) x + 0.5f + jitter_x + SPEED * (float) number,
                  v = (float) y + 0.5f + jitter_y;
      const int tile =
          (int) ((u + 0.3f * v) / 12) + (int) ((v + 0.2f * u) / 12);
      const float light = (float) g_random_double () * 3 * v / HEIGHT;

      for (int c = 0; c < 3; c++) {
        frame->albedo[y][x][c] = tile % 2 ? 0.8f : 0.05f + 0.1f * (float) c;
        frame->radiance[y][x][c] = light * frame->albedo[y][x][c];
      }
      /* To where this point was in the frame before. */
      frame->motion[y][x][0] = SPEED;
      frame->motion[y][x][1] = 0;
      frame->depth[y][x] = 5;
    }
  }
}

static void
add_guide (GstStructure *fields, const char *name, const char *format,
    gconstpointer values, gsize size)
{
  g_autoptr (GstBuffer) buffer = gst_buffer_new_memdup (values, size);
  g_autofree char *format_field = g_strconcat (name, "-format", NULL);

  gst_structure_set (fields, name, GST_TYPE_BUFFER, buffer, format_field,
      G_TYPE_STRING, format, NULL);
}

static void
push_frame (GstElement *source, guint wanted, int *number)
{
  const float jitter_x = halton (*number % 32 + 1, 2) - 0.5f,
              jitter_y = halton (*number % 32 + 1, 3) - 0.5f;
  /* With radiance, nisscale does not read the picture, so this one is black. */
  g_autoptr (GstBuffer) picture = gst_buffer_new_wrapped (
      g_malloc0_n (WIDTH * (gsize) HEIGHT, 4), WIDTH * (gsize) HEIGHT * 4);
  /* Making the element has registered the meta. */
  GstStructure *fields = gst_custom_meta_get_structure (
      gst_buffer_add_custom_meta (picture, "GstNisGuidesMeta"));
  g_autofree Frame *frame = g_new (Frame, 1);
  GstFlowReturn flow;

  render (frame, *number, jitter_x, jitter_y);
  add_guide (
      fields, "radiance", "RGB32F", frame->radiance, sizeof frame->radiance);
  add_guide (
      fields, "diffuse-albedo", "RGB32F", frame->albedo, sizeof frame->albedo);
  add_guide (fields, "motion", "RG32F", frame->motion, sizeof frame->motion);
  add_guide (fields, "depth", "R32F", frame->depth, sizeof frame->depth);
  gst_structure_set (fields, "jitter-x", G_TYPE_DOUBLE, jitter_x, "jitter-y",
      G_TYPE_DOUBLE, jitter_y, "tone-curve", G_TYPE_STRING, "reinhard", NULL);
  GST_BUFFER_PTS (picture) = (*number)++ * GST_SECOND / 30;
  g_signal_emit_by_name (source, "push-buffer", picture, &flow);
}

static void
run (GstElement *pipeline, GError **error)
{
  g_autoptr (GstElement) source =
      gst_bin_get_by_name (GST_BIN (pipeline), "source");
  g_autoptr (GstBus) bus = gst_element_get_bus (pipeline);
  int number = 0;

  g_signal_connect (source, "need-data", G_CALLBACK (push_frame), &number);
  gst_element_set_state (pipeline, GST_STATE_PLAYING);

  g_autoptr (GstMessage) last = gst_bus_timed_pop_filtered (
      bus, GST_CLOCK_TIME_NONE, GST_MESSAGE_EOS | GST_MESSAGE_ERROR);

  if (GST_MESSAGE_TYPE (last) == GST_MESSAGE_ERROR)
    gst_message_parse_error (last, error, NULL);
  gst_element_set_state (pipeline, GST_STATE_NULL);
}

int
main (int argc, char **argv)
{
  gst_init (&argc, &argv);

  g_autoptr (GError) error = NULL;
  g_autofree char *description = g_strdup_printf (
      "appsrc name=source format=time num-buffers=%d "
      "caps=video/x-raw,format=RGBx,width=%d,height=%d,framerate=30/1 ! "
      "nisscale method=reconstruct scale=2 ! videoconvert ! %s",
      N_FRAMES, WIDTH, HEIGHT, argc > 1 ? argv[1] : "autovideosink");
  g_autoptr (GstElement) pipeline = gst_parse_launch_full (
      description, NULL, GST_PARSE_FLAG_FATAL_ERRORS, &error);

  if (pipeline)
    run (pipeline, &error);
  if (error)
    g_printerr ("nis-guides: %s\n", error->message);
  return error ? EXIT_FAILURE : EXIT_SUCCESS;
}
