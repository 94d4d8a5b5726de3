/* SPDX-License-Identifier: MIT */

#include "vulkan/vulkan-backend.h"

#include "video/debug.h"
#include "vulkan/frames/export.h"
#include "vulkan/frames/guide-port.h"
#include "vulkan/frames/modifiers.h"
#include "vulkan/frames/neighbour.h"
#include "vulkan/frames/pool.h"
#include "vulkan/frames/port.h"
#include "vulkan/program.h"
#include "vulkan/states.h"

typedef struct {
  NisBackend parent;

  NisVkDevice *device;
  gboolean wants_half;
  NisVkSubmission submission;
  NisVkPieces pieces;
  NisVkPipelines *pipelines;
  NisVkProgram program;
  NisVkStates states;
  NisVkPort in, out;
  NisVkGuidePort guides;
  /* They share the memory of a frame that the device has not finished, which
   * keeps pools from giving it out again. */
  GstBuffer *stuck_in, *stuck_out;
} VulkanBackend;

static void
clear_plan (VulkanBackend *self)
{
  nis_vk_port_clear (&self->in);
  nis_vk_port_clear (&self->out);
  nis_vk_guide_port_clear (&self->guides);
  nis_vk_program_clear (&self->program);
}

static gboolean
check_not_stuck (const VulkanBackend *self, GError **error)
{
  return !self->submission.is_pending ||
      NIS_FAIL (error, LIBRARY, FAILED, "%s is stuck on an earlier frame",
          self->parent.status.device);
}

static bool
uses_half (const VulkanBackend *self, const NisPlan *plan)
{
  return self->wants_half && self->device->has[NIS_VK_FLOAT16] &&
      nis_vk_shader_allows_half (&plan->levels);
}

static gboolean
vulkan_precompile (NisBackend *backend, const NisPlan *plan)
{
  VulkanBackend *self = (VulkanBackend *) backend;

  return nis_vk_program_precompile (
      self->device, self->pipelines, plan, uses_half (self, plan));
}

static gboolean
vulkan_configure (NisBackend *backend, const NisPlan *plan, GError **error)
{
  VulkanBackend *self = (VulkanBackend *) backend;
  const bool half = uses_half (self, plan);

  if (!check_not_stuck (self, error))
    return FALSE;

  nis_vk_states_retire (&self->states, self->device, &self->program.plan, plan);
  clear_plan (self);
  backend->status.kernel = half ? "fp16" : "fp32";
  if (nis_vk_port_init (&self->in, self->device, GST_PAD_SINK,
          plan->planes + NIS_FIRST_INPUT, error) &&
      nis_vk_port_init (&self->out, self->device, GST_PAD_SRC,
          plan->planes + NIS_FIRST_OUTPUT, error) &&
      nis_vk_program_init (
          &self->program, self->device, self->pipelines, plan, half, error) &&
      nis_vk_states_configure (
          &self->states, self->device, self->pipelines, plan, error))
    return TRUE;
  clear_plan (self);
  nis_vk_states_clear (&self->states, self->device);
  return FALSE;
}

/* @out is NULL in an analysis. */
static gboolean
record_frame (VulkanBackend *self, const NisFrameOptions *options,
    GstNisFrame *in, GstNisFrame *out, GError **error)
{
  NisVkSubmission *submission = &self->submission;
  NisVkRecording recording = { &self->pieces, .scan = options->scan,
    .guides = self->guides.guides, .guide_buffer = &self->guides.buffer,
    .states = self->states.of };

  if (options->guides)
    nis_vk_guide_port_record (&self->guides, submission->commands);
  nis_vk_port_record_begin (
      &self->in, in, submission, recording.planes + NIS_FIRST_INPUT);
  if (out)
    nis_vk_port_record_begin (
        &self->out, out, submission, recording.planes + NIS_FIRST_OUTPUT);
  if (!nis_vk_states_record (&self->states, &self->program.plan, &options->run,
          &recording, error) ||
      (out &&
          !nis_vk_program_record (
              &self->program, &recording, &options->tuning, error)))
    return FALSE;
  nis_vk_port_record_end (&self->in, submission->commands);
  if (out)
    nis_vk_port_record_end (&self->out, submission->commands);
  return TRUE;
}

static gboolean
run_frame (VulkanBackend *self, const NisFrameOptions *options, GstNisFrame *in,
    GstNisFrame *out, GError **error)
{
  const gboolean writes = !options->run.is_analysis;
  size_t *copied = &self->parent.status.bytes_copied;

  *copied = 0;
  if (!nis_vk_port_attach (&self->in, in, copied, error) ||
      (writes && !nis_vk_port_attach (&self->out, out, copied, error)) ||
      (options->guides &&
          !nis_vk_guide_port_attach (&self->guides, options->guides,
              &self->program.plan.guided, NIS_GUIDE_HEADER_SIZE, copied,
              error)) ||
      !nis_vk_pieces_begin (&self->pieces, error))
    return FALSE;

  return record_frame (self, options, in, writes ? out : NULL, error) &&
      nis_vk_pieces_end (&self->pieces, error) &&
      nis_vk_port_finish (&self->in, in, copied, error) &&
      (!writes || nis_vk_port_finish (&self->out, out, copied, error)) &&
      nis_vk_states_finish (&self->states, self->device, error);
}

static GstBuffer *
hold_memory (const NisVkPort *port, const GstNisFrame *frame)
{
  GstBuffer *holder = gst_buffer_new ();
  gboolean is_reached = FALSE;

  for (int i = 0; i < port->n_planes; i++)
    is_reached |= port->routes[i].path != NIS_PATH_COPY;
  for (guint i = 0; is_reached && i < gst_buffer_n_memory (frame->buffer); i++)
    gst_buffer_append_memory (holder, gst_buffer_get_memory (frame->buffer, i));
  return holder;
}

static gboolean
vulkan_process (NisBackend *backend, const NisFrameOptions *options,
    GstNisFrame *in, GstNisFrame *out, GError **error)
{
  VulkanBackend *self = (VulkanBackend *) backend;
  NisBackendStatus *status = &backend->status;

  if (!check_not_stuck (self, error))
    return FALSE;

  const gboolean done = run_frame (self, options, in, out, error);

  if (self->submission.is_pending) {
    self->stuck_in = hold_memory (&self->in, in);
    self->stuck_out = hold_memory (&self->out, out);
    return FALSE;
  }

  status->input_path = nis_vk_port_get_path (&self->in);
  status->output_path = nis_vk_port_get_path (&self->out);
  status->gpu_time = self->submission.gpu_time;
  status->memory = self->program.memory +
      nis_vk_states_count_memory (&self->states) +
      self->guides.buffer.allocated + nis_vk_port_count_memory (&self->in) +
      nis_vk_port_count_memory (&self->out);
  nis_vk_port_detach (&self->in);
  nis_vk_port_detach (&self->out);
  nis_vk_guide_port_detach (&self->guides);
  return done;
}

static GstBufferPool *
vulkan_make_pool (NisBackend *backend, GstNisMemory memory)
{
  NisVkDevice *device = ((VulkanBackend *) backend)->device;

  if (memory == GST_NIS_MEMORY_VULKAN_IMAGE)
    return nis_vk_neighbour_make_pool (device);
  return memory == GST_NIS_MEMORY_DMABUF ? nis_vk_export_pool_new (device)
                                         : nis_vk_host_pool_new (device);
}

static void
vulkan_list_imports (
    NisBackend *backend, GstPadDirection direction, GArray *storages)
{
  nis_vk_list_imports (
      ((VulkanBackend *) backend)->device, direction, storages);
}

static gpointer
free_when_idle (gpointer data)
{
  VulkanBackend *self = data;

  while (self->submission.is_pending &&
      !nis_vk_submission_wait (&self->submission, 1, NULL))
    g_usleep (G_USEC_PER_SEC / 100);

  nis_vk_submission_clear (&self->submission);
  clear_plan (self);
  nis_vk_states_clear (&self->states, self->device);
  g_clear_pointer (&self->pipelines, nis_vk_pipelines_close);
  gst_clear_buffer (&self->stuck_in);
  gst_clear_buffer (&self->stuck_out);
  nis_vk_device_unref (self->device);
  g_free (self);
  return NULL;
}

/* Nobody waits for a stuck frame but a thread of its own. If even that cannot
 * be had, a leak is the only safe choice. */
static void
vulkan_free (NisBackend *backend)
{
  GThread *thread;

  if (!((VulkanBackend *) backend)->submission.is_pending)
    free_when_idle (backend);
  else if ((thread = g_thread_try_new (
                "nis-stuck-frame", free_when_idle, backend, NULL)))
    g_thread_unref (thread);
}

static gboolean
read_precision (gboolean *wants_half, GError **error)
{
  const char *name = g_getenv ("GST_NIS_VULKAN");

  *wants_half = g_strcmp0 (name, "fp16") == 0;
  return !name || !*name || *wants_half || g_str_equal (name, "fp32") ||
      NIS_FAIL (error, LIBRARY, SETTINGS,
          "GST_NIS_VULKAN is \"%s\"; it must be fp16 or fp32", name);
}

static const char *
name_driver (const NisVkDevice *device)
{
  g_autofree char *name = g_strjoin (
      " ", device->driver.driverName, device->driver.driverInfo, NULL);

  return g_intern_string (g_strstrip (name));
}

/* Takes @device, which is NULL if it could not be had. */
static NisBackend *
backend_new (NisVkDevice *device, GError **error)
{
  if (!device)
    return NULL;

  VulkanBackend *self = g_new0 (VulkanBackend, 1);

  self->device = self->guides.device = device;
  self->parent = (NisBackend) {
    .configure = vulkan_configure,
    .precompile = vulkan_precompile,
    .process = vulkan_process,
    .make_pool = vulkan_make_pool,
    .list_imports = vulkan_list_imports,
    .free = vulkan_free,
    .exports = nis_vk_can_share_buffer (device, VK_EXTERNAL_MEMORY_FEATURE_EXPORTABLE_BIT),
    .status = {
      .backend = "vulkan",
      .device = device->properties.deviceName,
      .driver = name_driver (device),
      .kernel = "fp32",
      .input_path = NIS_PATH_COPY,
      .output_path = NIS_PATH_COPY,
    },
  };
  nis_vk_pieces_init (&self->pieces, &self->submission);
  if (nis_vk_submission_init (&self->submission, device, error) &&
      (self->pipelines = nis_vk_pipelines_open (device, error)) &&
      read_precision (&self->wants_half, error))
    return &self->parent;
  vulkan_free (&self->parent);
  return NULL;
}

NisBackend *
nis_vulkan_backend_new (const NisDeviceRequest *request, GError **error)
{
  return backend_new (nis_vk_device_open (request, error), error);
}

gboolean
nis_vulkan_backend_knows_neighbours (void)
{
  return nis_vk_neighbour_is_built ();
}

NisBackend *
nis_vulkan_backend_new_beside (GstElement *element, GError **error)
{
  return backend_new (nis_vk_neighbour_join (element, error), error);
}
