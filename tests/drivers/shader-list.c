/* SPDX-License-Identifier: MIT */

#include "shader-list.h"

#include <string.h>

#include "core/planning.h"
#include "vulkan/denoise/state.h"
#include "vulkan/device/image.h"
#include "vulkan/families.h"
#include "vulkan/reconstruct/state.h"
#include "vulkan/repair/state.h"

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
  { "neural-fast, cubic 1.05x", "NV12", "NV12", 2016, 1134, NIS_FILTER_CUBIC,
      .method = NIS_METHOD_NEURAL_FAST },
  { "chroma from luma, NV12 2x", "NV12", "NV12", 3840, 2160, NIS_FILTER_CHROMA,
      .method = NIS_METHOD_NEURAL },
  { "chroma from luma, NV12 1.5x", "NV12", "NV12", 2880, 1620,
      NIS_FILTER_CHROMA, .method = NIS_METHOD_NEURAL },
  { "chroma from luma, RGBx 2x", "RGBx", "RGBx", 3840, 2160, NIS_FILTER_CHROMA,
      .method = NIS_METHOD_NEURAL },
  { "chroma from luma, RGBA 1.5x", "RGBA", "RGBA", 2880, 1620,
      NIS_FILTER_CHROMA, .method = NIS_METHOD_NEURAL },
  { "temporal, residual", "NV12", "NV12", 3840, 2160, NIS_FILTER_RESIDUAL,
      .method = NIS_METHOD_NEURAL },
  { "temporal, residual with alpha", "AYUV", "AYUV", 3840, 2160,
      NIS_FILTER_RESIDUAL, .method = NIS_METHOD_NEURAL },
  { "denoise, spatial", "NV12", "NV12", 1920, 1080, NIS_FILTER_DENOISE },
  { "denoise, spatial RGBA", "RGBA", "RGBA", 1920, 1080, NIS_FILTER_DENOISE },
  { "repair, luma", "NV12", "NV12", 1920, 1080, NIS_FILTER_REPAIR },
  { "repair, RGBA", "RGBA", "RGBA", 1920, 1080, NIS_FILTER_REPAIR },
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
describe_pass (NamedShader *entry, const NisPass *pass)
{
  const NisVkFamily *family = nis_vk_family_of (pass);

  entry->n_pixels = pass->out.width * pass->out.height;
  if (family->tables_size) {
    g_autofree void *tables = g_malloc0 (family->tables_size (pass));

    family->prepare (pass, &entry->shader, tables);
    memcpy (entry->words, tables, sizeof entry->words);
    entry->n_words = G_N_ELEMENTS (entry->words);
  }
}

/* The first pass of @job that has @filter. */
static void
add_pass (GArray *list, const NisVkDevice *device, const NisJob *job,
    NisFilter filter, bool half, const char *name)
{
  g_autofree NisPlan *plan = g_new (NisPlan, 1);
  const NisPass *pass = plan->passes;
  NamedShader entry = { 0 };

  nis_plan_init (plan, job);
  if (!can_run (device, plan, half))
    return;
  while (pass->filter != filter)
    pass++;
  g_strlcpy (entry.name, name, sizeof entry.name);
  entry.shader =
      nis_vk_family_choose_shader (pass, &plan->levels, half, device);
  describe_pass (&entry, pass);
  g_array_append_val (list, entry);
}

static void
add_common (GArray *list, const NisVkDevice *device, size_t row)
{
  NisJob job = job_of (nis_format_find (common[row].from),
      nis_format_find (common[row].to), common[row].width, common[row].height);

  job.method = common[row].method;
  job.is_temporal = common[row].filter == NIS_FILTER_RESIDUAL;
  if (common[row].filter == NIS_FILTER_EDGES)
    job.debug_view = NIS_DEBUG_VIEW_EDGES;
  if (common[row].filter == NIS_FILTER_DENOISE)
    job.denoising = NIS_CLEANING_FIRST;
  if (common[row].filter == NIS_FILTER_REPAIR)
    job.repairing = NIS_CLEANING_FIRST;
  add_pass (list, device, &job, common[row].filter, common[row].half,
      common[row].name);
}

/* A neighbour's device has no dot products enabled, even if it could have. */
static void
add_network (GArray *list, const NisVkDevice *device, NisMethod method,
    const char *method_name)
{
  static const struct {
    const char *name, *format;
    bool in_floats;
    NisHdrMode hdr_mode;
    bool is_temporal;
  } kinds[] = {
    { "luma", "NV12" },
    { "10-bit luma", "P010_10LE" },
    { "linear RGBx", "RGBx", false, NIS_HDR_LINEAR },
    { "luma, floats", "NV12", true },
    { "linear RGBA, floats", "RGBA", true, NIS_HDR_LINEAR },
    { "temporal, luma", "NV12", .is_temporal = true },
    { "temporal, luma, floats", "NV12", true, .is_temporal = true },
    { "temporal, linear RGBA", "RGBA", false, NIS_HDR_LINEAR, true },
  };

  for (size_t i = 0; i < G_N_ELEMENTS (kinds); i++) {
    const NisFormat *format = nis_format_find (kinds[i].format);
    g_autofree char *name = g_strjoin (", ", method_name, kinds[i].name, NULL);
    NisJob job = job_of (format, format, 3840, 2160);
    NisVkDevice variant = *device;

    if (kinds[i].is_temporal && method == NIS_METHOD_NEURAL_FAST)
      continue;
    job.method = method;
    job.is_temporal = kinds[i].is_temporal;
    job.hdr_mode = kinds[i].hdr_mode;
    variant.has[NIS_VK_INTEGER_DOT] &= !kinds[i].in_floats;
    if (!kinds[i].in_floats || device->has[NIS_VK_INTEGER_DOT])
      add_pass (list, &variant, &job, NIS_FILTER_DOUBLE, false, name);
  }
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
    if (nis_vk_shader_equal (&known, &shader))
      return TRUE;
  }
  return FALSE;
}

static void
add_job (
    GArray *list, const NisVkDevice *device, const NisJob *job, Breadth breadth)
{
  g_autofree NisPlan *plan = g_new (NisPlan, 1);
  NamedShader entry = { 0 };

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
  NamedShader entry = { 0 };

  for (int i = 0;
       i < NIS_VK_N_DENOISE_STEPS * (is_common ? 1 : history.n_channels); i++) {
    entry.shader = nis_vk_denoise_choose_shader (i % NIS_VK_N_DENOISE_STEPS,
        &history.channels[i / NIS_VK_N_DENOISE_STEPS], false, device);
    g_snprintf (entry.name, sizeof entry.name, "%sdenoise, %s %s",
        is_common ? "" : "*", names[i % NIS_VK_N_DENOISE_STEPS], format->name);
    entry.n_pixels = i == NIS_VK_BLOCK_STATS
        ? NIS_MAX_SAMPLED_BLOCKS * NIS_BLOCK * NIS_BLOCK
        : 1920 * 1080;
    if (!is_listed (list, entry.shader, breadth))
      g_array_append_val (list, entry);
  }
}

static void
add_lending_steps (GArray *list, const NisVkDevice *device)
{
  const NisHistoryChannel luma = { { nis_format_find ("NV12")->groups[0] } };
  const NamedShader entries[] = {
    { .name = "temporal, motion search",
        .shader = nis_vk_denoise_choose_shader (
            NIS_VK_MOTION_SEARCH, &luma, true, device),
        .n_pixels = 1920 * 1080 },
    { .name = "temporal, block statistics",
        .shader = nis_vk_denoise_choose_shader (
            NIS_VK_BLOCK_STATS, &luma, true, device),
        .n_pixels = NIS_MAX_SAMPLED_BLOCKS * NIS_BLOCK * NIS_BLOCK },
  };

  g_array_append_vals (list, entries, G_N_ELEMENTS (entries));
}

static void
add_repair_steps (GArray *list, const NisVkDevice *device)
{
  static const char *const names[NIS_VK_N_REPAIR_STEPS] = { "cells",
    "patches" };
  const NisView in = { nis_format_find ("NV12")->groups[0] };
  NamedShader entry = { 0 };

  for (int step = 0; step < NIS_VK_N_REPAIR_STEPS; step++) {
    entry.shader = nis_vk_repair_choose_shader (step, &in, device);
    g_snprintf (entry.name, sizeof entry.name, "repair, %s", names[step]);
    entry.n_pixels = step == NIS_VK_CELLS
        ? 1920 * 1080
        : NIS_MAX_PATCHES * NIS_PATCH_SIDE * NIS_PATCH_SIDE;
    g_array_append_val (list, entry);
  }
}

static void
add_reconstruct_steps (GArray *list, const NisVkDevice *device)
{
  static const char *const names[NIS_VK_N_RECONSTRUCT_STEPS] = { "G-buffer",
    "parallax", "reproject", "temporal", "a-trous 1", "a-trous 2", "a-trous 3",
    "remodulate", "TAA" };
  const NisView in = { nis_format_find ("RGBx")->groups[0] };
  NamedShader entry = { 0 };

  for (int step = 0; step < NIS_VK_N_RECONSTRUCT_STEPS; step++) {
    entry.shader = nis_vk_reconstruct_choose_shader (step, &in, device);
    g_snprintf (entry.name, sizeof entry.name, "reconstruct, %s", names[step]);
    entry.n_pixels = step == NIS_VK_TAA ? 3840 * 2160 : 1920 * 1080;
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
  job.denoising = job.repairing = NIS_CLEANING_FIRST;
  add_job (list, device, &job, breadth);
  add_denoise_steps (list, device, format, breadth);
}

GArray *
shaders_list (const NisVkDevice *device, Breadth breadth)
{
  GArray *list = g_array_new (FALSE, FALSE, sizeof (NamedShader));

  for (size_t row = 0; row < G_N_ELEMENTS (common); row++)
    add_common (list, device, row);
  add_network (list, device, NIS_METHOD_NEURAL_FAST, "neural-fast");
  add_network (list, device, NIS_METHOD_NEURAL, "neural");
  add_network (list, device, NIS_METHOD_NEURAL_LARGE, "neural-large");
  add_denoise_steps (list, device, nis_format_find ("NV12"), SHADERS_COMMON);
  add_lending_steps (list, device);
  add_repair_steps (list, device);
  add_reconstruct_steps (list, device);
  for (size_t i = 0; breadth != SHADERS_COMMON && nis_format_nth (i); i++)
    add_format (list, device, nis_format_nth (i), breadth);
  return list;
}
