/* SPDX-License-Identifier: MIT */

#include "support/suite.h"

#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#include "cpu/tiers/tiers.h"
#ifdef SPY_DIR
#include "spy/spy.h"
#endif

#define EXIT_SKIPPED 77
#define TIMEOUT_SECONDS 600

static const char *target = "cpu";
static Leaks allowed_leaks;
/* GStreamer never frees it, which LeakSanitizer would report. */
static GstPluginFeature *volatile tracer_factory;

const char *
suite_target (void)
{
  return target;
}

gboolean
suite_is_on_vulkan (void)
{
  return g_str_has_prefix (target, "vulkan");
}

void
suite_skip (const char *reason)
{
  g_print ("Skipped: %s\n", reason);
  exit (EXIT_SKIPPED);
}

void
suite_need_element (const char *name)
{
  g_autoptr (GstElementFactory) factory = gst_element_factory_find (name);

  if (!factory)
    suite_skip (g_strdup_printf ("there is no %s", name));
}

void
suite_need_program (const char *name)
{
  g_autofree char *path = g_find_program_in_path (name);

  if (!path)
    suite_skip (g_strdup_printf ("%s is not installed", name));
}

void
suite_allow_leaks (Leaks leaks)
{
  allowed_leaks = leaks;
}

int
suite_get_number (const char *variable, int usual)
{
  const char *text = g_getenv (variable);

  return text ? (int) g_ascii_strtoll (text, NULL, 10) : usual;
}

void
ignore_log (const char *domain, GLogLevelFlags level, const char *message,
    gpointer data)
{
}

#ifdef SPY_DIR
static gboolean
has_validated_device (void)
{
  const char *layer = "VK_LAYER_KHRONOS_validation";
  const VkInstanceCreateInfo info = {
    .sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
    .enabledLayerCount = 1,
    .ppEnabledLayerNames = &layer,
  };
  VkInstance instance;
  uint32_t count = 0;

  return vkCreateInstance (&info, NULL, &instance) == VK_SUCCESS &&
      vkEnumeratePhysicalDevices (instance, &count, NULL) == VK_SUCCESS &&
      count > 0;
}

static void
check_vulkan_use (void)
{
  fail_unless (spy.messages == 0, "%d validation messages", spy.messages);
  fail_unless (allowed_leaks == LEAKS_OF_ANYTHING ||
          (spy.live_devices == 0 && spy.live_instances == 0),
      "A Vulkan device or instance was left open");
}

static void
prepare_vulkan (TCase *tests)
{
  int status = 1;

  /* In a child: a driver's threads would not survive the fork of each test. */
  if (fork () == 0)
    _exit (!has_validated_device ());
  wait (&status);
  if (status != 0)
    suite_skip ("no Vulkan device, or no Khronos validation layer");

  g_setenv ("GST_NIS_VULKAN",
      g_str_has_suffix (target, "fp16") ? "fp16" : "fp32", TRUE);
  g_setenv ("VK_ADD_LAYER_PATH", SPY_DIR, TRUE);
  g_setenv ("VK_INSTANCE_LAYERS",
      "VK_LAYER_GSTNIS_spy:VK_LAYER_KHRONOS_validation:VK_LAYER_GSTNIS_mend",
      TRUE);
  tcase_add_checked_fixture (tests, NULL, check_vulkan_use);
}
#else
static void
prepare_vulkan (TCase *tests)
{
  suite_skip ("built without Vulkan");
}
#endif

static void
prepare_cpu (void)
{
  NisKernels kernels;

  if (g_str_equal (target, "cpu"))
    return;

  if (!nis_kernels_init (&kernels, target))
    g_error ("There is no target named %s", target);
  if (!g_str_equal (kernels.name, target))
    suite_skip ("the processor lacks this instruction set");
  g_setenv ("GST_NIS_CPU", target, TRUE);
}

/* NULL, or the type of one of the objects that are still alive. */
static const char *
find_live_object (void)
{
  g_autolist (GstTracer) tracers = gst_tracing_get_active_tracers ();
  /* Never freed, as it would take the objects' references with it. */
  static GSList *reports;
  GstStructure *report = NULL;

  g_signal_emit_by_name (tracers->data, "get-live-objects", &report);
  reports = g_slist_prepend (reports, report);

  const GValue *list = gst_structure_get_value (report, "live-objects-list");

  for (guint i = 0; i < gst_value_list_get_size (list); i++) {
    const GValue *object = gst_structure_get_value (
        gst_value_get_structure (gst_value_list_get_value (list, i)), "object");

    if (allowed_leaks <
        (GST_VALUE_HOLDS_CAPS (object) ? LEAKS_OF_CAPS : LEAKS_OF_ANYTHING))
      return G_VALUE_TYPE_NAME (object);
  }
  return NULL;
}

static void
check_leaks (void)
{
  const char *type;

  /* A streaming thread lets go of its last objects after it is joined. */
  for (int i = 0; (type = find_live_object ()); i++) {
    fail_if (i == 100, "A %s leaked; GST_DEBUG=GST_TRACER:7 lists it", type);
    g_usleep (50 * G_TIME_SPAN_MILLISECOND);
  }
  /* The tracer warns of what is left when the process ends. */
  _gst_check_expecting_log = allowed_leaks == LEAKS_OF_ANYTHING;
}

/* gst_check_run_suite() would call a run of no test a pass. */
static int
run_suite (Suite *suite)
{
  SRunner *runner = srunner_create (suite);

  srunner_run_all (runner, CK_NORMAL);

  const int ran = srunner_ntests_run (runner);
  const int failed = srunner_ntests_failed (runner);

  srunner_free (runner);
  if (ran == 0)
    suite_skip ("GST_CHECKS and GST_CHECKS_IGNORE leave no test");
  return failed ? EXIT_FAILURE : EXIT_SUCCESS;
}

int
main (int argc, char **argv)
{
  g_setenv ("GST_TRACERS",
      "leaks(filters=\"GstBuffer,GstCaps,GstContext,GstEvent,GstMemory,"
      "GstMessage,GstQuery,GstElement,GstPad,GstBufferPool,GstAllocator\")",
      TRUE);
  gst_check_init (&argc, &argv);
  tracer_factory = gst_registry_lookup_feature (gst_registry_get (), "leaks");

  g_autofree char *name = g_path_get_basename (argv[0]);
  Suite *suite = suite_create (name);

  if (argc > 1)
    target = argv[1];

  TCase *tests = tcase_create (target);

  suite_add_tcase (suite, tests);
  tcase_set_timeout (tests, TIMEOUT_SECONDS);
  tcase_add_checked_fixture (tests, NULL, check_leaks);
  if (suite_is_on_vulkan ())
    prepare_vulkan (tests);
  else
    prepare_cpu ();
  suite_add_tests (tests);
  return run_suite (suite);
}
