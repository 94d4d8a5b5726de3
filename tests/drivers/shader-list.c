/* SPDX-License-Identifier: MIT */

#include "shader-list.h"

#include <string.h>

#include "core/planning.h"
#include "vulkan/denoise/state.h"
#include "vulkan/device/image.h"
#include "vulkan/families.h"
#include "vulkan/reconstruct/state.h"

static const struct {
  const char *name, *from, *to;
  int width, height;
  NisFilter filter;
  bool half;
  NisMethod method;
} common[] = {
  { "scaler, RGBx 2x", "RGBx", "RGBx", 3840, 2160, NIS_FILTER_SCALE },
  { "scaler, RGBA 2x", "RGBA", "RGBA", 3840, 2160, NIS_FILTER_SCALE },
  { "scaler, RGBx 1.5x", "RGBx", "RGBx", 2880, 1620, NIS_FILTER_SCALE },
  { "scaler, RGBx 1.05x", "RGBx", "RGBx", 2016, 1134, NIS_FILTER_SCALE },
  { "scaler, RGBx 2x, fp16", "RGBx", "RGBx", 3840, 2160, NIS_FILTER_SCALE,
      true },
  { "scaler, luma 2x", "NV12", "NV12", 3840, 2160, NIS_FILTER_SCALE },
  { "sharpener, RGBx", "RGBx", "RGBx", 1920, 1080, NIS_FILTER_SHARPEN },
  { "sharpener, RGBA", "RGBA", "RGBA", 1920, 1080, NIS_FILTER_SHARPEN },
  { "sharpener, RGBx, fp16", "RGBx", "RGBx", 1920, 1080, NIS_FILTER_SHARPEN,
      true },
  { "sharpener, luma", "NV12", "NV12", 1920, 1080, NIS_FILTER_SHARPEN },
  { "chroma 2x", "NV12", "NV12", 3840, 2160, NIS_FILTER_INTERPOLATE },
  { "shrink, RGBA", "RGBA", "RGBA", 1280, 720, NIS_FILTER_REDUCE_DOWN },
  { "YUV to RGBA", "NV12", "RGBA", 1920, 1080, NIS_FILTER_MIX },
  { "edge view", "RGBA", "RGBA", 1920, 1080, NIS_FILTER_EDGES },
  { "neural-fast, luma", "NV12", "NV12", 3840, 2160, NIS_FILTER_DOUBLE,
      .method = NIS_METHOD_NEURAL_FAST },
  { "neural-fast, RGBA", "RGBA", "RGBA", 3840, 2160, NIS_FILTER_DOUBLE,
      .method = NIS_METHOD_NEURAL_FAST },
  { "neural-fast, cubic 1.05x", "NV12", "NV12", 2016, 1134, NIS_FILTER_CUBIC,
      .method = NIS_METHOD_NEURAL_FAST },
  { "neural, luma", "NV12", "NV12", 3840, 2160, NIS_FILTER_DOUBLE,
      .method = NIS_METHOD_NEURAL },
  { "neural, RGBA", "RGBA", "RGBA", 3840, 2160, NIS_FILTER_DOUBLE,
      .method = NIS_METHOD_NEURAL },
  { "neural-large, luma", "NV12", "NV12", 3840, 2160, NIS_FILTER_DOUBLE,
      .method = NIS_METHOD_NEURAL_LARGE },
  { "neural-large, RGBA", "RGBA", "RGBA", 3840, 2160, NIS_FILTER_DOUBLE,
      .method = NIS_METHOD_NEURAL_LARGE },
  { "denoise, spatial", "NV12", "NV12", 1920, 1080, NIS_FILTER_DENOISE },
  { "denoise, spatial RGBA", "RGBA", "RGBA", 1920, 1080, NIS_FILTER_DENOISE },
  { "reconstruct, resolve", "RGBx", "RGBx", 3840, 2160, NIS_FILTER_RECONSTRUCT,
      .method = NIS_METHOD_RECONSTRUCT },
};

static NisJob
job_of (const NisFormat *from, const NisFormat *to, int width, int height)
{
  return (NisJob){
    .in = { from, 1920, 1080, { 0, 0, 1920, 1080 },
        .weights = { 0.2126, 0.0722 } },
    .out = { to, width, height, { 0, 0, width, height },
        .weights = { 0.2126, 0.0722 } },
  };
}

static gboolean
can_run (const NisVkDevice *device, const NisPlan *plan, bool half)
{
  for (int i = 0; i < plan->n_planes; i++) {
    const NisShape pixel = { plan->planes[i].texel,
      nis_texel_bytes (plan->planes[i].texel), 1 };

    if (plan->planes[i].rows > 0 &&
        !nis_vk_image_check (device, pixel,
            i < NIS_FIRST_OUTPUT ? VK_IMAGE_USAGE_SAMPLED_BIT
                                 : VK_IMAGE_USAGE_STORAGE_BIT,
            NULL))
      return FALSE;
  }
  return !half ||
      (device->has[NIS_VK_FLOAT16] &&
          nis_vk_shader_allows_half (&plan->levels));
}

static void
add_common (GArray *list, const NisVkDevice *device, size_t row)
{
  NisJob job = job_of (nis_format_find (common[row].from),
      nis_format_find (common[row].to), common[row].width, common[row].height);
  g_autofree NisPlan *plan = g_new (NisPlan, 1);
  const NisPass *pass = plan->passes;
  NamedShader entry;

  job.method = common[row].method;
  if (common[row].filter == NIS_FILTER_EDGES)
    job.debug_view = NIS_DEBUG_VIEW_EDGES;
  if (common[row].filter == NIS_FILTER_DENOISE)
    job.denoising = NIS_DENOISING_FIRST;
  nis_plan_init (plan, &job);
  if (!can_run (device, plan, common[row].half))
    return;
  while (pass->filter != common[row].filter)
    pass++;
  g_strlcpy (entry.name, common[row].name, sizeof entry.name);
  entry.shader = nis_vk_family_choose_shader (
      pass, &plan->levels, common[row].half, device);
  g_array_append_val (list, entry);
}

/* Without what changes only a constant: the size of its tile, and of each
 * packing all but whether it is there, has many channels, and is loose. */
static NisVkShader
kind_of (NisVkShader shader)
{
  uint32_t *specs = shader.specs;
  const uint32_t output = specs[NIS_SPEC_OUTPUT_PACKING];

  shader.output = 0;
  specs[NIS_SPEC_TILE_WIDTH] = specs[NIS_SPEC_TILE_HEIGHT] = 0;
  for (int i = NIS_SPEC_INPUT_PACKING; i < NIS_SPEC_ALPHA_PACKING; i++)
    specs[i] = 0;
  specs[NIS_SPEC_ALPHA_PACKING] = specs[NIS_SPEC_ALPHA_PACKING] != 0;
  specs[NIS_SPEC_OUTPUT_PACKING] = (output & 4 << NIS_PACKING_CHANNELS) |
      ((output & 7 << NIS_PACKING_LOOSE) != 0);
  return shader;
}

static gboolean
is_listed (const GArray *list, NisVkShader shader, Breadth breadth)
{
  if (breadth != SHADERS_ALL)
    shader = kind_of (shader);
  for (guint i = 0; i < list->len; i++) {
    NisVkShader known = g_array_index (list, NamedShader, i).shader;

    if (breadth != SHADERS_ALL)
      known = kind_of (known);
    if (memcmp (&known, &shader, sizeof shader) == 0)
      return TRUE;
  }
  return FALSE;
}

static void
add_job (
    GArray *list, const NisVkDevice *device, const NisJob *job, Breadth breadth)
{
  g_autofree NisPlan *plan = g_new (NisPlan, 1);
  NamedShader entry;

  nis_plan_init (plan, job);
  for (int half = 0; half < 2 && can_run (device, plan, half); half++) {
    for (int i = 0; i < plan->n_passes; i++) {
      entry.shader = nis_vk_family_choose_shader (
          &plan->passes[i], &plan->levels, half, device);
      g_snprintf (entry.name, sizeof entry.name, "*%s to %s %dx%d, pass %d%s%s",
          job->in.format->name, job->out.format->name, job->out.width,
          job->out.height, i, job->hdr_mode ? ", linear" : "",
          half ? ", fp16" : "");
      if (!is_listed (list, entry.shader, breadth))
        g_array_append_val (list, entry);
    }
  }
}

static void
add_denoise_steps (GArray *list, const NisVkDevice *device,
    const NisFormat *format, Breadth breadth)
{
  static const char *const names[NIS_VK_N_DENOISE_STEPS] = { "motion search",
    "block statistics", "temporal" };
  const NisJob job = job_of (format, format, 1920, 1080);
  const NisHistory history =
      nis_history_make (&job.in, NIS_SCAN_PROGRESSIVE, (NisField){ 0 });
  const gboolean is_common = breadth == SHADERS_COMMON;
  NamedShader entry;

  for (int i = 0;
       i < NIS_VK_N_DENOISE_STEPS * (is_common ? 1 : history.n_channels); i++) {
    entry.shader = nis_vk_denoise_choose_shader (i % NIS_VK_N_DENOISE_STEPS,
        &history.channels[i / NIS_VK_N_DENOISE_STEPS], device);
    g_snprintf (entry.name, sizeof entry.name, "%sdenoise, %s %s",
        is_common ? "" : "*", names[i % NIS_VK_N_DENOISE_STEPS], format->name);
    if (!is_listed (list, entry.shader, breadth))
      g_array_append_val (list, entry);
  }
}

static void
add_reconstruct_steps (GArray *list, const NisVkDevice *device)
{
  static const char *const names[NIS_VK_N_RECONSTRUCT_STEPS] = { "G-buffer",
    "reproject", "temporal", "a-trous", [NIS_VK_REMODULATE] = "remodulate",
    "TAA" };
  const NisView in = { nis_format_find ("RGBx")->groups[0] };
  NamedShader entry;

  for (int step = 0; step < NIS_VK_N_RECONSTRUCT_STEPS; step++) {
    if (!names[step])
      continue;
    entry.shader = nis_vk_reconstruct_choose_shader (step, &in, device);
    g_snprintf (entry.name, sizeof entry.name, "reconstruct, %s", names[step]);
    g_array_append_val (list, entry);
  }
}

static void
add_format (GArray *list, const NisVkDevice *device, const NisFormat *format,
    Breadth breadth)
{
  /* Just above 1x has the largest tile. */
  static const int sizes[][2] = { { 1936, 1088 }, { 1920, 1080 },
    { 1280, 720 } };
  const NisFormat *other =
      nis_format_find (nis_format_is_rgb (format) ? "NV12" : "BGRx");
  NisJob job;

  for (size_t i = 0; i < G_N_ELEMENTS (sizes); i++) {
    job = job_of (format, format, sizes[i][0], sizes[i][1]);
    add_job (list, device, &job, breadth);
    job.hdr_mode = NIS_HDR_LINEAR;
    add_job (list, device, &job, breadth);
  }
  job = job_of (format, format, 3840, 2160);
  job.method = NIS_METHOD_NEURAL;
  add_job (list, device, &job, breadth);
  job.hdr_mode = NIS_HDR_LINEAR;
  add_job (list, device, &job, breadth);
  job = job_of (format, other, 1920, 1080);
  add_job (list, device, &job, breadth);
  job = job_of (other, format, 1920, 1080);
  add_job (list, device, &job, breadth);
  job = job_of (format, format, 1920, 1080);
  for (job.debug_view = NIS_DEBUG_VIEW_SPLIT;
       job.debug_view <= NIS_DEBUG_VIEW_HISTORY; job.debug_view++)
    add_job (list, device, &job, breadth);
  job.debug_view = NIS_DEBUG_VIEW_NONE;
  job.denoising = NIS_DENOISING_FIRST;
  add_job (list, device, &job, breadth);
  add_denoise_steps (list, device, format, breadth);
}

GArray *
shaders_list (const NisVkDevice *device, Breadth breadth)
{
  GArray *list = g_array_new (FALSE, FALSE, sizeof (NamedShader));

  for (size_t row = 0; row < G_N_ELEMENTS (common); row++)
    add_common (list, device, row);
  add_denoise_steps (list, device, nis_format_find ("NV12"), SHADERS_COMMON);
  add_reconstruct_steps (list, device);
  for (size_t i = 0; breadth != SHADERS_COMMON && nis_format_nth (i); i++)
    add_format (list, device, nis_format_nth (i), breadth);
  return list;
}
