/* SPDX-License-Identifier: MIT */

#include "support/film.h"

#include <math.h>

static double
brightness (int scene, int plane, double x, double y)
{
  const double turn = 1.3 * scene + 0.8 * plane;
  const double u = x * cos (turn) + y * sin (turn) + 40 * scene,
               v = y * cos (turn) - x * sin (turn);
  const double shapes = tanh (4 * sin (u * 0.09 + 2 * sin (v * 0.06)));
  const double texture =
      sin (u * 0.71 + 3 * sin (v * 0.23)) * sin (v * 0.53 + 2 * sin (u * 0.31));

  return 0.5 + 0.16 * shapes + 0.1 * sin (v * 0.04 + turn) + 0.06 * texture;
}

Picture *
film_shoot (GstVideoInfo info, int scene, double x, double y)
{
  Picture *picture = picture_new (info);

  for (int i = 0; i < picture->n_planes; i++) {
    EACH_SAMPLE (&picture->planes[i], column, row) {
      SAMPLE (&picture->planes[i], column, row) =
          picture_max_code (picture, i) *
          brightness (scene, i, x + (column << info.finfo->w_sub[i]),
              y + (row << info.finfo->h_sub[i]));
    }
  }
  picture_round (picture);
  return picture;
}

static double
gaussian (GRand *random)
{
  const double radius = sqrt (-2 * log (1 - g_rand_double (random)));

  return radius * cos (2 * G_PI * g_rand_double (random));
}

Picture *
film_add_grain (const Picture *clean, Grain grain, guint32 seed)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (seed);
  Picture *noisy =
      picture_crop (clean, 0, 0, clean->info.width, clean->info.height);

  for (int i = 0; i < MIN (noisy->n_planes, 3); i++) {
    Plane *plane = &noisy->planes[i];
    g_auto (Plane) white = plane_new (plane->width + 1, plane->height + 1);
    const double top = picture_max_code (noisy, i);

    EACH_SAMPLE (&white, x, y)
      SAMPLE (&white, x, y) = gaussian (random);
    EACH_SAMPLE (plane, x, y) {
      double noise = SAMPLE (&white, x, y);

      if (grain.is_coarse)
        noise = (noise + SAMPLE (&white, x + 1, y) + SAMPLE (&white, x, y + 1) +
                    SAMPLE (&white, x + 1, y + 1)) /
            2;
      if (grain.follows_tone)
        noise *= 1.5 - SAMPLE (plane, x, y) / top;
      SAMPLE (plane, x, y) += noise * grain.deviation * top / 255;
    }
  }
  picture_round (noisy);
  return noisy;
}

double
film_error (const Picture *actual, const Picture *clean, int plane)
{
  const Plane *own = &actual->planes[plane];
  double squares = 0;

  EACH_SAMPLE (own, x, y)
    squares +=
        pow (SAMPLE (own, x, y) - SAMPLE (&clean->planes[plane], x, y), 2);
  return sqrt (squares / (own->width * own->height)) * 255 /
      picture_max_code (actual, plane);
}

Picture *
film_show (Rig *rig, const Picture *clean, Grain grain, guint32 seed)
{
  g_autoptr (Picture) noisy = film_add_grain (clean, grain, seed);

  return rig_scale (rig, noisy);
}

Picture *
film_run (Rig *rig, const Picture *clean, Grain grain, int n_frames)
{
  for (int i = 0; i < n_frames - 1; i++)
    picture_free (film_show (rig, clean, grain, i));
  return film_show (rig, clean, grain, n_frames - 1);
}
