/* SPDX-License-Identifier: MIT */

/* A network's shader takes its shape and its arithmetic from the device. The
 * spy layer plays each kind, and the CPU says what must come out. */

#include "spy/spy.h"
#include "support/rig.h"
#include "vulkan/passes/shader-interface.h"

#define VENDOR_AMD 0x1002
#define VENDOR_BROADCOM 0x14e4

static const struct {
  const char *method, *format;
  uint32_t kibibytes;
  gboolean has_dot_products;
  /* What it must choose. */
  uint32_t block_width, block_height;
  /* Lavapipe keeps its loops, and this one unrolls them. */
  uint32_t vendor;
} cases[] = {
  { "neural-fast", "GRAY8", 16, TRUE, 64, 80, VENDOR_AMD },
  { "neural-fast", "RGBA", 16, FALSE, 64, 64, VENDOR_AMD },
  { "neural", "GRAY8", 32, TRUE, 64, 80, VENDOR_AMD },
  { "neural", "RGBA", 32, TRUE, 64, 80 },
  { "neural", "GRAY8", 16, FALSE, 64, 32, VENDOR_BROADCOM },
  { "neural-large", "GRAY8", 16, TRUE, 32, 16 },
  { "neural-large", "RGBx", 16, FALSE, 32, 16, VENDOR_BROADCOM },
  { "neural-large", "GRAY8", 32, TRUE, 64, 32 },
  { "neural-large", "GRAY8", 48, TRUE, 64, 64 },
  { "neural-large", "GRAY8", 64, TRUE, 64, 80 },
};

/* Black and white at random on the left drive the sums as far as any picture
 * can. The bottom is flat, so that whole blocks are skipped. */
static Picture *
draw (const char *format)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (1);
  /* Only in linear light does RGB go through the network's shader. */
  const char *fields = format[0] == 'R' ? "colorimetry=1:1:1:1" : NULL;
  Picture *picture = picture_new_scene (video_info (format, 70, 94, fields), 1);

  for (int i = 0; i < picture->n_planes; i++) {
    Plane *plane = &picture->planes[i];

    EACH_SAMPLE (plane, x, y) {
      if (y > plane->height * 3 / 4)
        SAMPLE (plane, x, y) = 200;
      else if (x < 12)
        SAMPLE (plane, x, y) =
            picture_max_code (picture, i) * g_rand_boolean (random);
    }
  }
  return picture;
}

static Picture *
enlarge (const Picture *in, const char *method, const char *backend)
{
  g_autoptr (Rig) rig =
      rig_new ("method=%s backend=%s scale=2", method, backend);

  return rig_scale (rig, in);
}

GST_START_TEST (each_kind_of_device_agrees_with_the_cpu)
{
  g_autoptr (Picture) in = draw (cases[__i__].format);

  spy.shared_memory = cases[__i__].kibibytes * 1024;
  spy.vendor = cases[__i__].vendor;
  spy.accelerates_dot_products = cases[__i__].has_dot_products;
  if (!cases[__i__].has_dot_products)
    spy.hidden_extension = VK_KHR_SHADER_INTEGER_DOT_PRODUCT_EXTENSION_NAME;
  /* Validation knows that lavapipe claims 32 KiB, though it can give any. */
  spy.quiet = cases[__i__].kibibytes > 32;

  g_autoptr (Picture) out = enlarge (in, cases[__i__].method, "vulkan");
  g_autoptr (Picture) cpu = enlarge (in, cases[__i__].method, "cpu");

  fail_unless (picture_compare (out, cpu, out->n_planes, 0).worst <= 1);
  if (spy.claimed_shared_memory < spy.shared_memory) {
    g_print ("Skipped the block's size for %u KiB, which this GPU lacks\n",
        cases[__i__].kibibytes);
    return;
  }
  fail_unless_equals_int (spy.with_dot_products, cases[__i__].has_dot_products);
  fail_unless_equals_int (
      spy.specs[NIS_SPEC_BLOCK_WIDTH], cases[__i__].block_width);
  fail_unless_equals_int (
      spy.specs[NIS_SPEC_BLOCK_HEIGHT], cases[__i__].block_height);
  if (spy.quiet && spy.messages == 1)
    spy.messages = 0;
}
GST_END_TEST;

void
suite_add_tests (TCase *tests)
{
  tcase_add_loop_test (
      tests, each_kind_of_device_agrees_with_the_cpu, 0, G_N_ELEMENTS (cases));
}
