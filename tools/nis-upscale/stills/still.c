/* SPDX-License-Identifier: MIT */

#include "stills/still.h"

#include <math.h>

#include "report.h"
#include "video/pixels.h"

#define PROFILE_SPACE_AT 16
#define SRGB_GAMMA 0.45455
#define SRGB_RED_X 0.64
#define SRGB_GREEN_X 0.3

Bytes
still_get_profile (const Still *still, const AVFrame *frame)
{
  const Bytes profile =
      still->profile ? bytes_of (still->profile) : (Bytes){ 0 };

  if (bytes_match (profile, PROFILE_SPACE_AT,
          pixels_are_grey (frame->format) ? "GRAY" : "RGB ", 4))
    return profile;
  if (still->profile)
    report_warning (
        "leaving out its colour profile, which is not for such pixels");
  return (Bytes){ 0 };
}

static gboolean
differs (double value, double usual)
{
  return value != 0 && fabs (value - usual) > 0.005;
}

gboolean
still_has_own_colours (const Still *still)
{
  return differs (still->gamma, SRGB_GAMMA) ||
      differs (still->chromaticities[2], SRGB_RED_X) ||
      differs (still->chromaticities[4], SRGB_GREEN_X);
}

GString *
still_start_pam (int width, int height, int depth, gboolean has_alpha)
{
  GString *pam = g_string_new (NULL);

  g_string_printf (pam,
      "P7\nWIDTH %d\nHEIGHT %d\nDEPTH %d\nMAXVAL %d\nTUPLTYPE RGB%s\nENDHDR\n",
      width, height, 3 + has_alpha, (1 << depth) - 1,
      has_alpha ? "_ALPHA" : "");
  return pam;
}
