/* SPDX-License-Identifier: MIT */

#include "speed.h"

#include "trial.h"

/* Waves of a few pixels everywhere, so that no method finds a flat area to
 * skip. */
#define PATTERN "pattern=zone-plate kx=64 ky=48 kx2=10 ky2=10"

/* Long enough for a GPU to raise its clocks. */
#define RUN_MILLISECONDS 2000.0
#define MAX_FRAMES 500

static const struct {
  const char *name, *format, *properties;
} methods[] = {
  { "nis", "NV12", "method=nis" },
  { "neural-fast", "NV12", "method=neural-fast" },
  { "neural", "NV12", "method=neural" },
  { "neural-large", "NV12", "method=neural-large" },
  { "neural, temporal", "NV12", "method=neural temporal=true" },
  { "nis, denoised", "NV12", "method=nis denoise=1 noise-level=8" },
  { "reconstruct, RGBx", "RGBx", "method=reconstruct" },
};

/* A short run says how many frames the real one needs. */
static gboolean
measure (Trial *trial, TrialInput input, const char *chain, GError **error)
{
  if (!trial_run (trial, &input, chain, error))
    return FALSE;

  input.n_frames = (int) MIN (RUN_MILLISECONDS / trial->frame_time, MAX_FRAMES);
  if (input.n_frames <= TRIAL_FRAMES)
    return TRUE;
  trial_clear (trial);
  return trial_run (trial, &input, chain, error);
}

static void
print_rate (double milliseconds)
{
  if (milliseconds > 0)
    g_print (" %11.1f", 1000 / milliseconds);
  else
    g_print (" %11s", "unknown");
}

int
speed_print_table (const char *device, int width, int height)
{
  g_autofree char *title = g_strdup_printf (
      "frames/s, %dx%d to %dx%d", width, height, 2 * width, 2 * height);
  int n_failed = 0;

  g_print ("\n  %-34s %11s %11s\n", title, "GPU alone", "whole frame");
  for (size_t i = 0; i < G_N_ELEMENTS (methods); i++) {
    const TrialInput input = { methods[i].format, width, height, PATTERN,
      TRIAL_FRAMES };
    g_autofree char *chain = g_strdup_printf (
        "nisscale name=first %s %s scale=2", device, methods[i].properties);
    g_autoptr (GError) error = NULL;
    g_auto (Trial) trial = { 0 };

    g_print ("  %-34s", methods[i].name);
    if (measure (&trial, input, chain, &error)) {
      print_rate (trial.gpu_time);
      print_rate (trial.frame_time);
      g_print ("\n");
    } else if (trial_hit_a_limit (error)) {
      g_print ("skipped %s\n", error->message);
    } else {
      g_print ("FAILED  %s\n", error->message);
      n_failed++;
    }
  }
  return n_failed;
}
