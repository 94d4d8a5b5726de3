/* SPDX-License-Identifier: MIT */

/* Tries nisscale on each Vulkan device beside the CPU, and prints a report. */

#include <stdlib.h>
#include <string.h>
#include <sys/utsname.h>

#include "speed.h"
#include "trial.h"

/* Each back end is within 55 dB of the exact result. */
#define MIN_PSNR 49
#define MAX_DEVICES 32
#define MIN_SIDE 16
#define EXIT_USAGE 2

/* Edges in every direction, in luma and in chroma. */
#define PATTERN \
  "pattern=spokes foreground-color=0xffe0c040 background-color=0xff2050a0"

typedef struct {
  const char *name, *format;
  /* Of the nisscale, and what may follow it. */
  const char *properties;
  /* How often the input's size is halved. Most machines have lavapipe too,
   * which would take minutes over a network. */
  int halvings;
} Case;

static const Case cases[] = {
  { "NV12 1.5x", "NV12", "scale=1.5" },
  { "NV12 2x", "NV12", "scale=2" },
  { "P010 1.5x", "P010_10LE", "scale=1.5" },
  { "YUY2 1.5x", "YUY2", "scale=1.5" },
  { "RGBA 1.5x", "RGBA", "scale=1.5" },
  { "NV12 sharpened", "NV12", "" },
  { "NV12 shrunk", "NV12", "scale=0.5" },
  { "NV12 to BGRx 1.5x", "NV12", "scale=1.5 ! video/x-raw,format=BGRx" },
  { "NV12 neural-fast 1.5x, 1/2 size", "NV12", "method=neural-fast scale=1.5",
      1 },
  { "NV12 neural 2x, 1/4 size", "NV12", "method=neural scale=2", 2 },
  { "NV12 neural-large 2x, 1/8 size", "NV12", "method=neural-large scale=2",
      3 },
  { "NV12 temporal 2x, 1/4 size", "NV12", "method=neural temporal=true scale=2",
      2 },
  { "NV12 denoised", "NV12", "denoise=1 noise-level=8 sharpness=0" },
  { "RGBx reconstructed 2x", "RGBx", "method=reconstruct scale=2" },
};

static const struct {
  Case work;
  const char *fourcc;
} exports[] = {
  { { "NV12", "NV12", "scale=1.5" }, "NV12" },
  { { "BGRx", "BGRx", "scale=1.5" }, "XR24" },
};

typedef struct {
  int width, height;
  /* The properties that choose the device under test. */
  char *device;
  int passed, failed, skipped;
} Test;

static const char *
stat_of (const GstStructure *stats, const char *field)
{
  const char *text = gst_structure_get_string (stats, field);

  return text ? text : "unknown";
}

/* @tail follows the first nisscale on the device. Its name goes out first, in
 * case the driver ends the process. */
static void
run_row (Test *test, const char *name, const Case *work, const char *tail)
{
  g_autofree char *on_cpu =
      g_strdup_printf ("nisscale name=first backend=cpu %s", work->properties);
  g_autofree char *on_device = g_strdup_printf (
      "nisscale name=first %s %s %s", test->device, work->properties, tail);
  g_autoptr (GError) error = NULL;
  g_auto (Trial) cpu = { 0 };
  g_auto (Trial) device = { 0 };
  const TrialInput input = { work->format,
    MAX (test->width >> work->halvings, MIN_SIDE),
    MAX (test->height >> work->halvings, MIN_SIDE), PATTERN, TRIAL_FRAMES };

  g_print ("  %-34s", name);
  if (!trial_run (&cpu, &input, on_cpu, &error) ||
      !trial_run (&device, &input, on_device, &error)) {
    const gboolean is_limit = trial_hit_a_limit (error);

    g_print ("%-8s%s\n", is_limit ? "skipped" : "FAILED",
        *tail && is_limit ? "The device exports no such DMA-BUF"
                          : error->message);
    ++*(is_limit ? &test->skipped : &test->failed);
    return;
  }

  const double psnr = trial_compare (&device, &cpu);

  g_print ("%-8s%5.1f %8.2f %8.2f %8.2f  %s, %s",
      psnr >= MIN_PSNR ? "ok" : "FAILED", psnr, device.gpu_time,
      device.frame_time, cpu.frame_time, stat_of (device.first, "input-path"),
      stat_of (device.first, "output-path"));
  g_print (*tail ? ", %s\n" : "\n", stat_of (device.last, "input-path"));
  ++*(psnr >= MIN_PSNR ? &test->passed : &test->failed);
}

static void
run_export (Test *test, const Case *work, const char *name, const char *fields,
    const char *reader)
{
  g_autofree char *tail = g_strdup_printf (
      "! video/x-raw(memory:DMABuf),%s ! nisscale name=last sharpness=0 %s",
      fields, reader ? reader : test->device);
  g_autofree char *title =
      g_strconcat (name, reader ? " exported, mapped" : " imported", NULL);

  run_row (test, title, work, tail);
}

/* Before GStreamer 1.24 no modifier is named, and exports are linear. */
static void
run_exports (
    Test *test, GstElement *element, const Case *work, const char *fourcc)
{
  g_autoptr (GstPad) pad = gst_element_get_static_pad (element, "src");
  g_autoptr (GstCaps) filter =
      gst_caps_from_string ("video/x-raw(memory:DMABuf)");
  g_autoptr (GstCaps) offered =
      gst_caps_normalize (gst_pad_query_caps (pad, filter));
  g_autoptr (GHashTable) tried = g_hash_table_new (g_str_hash, g_str_equal);

  for (guint i = 0; i < gst_caps_get_size (offered); i++) {
    const GstStructure *structure = gst_caps_get_structure (offered, i);
    const gboolean has_modifier =
        gst_structure_has_field (structure, "drm-format");
    const char *field = has_modifier ? "drm-format" : "format";
    const char *name = gst_structure_get_string (structure, field);

    if (!(has_modifier ? g_str_has_prefix (name, fourcc)
                       : g_str_equal (name, work->format)) ||
        !g_hash_table_add (tried, (char *) name))
      continue;

    g_autofree char *fields = g_strdup_printf ("%s=(string)%s", field, name);

    if (!strchr (name, ':'))
      run_export (test, work, name, fields, "backend=cpu");
    run_export (test, work, name, fields, NULL);
  }
}

/* Leaves its device open, and sets @stats. NULL after an error. */
static GstElement *
open_element (const char *properties, GstStructure **stats, GError **error)
{
  g_autofree char *description = g_strconcat ("nisscale ", properties, NULL);
  g_autoptr (GstElement) element = gst_parse_launch_full (
      description, NULL, GST_PARSE_FLAG_FATAL_ERRORS, error);
  g_autoptr (GstBus) bus = gst_bus_new ();

  if (!element)
    return NULL;
  gst_element_set_bus (gst_object_ref_sink (element), bus);
  if (gst_element_set_state (element, GST_STATE_PAUSED) !=
      GST_STATE_CHANGE_FAILURE) {
    g_object_get (element, "stats", stats, NULL);
    return g_steal_pointer (&element);
  }

  g_autoptr (GstMessage) message =
      gst_bus_pop_filtered (bus, GST_MESSAGE_ERROR);

  gst_message_parse_error (message, error, NULL);
  gst_element_set_state (element, GST_STATE_NULL);
  return NULL;
}

/* backend=auto takes no other kind. */
static gboolean
is_hardware (const char *escaped_selector)
{
  g_autofree char *properties =
      g_strdup_printf ("backend=auto device=\"%s\"", escaped_selector);
  g_autoptr (GstStructure) stats = NULL;
  g_autoptr (GstElement) element = open_element (properties, &stats, NULL);

  if (!element)
    return FALSE;
  gst_element_set_state (element, GST_STATE_NULL);
  return g_str_equal (stat_of (stats, "backend"), "vulkan");
}

static gboolean
test_device (Test *test, const char *selector, GError **error)
{
  g_autofree char *escaped = g_strescape (selector, NULL);
  g_autofree char *device =
      g_strdup_printf ("backend=vulkan device=\"%s\"", escaped);
  g_autoptr (GstStructure) stats = NULL;
  g_autoptr (GstElement) element = open_element (device, &stats, error);

  if (!element)
    return FALSE;

  g_print ("\nDevice %s: %s\nDriver: %s\n", selector, stat_of (stats, "device"),
      stat_of (stats, "driver"));
  g_print ("  %-34s%-8s%5s %8s %8s %8s  %s\n", "case", "result", "dB", "GPU ms",
      "frame ms", "CPU ms", "paths");
  test->device = device;
  for (size_t i = 0; i < G_N_ELEMENTS (cases); i++)
    run_row (test, cases[i].name, &cases[i], "");
  for (size_t i = 0; i < G_N_ELEMENTS (exports); i++)
    run_exports (test, element, &exports[i].work, exports[i].fourcc);
  if (is_hardware (escaped))
    test->failed += speed_print_table (device, test->width, test->height);
  test->device = NULL;
  gst_element_set_state (element, GST_STATE_NULL);
  return TRUE;
}

static void
test_devices (Test *test, const char *only)
{
  for (int i = 0; i < (only ? 1 : MAX_DEVICES); i++) {
    g_autofree char *selector =
        only ? g_strdup (only) : g_strdup_printf ("%d", i);
    g_autoptr (GError) error = NULL;

    if (test_device (test, selector, &error))
      continue;

    const gboolean is_absent = g_error_matches (
        error, GST_RESOURCE_ERROR, GST_RESOURCE_ERROR_NOT_FOUND);

    if (!is_absent || i == 0) {
      g_print ("\nDevice %s: FAILED: %s\n", selector, error->message);
      test->failed++;
    }
    if (is_absent)
      return;
  }
}

static gboolean
print_system (const Test *test, GError **error)
{
  g_autoptr (GstStructure) stats = NULL;
  g_autoptr (GstElement) element = open_element ("backend=cpu", &stats, error);
  g_autoptr (GstPlugin) plugin =
      gst_registry_find_plugin (gst_registry_get (), "nis");
  g_autofree char *gstreamer = gst_version_string ();
  g_autofree char *distribution = g_get_os_info (G_OS_INFO_KEY_PRETTY_NAME);
  struct utsname kernel = { 0 };

  if (!element)
    return FALSE;
  uname (&kernel);
  g_print ("gst-nis %s, %s\n", gst_plugin_get_version (plugin), gstreamer);
  g_print ("%s, Linux %s on %s\n",
      distribution ? distribution : "Unknown system", kernel.release,
      kernel.machine);
  g_print ("CPU: %s, %u cores, %s kernels\n", stat_of (stats, "device"),
      g_get_num_processors (), stat_of (stats, "kernel"));
  g_print ("Input: %dx%d\n", test->width, test->height);
  gst_element_set_state (element, GST_STATE_NULL);
  return TRUE;
}

static gboolean
read_size (Test *test, const char *text, GError **error)
{
  g_auto (GStrv) sides = g_strsplit (text, "x", 0);
  guint64 width, height;

  if (g_strv_length (sides) == 2 &&
      g_ascii_string_to_unsigned (sides[0], 10, MIN_SIDE, 8192, &width, NULL) &&
      g_ascii_string_to_unsigned (
          sides[1], 10, MIN_SIDE, 8192, &height, NULL)) {
    *test = (Test){ (int) width, (int) height };
    return TRUE;
  }
  g_set_error (error, G_OPTION_ERROR, G_OPTION_ERROR_BAD_VALUE,
      "--size is \"%s\"; it must be like 1280x720, with sides from 16 to 8192",
      text);
  return FALSE;
}

int
main (int argc, char **argv)
{
  g_autofree char *device = NULL;
  g_autofree char *size = NULL;
  const GOptionEntry entries[] = {
    { "device", 'd', 0, G_OPTION_ARG_STRING, &device,
        "Only this one: an index, part of a name, or a DRM node", "DEVICE" },
    { "size", 's', 0, G_OPTION_ARG_STRING, &size, "Of the input (1280x720)",
        "WxH" },
    { NULL },
  };
  g_autoptr (GOptionContext) options = g_option_context_new (
      "- try nisscale on each Vulkan device beside the CPU");
  g_autoptr (GError) error = NULL;
  Test test;

  g_option_context_add_main_entries (options, entries, NULL);
  g_option_context_add_group (options, gst_init_get_option_group ());
  if (!g_option_context_parse (options, &argc, &argv, &error) ||
      !read_size (&test, size ? size : "1280x720", &error) || argc > 1) {
    g_printerr (
        "nis-self-test: %s\n", error ? error->message : "It takes no files");
    return EXIT_USAGE;
  }
  if (!print_system (&test, &error)) {
    g_printerr ("nis-self-test: %s\n", error->message);
    return EXIT_FAILURE;
  }

  test_devices (&test, device);
  g_print ("\n%d passed, %d failed, %d skipped\n", test.passed, test.failed,
      test.skipped);
  return test.failed > 0 || test.passed == 0 ? EXIT_FAILURE : EXIT_SUCCESS;
}
