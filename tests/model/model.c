/* SPDX-License-Identifier: MIT */

/* Whole pictures: luma, colour, siting, shrinking and fields. */

#include "model/model.h"

#include <math.h>

typedef struct {
  const Picture *in;
  Picture *out;
  Mode mode;
  double sharpness;
  const NisNetwork *network;
  /* Rows field, field + n_fields and so on are a picture of their own. */
  int field, n_fields;
} Job;

/* A component, and where its outputs lie in it. */
typedef struct {
  Plane plane;
  Axis x, y;
} Source;

static Mode
mode_of (const GstVideoInfo *info)
{
  switch (info->colorimetry.transfer) {
    case GST_VIDEO_TRANSFER_SMPTE2084:
      return MODE_PQ;
    case GST_VIDEO_TRANSFER_GAMMA10:
      return MODE_LINEAR;
    default:
      return MODE_NONE;
  }
}

/* Distances are in luma samples from the picture's edge. */
static Axis
make_axis (int in_length, int out_length, int subsample, gboolean in_cosited,
    gboolean out_cosited)
{
  const double ratio = (double) in_length / out_length;
  const double in_first = in_cosited ? 0.5 : subsample / 2.0;
  const double out_first = out_cosited ? 0.5 : subsample / 2.0;

  return (Axis){ (out_length + subsample - 1) / subsample,
    (out_first * ratio - in_first) / subsample, ratio };
}

static void
replace (Plane *plane, Plane other, int max_code)
{
  EACH_SAMPLE (&other, x, y)
    SAMPLE (&other, x, y) =
        fmin (fmax (round (SAMPLE (&other, x, y)), 0), max_code);
  plane_clear (plane);
  *plane = other;
}

/* @alpha has no samples if there is none. */
static void
reduce (const Job *job, int component, Source *source, Plane *alpha,
    gboolean vertical)
{
  Axis *axis = vertical ? &source->y : &source->x;

  if (axis->step <= 1)
    return;

  replace (&source->plane,
      alpha->samples
          ? plane_reduce_with_alpha (&source->plane, alpha, *axis, vertical)
          : plane_reduce (&source->plane, *axis, vertical),
      picture_max_code (job->in, component));
  if (alpha->samples)
    replace (alpha, plane_reduce (alpha, *axis, vertical),
        picture_max_code (job->in, 3));
  *axis = (Axis){ axis->count, 0, 1 };
}

static Plane
take_field (const Job *job, int component)
{
  const Plane *whole = &job->in->planes[component];
  Plane plane = plane_new (whole->width,
      MAX (
          (whole->height - job->field + job->n_fields - 1) / job->n_fields, 1));

  EACH_SAMPLE (&plane, x, y)
    SAMPLE (&plane, x, y) =
        plane_get (whole, x, y * job->n_fields + job->field);
  return plane;
}

/* The alpha at each sample of @plane, which is of @component. */
static Plane
take_alpha (const Job *job, int component, const Plane *plane)
{
  const int across = 1 << job->in->info.finfo->w_sub[component],
            down = 1 << job->in->info.finfo->h_sub[component];
  Plane alpha = { 0 };

  if (job->in->n_planes == 4 && component < 3) {
    g_auto (Plane) whole = take_field (job, 3);

    replace (&alpha,
        plane_bilinear (&whole,
            (Axis){ plane->width, (across - 1) / 2.0, across },
            (Axis){ plane->height,
                (down - 1) * (job->field + 0.5) / job->n_fields, down }),
        picture_max_code (job->in, 3));
  }
  return alpha;
}

static Source
take_source (const Job *job, int component)
{
  const GstVideoInfo *in = &job->in->info, *out = &job->out->info;
  const int field = job->field, n_fields = job->n_fields;
  const Axis rows =
      make_axis (in->height, out->height, 1 << in->finfo->h_sub[component],
          in->chroma_site & GST_VIDEO_CHROMA_SITE_V_COSITED,
          out->chroma_site & GST_VIDEO_CHROMA_SITE_V_COSITED);
  Source source = {
    .plane = take_field (job, component),
    .x = make_axis (in->width, out->width, 1 << in->finfo->w_sub[component],
        in->chroma_site & GST_VIDEO_CHROMA_SITE_H_COSITED,
        out->chroma_site & GST_VIDEO_CHROMA_SITE_H_COSITED),
    .y = { (rows.count - field + n_fields - 1) / n_fields,
        (rows.start + field * rows.step - field) / n_fields, rows.step },
  };
  g_auto (Plane) alpha = take_alpha (job, component, &source.plane);

  reduce (job, component, &source, &alpha, TRUE);
  reduce (job, component, &source, &alpha, FALSE);
  if (alpha.samples)
    replace (&source.plane, plane_bleed_alpha (&source.plane, &alpha),
        picture_max_code (job->in, component));
  return source;
}

static double *
output_at (const Job *job, int component, int x, int y)
{
  return &SAMPLE (
      &job->out->planes[component], x, y * job->n_fields + job->field);
}

/* A network sees codes, as if they had 12 bits. */
static Plane
double_luma (const Job *job, const Plane *luma)
{
  const GstVideoInfo *info = &job->in->info;
  int offsets[GST_VIDEO_MAX_COMPONENTS], scales[GST_VIDEO_MAX_COMPONENTS];

  gst_video_color_range_offsets (
      info->colorimetry.range, info->finfo, offsets, scales);

  const double unit = 4096.0 / (picture_max_code (job->in, 0) + 1);
  const double black = job->mode == MODE_LINEAR ? 0 : offsets[0];
  g_auto (Plane) samples = plane_new (luma->width, luma->height);

  EACH_SAMPLE (luma, x, y)
    SAMPLE (&samples, x, y) = unit * (black + scales[0] * SAMPLE (luma, x, y));

  Plane out = plane_double (&samples, NULL, job->network, job->sharpness, unit);

  EACH_SAMPLE (&out, x, y)
    SAMPLE (&out, x, y) = (SAMPLE (&out, x, y) / unit - black) / scales[0];
  return out;
}

static Plane
filter_luma (const Job *job, const Plane *luma, Axis x, Axis y)
{
  if (job->network)
    return double_luma (job, luma);
  if (x.step == 1 && y.step == 1)
    return plane_sharpen (luma, job->mode, job->sharpness);
  return plane_scale (luma, x, y, job->mode, job->sharpness);
}

static void
run_luma (const Job *job)
{
  const GstVideoInfo *info = &job->in->info;
  const gboolean linear = job->mode == MODE_LINEAR;
  Source source = take_source (job, 0);
  int offsets[GST_VIDEO_MAX_COMPONENTS], scales[GST_VIDEO_MAX_COMPONENTS];

  gst_video_color_range_offsets (
      info->colorimetry.range, info->finfo, offsets, scales);

  g_auto (Plane) plain = plane_bilinear (&source.plane, source.x, source.y);

  EACH_SAMPLE (&source.plane, x, y) {
    const double luma = (SAMPLE (&source.plane, x, y) - offsets[0]) / scales[0];

    SAMPLE (&source.plane, x, y) = linear ? sqrt (fmax (luma, 0)) : luma;
  }

  g_auto (Plane) result = filter_luma (job, &source.plane, source.x, source.y);

  EACH_SAMPLE (&result, x, y) {
    const double luma = SAMPLE (&result, x, y);

    /* Light below black has no root, and is carried over as it is. */
    *output_at (job, 0, x, y) = linear
        ? fmin (SAMPLE (&plain, x, y), offsets[0]) +
            scales[0] * pow (fmax (luma, 0), 2)
        : offsets[0] + scales[0] * luma;
  }
  plane_clear (&source.plane);
}

/* The fast network's chroma is cubic where a plane holds nothing but its bytes.
 */
static gboolean
has_cubic_chroma (const Job *job)
{
  const GstVideoInfo *info = &job->in->info;

  return job->network && job->network->corrects_cubic &&
      GST_VIDEO_INFO_COMP_DEPTH (info, 1) == 8 &&
      GST_VIDEO_INFO_N_PLANES (info) > 1 && job->in->n_planes < 4;
}

static gboolean
has_chroma_from_luma (const Job *job)
{
  return job->network && !job->network->corrects_cubic &&
      job->in->info.finfo->w_sub[1] > 0 && job->in->n_planes < 4;
}

/* The input's luma at the chroma samples of @picture. */
static Plane
resample_luma (const Job *job, const Picture *picture)
{
  const GstVideoInfo *in = &job->in->info, *info = &picture->info;
  const int most = picture_max_code (job->in, 0);
  const gboolean is_cubic = picture == job->out && most == UINT8_MAX &&
      GST_VIDEO_INFO_COMP_PSTRIDE (in, 0) == 1;
  Plane luma = take_field (job, 0);
  Axis axes[2];

  for (int i = 1; i >= 0; i--) {
    const double ratio = (double) in->width / info->width;
    const int step = 1 << (i ? info->finfo->h_sub : info->finfo->w_sub)[1];
    const gboolean is_cosited = info->chroma_site &
        (i ? GST_VIDEO_CHROMA_SITE_V_COSITED : GST_VIDEO_CHROMA_SITE_H_COSITED);

    axes[i] = (Axis){ i ? picture->planes[1].height : picture->planes[1].width,
      (is_cosited ? 0.5 : step / 2.0) * ratio - 0.5, step * ratio };
    if (axes[i].step > 1 && !is_cubic) {
      replace (&luma, plane_reduce_by_cubic (&luma, axes[i], i), most);
      axes[i] = (Axis){ axes[i].count, 0, 1 };
    }
  }
  replace (&luma,
      (is_cubic ? plane_cubic : plane_interpolate) (&luma, axes[0], axes[1]),
      most);
  return luma;
}

static void
follow_luma (const Job *job, int component, const Source *source,
    const Plane *small, const Plane *large)
{
  const ChromaJob chroma = { &source->plane, small, large,
    (picture_max_code (job->in, 0) + 1) / 256.0,
    GST_VIDEO_INFO_IS_RGB (&job->in->info) };
  g_auto (Plane) result = plane_follow_luma (&chroma, source->x, source->y);

  EACH_SAMPLE (&result, x, y)
    *output_at (job, component, x, y) = SAMPLE (&result, x, y);
}

static void
run_chroma_from_luma (const Job *job, int component)
{
  Source source = take_source (job, component);
  g_auto (Plane) small = resample_luma (job, job->in);
  g_auto (Plane) large = resample_luma (job, job->out);

  follow_luma (job, component, &source, &small, &large);
  plane_clear (&source.plane);
}

static void
run_plain (const Job *job, int component)
{
  Source source = take_source (job, component);
  g_auto (Plane) result = (component == 3 ? plane_bilinear
          : has_cubic_chroma (job)
          ? plane_cubic
          : plane_interpolate) (&source.plane, source.x, source.y);

  EACH_SAMPLE (&result, x, y)
    *output_at (job, component, x, y) = SAMPLE (&result, x, y);
  plane_clear (&source.plane);
}

static double
weigh (const Job *job, double red, double green, double blue)
{
  const double sum = job->mode == MODE_PQ
      ? 0.262 * red + 0.678 * green + 0.0593 * blue
      : 0.2126 * red + 0.7152 * green + 0.0722 * blue;

  return sum / picture_max_code (job->in, 0);
}

static void
run_rgb (const Job *job)
{
  const gboolean linear = job->mode == MODE_LINEAR;
  Source sources[4] = { 0 };
  Plane colour[4] = { 0 };

  for (int i = 0; i < MAX (job->in->n_planes, 3); i++) {
    sources[i] = take_source (job, i);
    colour[i] = plane_bilinear (&sources[i].plane, sources[i].x, sources[i].y);
  }

  g_auto (Plane) luma =
      plane_new (sources[0].plane.width, sources[0].plane.height);

  EACH_SAMPLE (&luma, x, y) {
    const double sum = weigh (job, SAMPLE (&sources[0].plane, x, y),
        SAMPLE (&sources[1].plane, x, y), SAMPLE (&sources[2].plane, x, y));

    SAMPLE (&luma, x, y) = linear ? sqrt (sum) : sum;
  }

  g_auto (Plane) result = filter_luma (job, &luma, sources[0].x, sources[0].y);

  EACH_SAMPLE (&result, x, y) {
    const double wanted = SAMPLE (&result, x, y);
    const double actual = weigh (job, SAMPLE (&colour[0], x, y),
        SAMPLE (&colour[1], x, y), SAMPLE (&colour[2], x, y));

    for (int i = 0; i < job->in->n_planes; i++) {
      double code = SAMPLE (&colour[i], x, y);

      if (i < 3 && linear)
        code *= (pow (fmax (wanted, 0), 2) + 8e-6) / (actual + 8e-6);
      else if (i < 3)
        code += (wanted - actual) * picture_max_code (job->in, i);
      *output_at (job, i, x, y) = code;
    }
  }
  for (int i = 0; i < 4; i++) {
    plane_clear (&sources[i].plane);
    plane_clear (&colour[i]);
  }
}

/* The network works on whole codes of luma. */
static void
run_rgb_from_luma (const Job *job)
{
  const int most = picture_max_code (job->in, 0);
  Source sources[3];

  for (int i = 0; i < 3; i++)
    sources[i] = take_source (job, i);

  g_auto (Plane) small = plane_new (job->in->info.width, job->in->info.height);
  g_auto (Plane) large = { 0 };

  EACH_SAMPLE (&small, x, y)
    SAMPLE (&small, x, y) = round (most *
        weigh (job, SAMPLE (&sources[0].plane, x, y),
            SAMPLE (&sources[1].plane, x, y),
            SAMPLE (&sources[2].plane, x, y)));
  EACH_SAMPLE (&small, x, y)
    SAMPLE (&small, x, y) /= most;

  Plane doubled = double_luma (job, &small);

  EACH_SAMPLE (&small, x, y)
    SAMPLE (&small, x, y) *= most;
  EACH_SAMPLE (&doubled, x, y)
    SAMPLE (&doubled, x, y) *= most;
  replace (&large, doubled, most);
  for (int i = 0; i < 3; i++) {
    follow_luma (job, i, &sources[i], &small, &large);
    plane_clear (&sources[i].plane);
  }
  if (job->in->n_planes == 4)
    run_plain (job, 3);
}

static Picture *
run (const Picture *in, GstVideoInfo out, const NisNetwork *network,
    double sharpness)
{
  Job job = {
    .in = in,
    .out = picture_new (out),
    .mode = mode_of (&in->info),
    .sharpness = sharpness,
    .network = network,
    .n_fields = GST_VIDEO_INFO_IS_INTERLACED (&in->info) ? 2 : 1,
  };

  for (; job.field < job.n_fields; job.field++) {
    if (GST_VIDEO_INFO_IS_RGB (&in->info)) {
      (network && job.mode != MODE_LINEAR ? run_rgb_from_luma : run_rgb) (&job);
      continue;
    }
    run_luma (&job);
    for (int i = 1; i < in->n_planes; i++)
      (has_chroma_from_luma (&job) ? run_chroma_from_luma : run_plain) (
          &job, i);
  }
  return job.out;
}

Picture *
model_run_unrounded (const Picture *in, GstVideoInfo out, double sharpness)
{
  return run (in, out, NULL, sharpness);
}

Picture *
model_double_unrounded (const Picture *in, GstVideoInfo out,
    const NisNetwork *network, double sharpness)
{
  return run (in, out, network, sharpness);
}

Picture *
model_run (const Picture *in, GstVideoInfo out, double sharpness)
{
  Picture *picture = model_run_unrounded (in, out, sharpness);

  picture_round (picture);
  return picture;
}
