/* SPDX-License-Identifier: MIT */

#include "cpu/reconstruct/partition.h"

#include "common/minmax.h"

#define MIN_EVEN_ROWS 64
/* Of the way to where the last frame's times would put a cut. */
#define PACE 0.5

static void
rebalance (NisShares *shares)
{
  const NisShares last = *shares;
  double total = 0, before = 0;

  for (int i = 0; i < last.count; i++)
    total += last.times[i];
  for (int i = 1, share = 0; i < last.count && total > 0; i++) {
    const double due = total * i / last.count;

    while (share < last.count - 1 && before + last.times[share] <= due)
      before += last.times[share++];

    const double row = last.cuts[share] +
        (last.cuts[share + 1] - last.cuts[share]) * (due - before) /
            last.times[share];

    shares->cuts[i] =
        nis_clamp ((int) (last.cuts[i] + PACE * (row - last.cuts[i])),
            shares->cuts[i - 1] + 1, last.cuts[last.count] - (last.count - i));
  }
}

void
nis_shares_cut (NisShares *shares, int n_rows, int n_threads)
{
  const int count = nis_clamp (
      n_rows / MIN_EVEN_ROWS, 1, nis_min (n_threads, NIS_MAX_SHARES));

  if (count == shares->count && shares->cuts[count] == n_rows) {
    rebalance (shares);
    return;
  }
  *shares = (NisShares){ count };
  for (int i = 1; i <= count; i++)
    shares->cuts[i] = i * n_rows / count;
}
