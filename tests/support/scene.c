/* SPDX-License-Identifier: MIT */

#include "support/scene.h"

#include <math.h>

#define META "GstNisGuidesMeta"
#define PAN 0.3
#define REFLECTION_PAN (-0.9)
#define BOX_SPEED 1.3
#define HORIZON 6
#define SUBSAMPLES 3
#define WALL_DEPTH 10
/* In pixels. */
#define FOCAL_LENGTH 640

/* The radiance is without noise and without the spark. */
typedef struct {
  float of[NIS_N_GUIDES][NIS_MAX_CHANNELS];
} Point;

static void
set (float *values, double a, double b, double c)
{
  values[0] = (float) a;
  values[1] = (float) b;
  values[2] = (float) c;
}

static int
chequer (double u, double v, double side)
{
  return ((int) floor ((u + 0.2 * v) / side) +
             (int) floor ((v - 0.1 * u) / side)) &
      1;
}

/* Returns the light on it. */
static double
hit_wall (Point *point, double x, double y, double time, double pace)
{
  const double u = x + PAN * time;
  const int facet = (int) floor ((u + 0.3 * y) / 9) & 1;

  point->of[NIS_GUIDE_DEPTH][0] = WALL_DEPTH;
  point->of[NIS_GUIDE_HIT_DISTANCE][0] = WALL_DEPTH;
  point->of[NIS_GUIDE_ROUGHNESS][0] = 1;
  set (point->of[NIS_GUIDE_MOTION], PAN * pace, 0, 0);
  set (point->of[NIS_GUIDE_SPECULAR_MOTION], REFLECTION_PAN * pace, 0, 0);
  if (y < 30) {
    set (point->of[NIS_GUIDE_NORMALS], facet ? 0.6 : -0.6, 0, 0.8);
    set (point->of[NIS_GUIDE_DIFFUSE_ALBEDO], chequer (u, y, 5) ? 0.7 : 0.2,
        0.5, 0.3);
    return facet ? 0.9 : 0.45;
  }

  const gboolean is_mirror = u < 36;
  const int tile = chequer (is_mirror ? x + REFLECTION_PAN * time : u, y, 3.3);

  point->of[NIS_GUIDE_ROUGHNESS][0] = is_mirror ? 0 : 0.8f;
  set (point->of[NIS_GUIDE_NORMALS], 0, 0.6, 0.8);
  set (point->of[NIS_GUIDE_SPECULAR_ALBEDO], 0.6, tile ? 0.8 : 0.2,
      tile ? 0.7 : 0.1);
  return 0.8;
}

static Point
trace (const Scene *scene, double x, double y, int frame)
{
  const double pace = scene->is_still ? 0 : 1, time = pace * frame;
  const double box = x - 4 - BOX_SPEED * time;
  const double spark =
      scene->has_spark ? MAX (1 - hypot (x - 60 + 2 * time, y - 22) / 3, 0) : 0;
  Point point = { 0 };
  double light = 0;

  if (y < HORIZON + x / 20) {
    point.of[NIS_GUIDE_DEPTH][0] = INFINITY;
    set (point.of[NIS_GUIDE_RADIANCE], 0.2, 0.3, 0.5 + y / 30);
  } else if (box > 0 && box < 9 && y > 12 && y < 20) {
    point.of[NIS_GUIDE_DEPTH][0] = 4;
    point.of[NIS_GUIDE_ROUGHNESS][0] = 1;
    set (point.of[NIS_GUIDE_MOTION], -BOX_SPEED * pace, 0, 0);
    set (point.of[NIS_GUIDE_NORMALS], 0, 0, 1);
    set (point.of[NIS_GUIDE_DIFFUSE_ALBEDO], 0.1, 0.2, 0.8);
    light = 1;
  } else {
    light = hit_wall (&point, x, y, time, pace);
  }
  for (int c = 0; c < 3; c++) {
    point.of[NIS_GUIDE_RADIANCE][c] += (float) light *
        (point.of[NIS_GUIDE_DIFFUSE_ALBEDO][c] +
            point.of[NIS_GUIDE_SPECULAR_ALBEDO][c]);
    point.of[NIS_GUIDE_OVERLAY][c] = (float) (0.9 * spark);
  }
  point.of[NIS_GUIDE_OVERLAY][NIS_ALPHA] = (float) spark;
  point.of[NIS_GUIDE_REACTIVE][0] = scene->has_spark &&
      (scene->omitted & GUIDE (OVERLAY)) &&
      hypot (x - 61 + 2 * time, y - 22) < 4;
  return point;
}

static float
lay_spark_over (const Point *point, int channel)
{
  const float *overlay = point->of[NIS_GUIDE_OVERLAY];

  return overlay[channel] +
      (1 - overlay[NIS_ALPHA]) * point->of[NIS_GUIDE_RADIANCE][channel];
}

static double
code_of (double light)
{
  return 255 *
      gst_video_transfer_function_encode (
          GST_VIDEO_TRANSFER_SRGB, MIN (light, 1));
}

/* Rounds down, and has no use for tiny numbers. */
static guint16
to_half (float value)
{
  int exponent;
  const float fraction = frexpf (fabsf (value), &exponent);

  if (isinf (value))
    return 0x7c00;
  return value == 0 || exponent < -13 ? 0
                                      : (value < 0) << 15 |
          (exponent + 14) << 10 | ((int) (fraction * 2048) & 1023);
}

static void
add_guide (
    GstStructure *fields, const Scene *scene, const Point *points, int guide)
{
  const char *name = nis_guide_kinds[guide].name;
  const int channels =
      MIN (nis_guide_kinds[guide].channels + scene->extra_channels, 4);
  const gsize size = scene->is_half ? 2 : 4;
  const gsize stride = SCENE_WIDTH * size * channels + scene->row_padding;
  g_autofree char *format_field = g_strconcat (name, "-format", NULL);
  g_autofree char *stride_field = g_strconcat (name, "-stride", NULL);
  g_autofree char *format =
      g_strdup_printf ("%.*s%zuF", channels, "RGBA", 8 * size);
  g_autofree guint8 *bytes = g_malloc (stride * SCENE_HEIGHT);
  g_autoptr (GstBuffer) buffer = gst_buffer_new ();

  memset (bytes, 0xff, stride * SCENE_HEIGHT);
  for (gsize y = 0; y < SCENE_HEIGHT; y++) {
    guint8 *row =
        bytes + stride * (scene->is_bottom_up ? SCENE_HEIGHT - 1 - y : y);

    for (int i = 0; i < SCENE_WIDTH * channels; i++) {
      const float value =
          points[y * SCENE_WIDTH + i / channels].of[guide][i % channels];
      const guint16 half = to_half (value);

      if (i % channels < nis_guide_kinds[guide].channels)
        memcpy (row + size * i, scene->is_half ? (const void *) &half : &value,
            size);
    }
  }
  gst_buffer_append_memory (buffer,
      scene->allocate
          ? scene->allocate (stride * SCENE_HEIGHT)
          : gst_allocator_alloc (NULL, stride * SCENE_HEIGHT, NULL));
  gst_buffer_fill (buffer, 0, bytes, stride * SCENE_HEIGHT);
  gst_structure_set (fields, name, GST_TYPE_BUFFER, buffer, format_field,
      G_TYPE_STRING, format, NULL);
  if (scene->row_padding || scene->is_bottom_up)
    gst_structure_set (fields, stride_field, G_TYPE_INT,
        scene->is_bottom_up ? -(int) stride : (int) stride, NULL);
}

void
scene_set_matrix (
    GstStructure *fields, const char *name, const float matrix[16])
{
  g_autoptr (GstBuffer) buffer =
      gst_buffer_new_memdup (matrix, 16 * sizeof *matrix);

  gst_structure_set (fields, name, GST_TYPE_BUFFER, buffer, NULL);
}

void
scene_set_lens (GstStructure *fields, int depth_kind)
{
  const gboolean is_reversed = depth_kind == NIS_DEPTH_REVERSED;

  scene_set_matrix (fields, "view-to-clip",
      (const float[16]){ [0] = 2.0f * FOCAL_LENGTH / SCENE_WIDTH,
          [5] = 2.0f * FOCAL_LENGTH / SCENE_HEIGHT,
          [10] = is_reversed ? 0 : 1,
          [11] = 1,
          [14] = is_reversed ? SCENE_NEAR : -SCENE_NEAR });
}

/* It slides and shears, so that the wall pans one way, and what lies twice as
 * deep the other. */
static void
add_camera (GstStructure *fields, int time)
{
  const double speed = 2 * (PAN - REFLECTION_PAN) * WALL_DEPTH / FOCAL_LENGTH;
  const double shear = (double) PAN / FOCAL_LENGTH - speed / WALL_DEPTH;

  scene_set_matrix (fields, "world-to-view",
      (const float[16]){ [0] = 1,
          [5] = 1,
          [8] = (float) (-shear * time),
          [10] = 1,
          [12] = (float) (-speed * time),
          [15] = 1 });
  scene_set_lens (fields, NIS_DEPTH_STANDARD);
}

GstVideoInfo
scene_get_info (void)
{
  return video_info ("RGBx", SCENE_WIDTH, SCENE_HEIGHT, "colorimetry=sRGB");
}

GstStructure *
scene_get_fields (GstBuffer *buffer)
{
  return gst_custom_meta_get_structure (
      gst_buffer_get_custom_meta (buffer, META));
}

GstBuffer *
scene_render (const Scene *scene, int frame)
{
  /* By the plastic number, whose steps spread evenly. */
  const double jitter_x = fmod (0.5 + 0.7548777 * frame, 1) - 0.5,
               jitter_y = fmod (0.5 + 0.5698403 * frame, 1) - 0.5;
  g_autofree Point *points = g_new0 (Point, SCENE_WIDTH * (gsize) SCENE_HEIGHT);
  g_autoptr (GRand) random = g_rand_new_with_seed (frame);
  g_autoptr (Picture) picture = picture_new (scene_get_info ());

  EACH_SAMPLE (picture->planes, x, y) {
    Point *point = &points[y * SCENE_WIDTH + x];
    float *radiance = point->of[NIS_GUIDE_RADIANCE];

    *point = trace (scene, x + 0.5 + jitter_x, y + 0.5 + jitter_y, frame);

    const float noise = scene->is_clean || isinf (point->of[NIS_GUIDE_DEPTH][0])
        ? 1
        : (float) g_rand_double_range (random, 0, 2);

    for (int c = 0; c < 3; c++) {
      radiance[c] *= noise;
      SAMPLE (&picture->planes[c], x, y) =
          round (code_of (lay_spark_over (point, c)));
      if (scene->omitted & GUIDE (OVERLAY))
        radiance[c] = lay_spark_over (point, c);
    }
  }

  GstBuffer *buffer = picture_to_buffer (picture, (Layout){ 0 });
  GstStructure *fields =
      gst_custom_meta_get_structure (gst_buffer_add_custom_meta (buffer, META));

  gst_structure_set (fields, "jitter-x", G_TYPE_DOUBLE, jitter_x, "jitter-y",
      G_TYPE_DOUBLE, jitter_y, NULL);
  add_camera (fields, scene->is_still ? 0 : frame);
  for (int i = 0; i < NIS_N_GUIDES; i++) {
    if (!(scene->omitted & 1u << i))
      add_guide (fields, scene, points, i);
  }
  return buffer;
}

void
scene_spoil (GstBuffer *buffer, int guide, NisRect area, float value)
{
  const NisGuideKind *kind = &nis_guide_kinds[guide];

  if (!gst_structure_has_field (scene_get_fields (buffer), kind->name))
    return;

  GstBuffer *values = gst_value_get_buffer (
      gst_structure_get_value (scene_get_fields (buffer), kind->name));

  for (int y = area.y; y < area.y + area.height; y++) {
    for (int i = area.x * kind->channels;
         i < (area.x + area.width) * kind->channels; i++)
      gst_buffer_fill (values,
          sizeof value * (y * SCENE_WIDTH * kind->channels + i), &value,
          sizeof value);
  }
}

Picture *
scene_run (Rig *rig, const Scene *scene, int n_frames, SceneEdit edit)
{
  const GstVideoInfo info = scene_get_info ();
  Picture *out = NULL;

  rig_set_input (rig, &info);
  for (int i = 0; i < n_frames; i++) {
    GstBuffer *buffer = scene_render (scene, i);

    if (edit)
      edit (buffer, i);
    g_clear_pointer (&out, picture_free);
    out = rig_scale_buffer (rig, buffer);
  }
  return out;
}

double
scene_error (const Picture *out, const Scene *scene, int frame, NisRect area)
{
  const double step_x = (double) SCENE_WIDTH / out->info.width,
               step_y = (double) SCENE_HEIGHT / out->info.height;
  double sum = 0, count = 0;

  EACH_SAMPLE (out->planes, x, y) {
    double light[3] = { 0 };

    if (x * step_x < area.x || x * step_x >= area.x + area.width ||
        y * step_y < area.y || y * step_y >= area.y + area.height)
      continue;
    for (int i = 0; i < SUBSAMPLES * SUBSAMPLES; i++) {
      const int row = i / SUBSAMPLES;
      const Point point =
          trace (scene, (x + (i % SUBSAMPLES + 0.5) / SUBSAMPLES) * step_x,
              (y + (row + 0.5) / SUBSAMPLES) * step_y, frame);

      for (int c = 0; c < 3; c++)
        light[c] +=
            (double) lay_spark_over (&point, c) / (SUBSAMPLES * SUBSAMPLES);
    }
    for (int c = 0; c < 3; c++, count++)
      sum += pow (SAMPLE (&out->planes[c], x, y) - code_of (light[c]), 2);
  }
  return sqrt (sum / count);
}
