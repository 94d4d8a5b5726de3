/* SPDX-License-Identifier: MIT */

#include "core/picture/colour-space.h"

static double
determinant (const double a[3], const double b[3], const double c[3])
{
  return a[0] * (b[1] * c[2] - b[2] * c[1]) -
      a[1] * (b[0] * c[2] - b[2] * c[0]) + a[2] * (b[0] * c[1] - b[1] * c[0]);
}

/* The amount of primary @index in @xyz, by Cramer's rule. */
static double
find_amount (double primaries[3][3], int index, const double xyz[3])
{
  const double *next = primaries[(index + 1) % 3],
               *last = primaries[(index + 2) % 3];

  return determinant (xyz, next, last) /
      determinant (primaries[index], next, last);
}

/* The XYZ of each primary, and then of the white that they add up to. */
static void
find_colours (double xyz[4][3], const NisColourSpace *space)
{
  for (int i = 0; i < 4; i++) {
    xyz[i][0] = space->primaries[i][0];
    xyz[i][1] = space->primaries[i][1];
    xyz[i][2] = 1 - xyz[i][0] - xyz[i][1];
  }
  for (int i = 0; i < 3; i++) {
    const double amount = find_amount (xyz, i, xyz[3]);

    for (int j = 0; j < 3; j++)
      xyz[i][j] *= amount;
  }
}

bool
nis_colour_space_convert_primaries (
    float matrix[9], const NisColourSpace *from, const NisColourSpace *to)
{
  double given[4][3], wanted[4][3];
  bool differs = false;

  find_colours (given, from);
  find_colours (wanted, to);
  for (int i = 0; i < 9; i++) {
    matrix[i] = (float) (find_amount (wanted, i / 3, given[i % 3]) /
        find_amount (wanted, i / 3, given[3]));
  }
  for (int i = 0; i < 8; i++)
    differs |= from->primaries[i / 2][i % 2] != to->primaries[i / 2][i % 2];
  return differs;
}
