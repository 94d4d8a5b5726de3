/* SPDX-License-Identifier: MIT */

/* Matrices of 3x3, by rows. A result must not be an argument too. */

#pragma once

#include <math.h>
#include <stdbool.h>

static inline void
nis_matrix_apply (double result[3], const double matrix[9], const double v[3])
{
  for (int i = 0; i < 9; i += 3)
    result[i / 3] =
        matrix[i] * v[0] + matrix[i + 1] * v[1] + matrix[i + 2] * v[2];
}

static inline void
nis_matrix_multiply (double result[9], const double a[9], const double b[9])
{
  for (int i = 0; i < 9; i++) {
    const int row = i - i % 3, column = i % 3;

    result[i] = a[row] * b[column] + a[row + 1] * b[3 + column] +
        a[row + 2] * b[6 + column];
  }
}

/* Returns whether it has an inverse. */
static inline bool
nis_matrix_invert (double result[9], const double matrix[9])
{
  bool is_finite = true;

#define AT(row, column) matrix[(row) % 3 * 3 + (column) % 3]
  for (int i = 0; i < 9; i++)
    result[i] = AT (i + 1, i / 3 + 1) * AT (i + 2, i / 3 + 2) -
        AT (i + 1, i / 3 + 2) * AT (i + 2, i / 3 + 1);
#undef AT

  const double determinant =
      matrix[0] * result[0] + matrix[1] * result[3] + matrix[2] * result[6];

  for (int i = 0; i < 9; i++) {
    result[i] /= determinant;
    is_finite &= isfinite (result[i]) != 0;
  }
  return is_finite;
}
