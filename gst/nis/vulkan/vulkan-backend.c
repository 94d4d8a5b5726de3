/* SPDX-License-Identifier: MIT */

#include "vulkan/vulkan-backend.h"

#include "vulkan/pipeline.h"
#include "vulkan/staging.h"
#include "vulkan/submission.h"

typedef struct {
  NisVkStaging in, out;
  NisVkPipeline pipeline;
} Plane;

typedef struct {
  NisBackend parent;

  NisVkDevice *device;
  NisVkSubmission submission;
  int n_planes;
  Plane planes[NIS_MAX_PLANES];
} VulkanBackend;

static gboolean
plane_init (Plane *plane, const NisVkDevice *device, const NisPass *pass,
    GError **error)
{
  const VkExtent2D in = { pass->x.in_size, pass->y.in_size };
  const VkExtent2D out = { pass->x.out_size, pass->y.out_size };

  return nis_vk_staging_init (&plane->out, device, NIS_VK_DOWNLOAD, out,
             pass->channels, error) &&
      nis_vk_staging_init (
          &plane->in, device, NIS_VK_UPLOAD, in, pass->channels, error) &&
      nis_vk_pipeline_init (&plane->pipeline, device, pass, error);
}

static size_t
plane_memory (const Plane *plane)
{
  return plane->in.buffer.allocated + plane->in.image.allocated +
      plane->out.buffer.allocated + plane->out.image.allocated +
      plane->pipeline.tables.allocated;
}

static void
clear_planes (VulkanBackend *self)
{
  for (int i = 0; i < NIS_MAX_PLANES; i++) {
    nis_vk_pipeline_clear (&self->planes[i].pipeline, self->device);
    nis_vk_staging_clear (&self->planes[i].in, self->device);
    nis_vk_staging_clear (&self->planes[i].out, self->device);
  }
  self->n_planes = 0;
  self->parent.status.memory = 0;
}

static gboolean
vulkan_configure (NisBackend *backend, const NisPlan *plan, GError **error)
{
  VulkanBackend *self = (VulkanBackend *) backend;

  clear_planes (self);
  for (int i = 0; i < plan->n_passes; i++) {
    if (!plane_init (&self->planes[i], self->device, &plan->passes[i], error)) {
      clear_planes (self);
      return FALSE;
    }
    backend->status.memory += plane_memory (&self->planes[i]);
  }
  self->n_planes = plan->n_passes;
  return TRUE;
}

/* Step by step, not plane by plane: with no barrier between the dispatches,
 * they can overlap. */
static void
record_frame (VulkanBackend *self, const NisTuning *tuning)
{
  const NisVkDevice *device = self->device;
  VkCommandBuffer commands = self->submission.commands;
  Plane *const end = self->planes + self->n_planes;

  for (Plane *plane = self->planes; plane < end; plane++) {
    nis_vk_staging_record_upload (&plane->in, device, commands);
    nis_vk_image_discard (&plane->out.image);
    nis_vk_pipeline_record_setup (&plane->pipeline, device, commands,
        &plane->in.image, &plane->out.image);
  }
  for (Plane *plane = self->planes; plane < end; plane++)
    nis_vk_pipeline_record_dispatch (
        &plane->pipeline, device, commands, tuning);
  for (Plane *plane = self->planes; plane < end; plane++)
    nis_vk_staging_record_download (&plane->out, device, commands);
}

static gboolean
vulkan_process (NisBackend *backend, const NisFrameOptions *options,
    const NisFrame *in, const NisFrame *out, GError **error)
{
  VulkanBackend *self = (VulkanBackend *) backend;
  size_t copied = 0;

  for (int i = 0; i < self->n_planes; i++)
    copied += nis_vk_staging_write (&self->planes[i].in, in->planes[i]);

  if (!nis_vk_submission_begin (&self->submission, self->device, error))
    return FALSE;
  record_frame (self, &options->tuning);
  if (!nis_vk_submission_run (&self->submission, self->device, error))
    return FALSE;

  for (int i = 0; i < self->n_planes; i++)
    copied += nis_vk_staging_read (&self->planes[i].out, out->planes[i]);
  backend->status.bytes_copied = copied;
  return TRUE;
}

static void
vulkan_free (NisBackend *backend)
{
  VulkanBackend *self = (VulkanBackend *) backend;

  nis_vk_submission_clear (&self->submission, self->device);
  clear_planes (self);
  nis_vk_device_free (self->device);
  g_free (self);
}

NisBackend *
nis_vulkan_backend_new (
    const char *selector, gboolean allow_software, GError **error)
{
  NisVkDevice *device = nis_vk_device_open (selector, allow_software, error);

  if (!device)
    return NULL;

  VulkanBackend *self = g_new0 (VulkanBackend, 1);

  self->device = device;
  self->parent = (NisBackend) {
    .configure = vulkan_configure,
    .process = vulkan_process,
    .free = vulkan_free,
    .status = {
      .backend = "vulkan",
      .device = device->properties.deviceName,
      .kernel = "fp32",
      .input_path = NIS_PATH_COPY,
      .output_path = NIS_PATH_COPY,
    },
  };
  if (!nis_vk_submission_init (&self->submission, device, error)) {
    vulkan_free (&self->parent);
    return NULL;
  }
  return &self->parent;
}
