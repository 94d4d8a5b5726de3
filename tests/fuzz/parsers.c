/* SPDX-License-Identifier: MIT */

/* libFuzzer's target for each parser of nis-upscale. PARSER names one. */

#include "parsers/parsers.h"

int LLVMFuzzerTestOneInput (const guint8 *data, gsize size);

static void
fuzz_container (Bytes file)
{
  const Bytes chunk = webp_find_chunk (file, "EXIF");

  g_assert_true (
      chunk.size == 0 || chunk.data + chunk.size <= file.data + file.size);
  container_check_length (file);
}

static void
fuzz_exif (Bytes file)
{
  g_autoptr (GBytes) upright = exif_make_upright (file);

  g_assert_cmpint (exif_get_orientation (file), >=, 1);
  g_assert_cmpint (exif_get_orientation (file), <=, 8);
  g_assert_cmpuint (g_bytes_get_size (upright), ==, file.size);
  g_assert_true (exif_get_density (file) >= 0);
}

/* What is clean has nothing more to lose. */
static void
fuzz_gif (Bytes file)
{
  Length length;
  g_autoptr (GBytes) once = gif_clean (file, &length);
  g_autoptr (GBytes) twice = gif_clean (bytes_of (once), &length);

  g_assert_cmpuint (g_bytes_get_size (once), <=, file.size + 1);
  g_assert_cmpuint (g_bytes_get_size (twice), >=, g_bytes_get_size (once));
  g_assert_cmpint (length, !=, LENGTH_CUT_SHORT);
}

int
LLVMFuzzerTestOneInput (const guint8 *data, gsize size)
{
  const struct {
    void (*container) (Bytes), (*exif) (Bytes), (*gif) (Bytes);
  } targets = { fuzz_container, fuzz_exif, fuzz_gif };

  targets.PARSER ((Bytes){ data, size });
  return 0;
}
