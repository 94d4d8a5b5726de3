/* SPDX-License-Identifier: MIT */

#include "cpu/reconstruct/partition.h"

#include "common/minmax.h"

#define MIN_EVEN_ROWS 64
/* Each frame moves a cut this share of the way to where the last frame's times
 * would put it. */
#define PACE 0.5

static void
rebalance (NisPartition *partition)
{
  const NisPartition last = *partition;
  double total = 0, before = 0;

  for (int i = 0; i < last.count; i++)
    total += last.times[i];
  for (int i = 1, part = 0; i < last.count && total > 0; i++) {
    const double due = total * i / last.count;

    while (part < last.count - 1 && before + last.times[part] <= due)
      before += last.times[part++];

    const double row = last.cuts[part] +
        (last.cuts[part + 1] - last.cuts[part]) * (due - before) /
            last.times[part];

    partition->cuts[i] = nis_clamp (
        (int) (last.cuts[i] + PACE * (row - last.cuts[i])),
        partition->cuts[i - 1] + 1, last.cuts[last.count] - (last.count - i));
  }
}

void
nis_partition_update (NisPartition *partition, int n_rows, int n_threads)
{
  const int count =
      nis_clamp (n_rows / MIN_EVEN_ROWS, 1, nis_min (n_threads, NIS_MAX_PARTS));

  if (count == partition->count && partition->cuts[count] == n_rows) {
    rebalance (partition);
    return;
  }
  *partition = (NisPartition){ count };
  for (int i = 1; i <= count; i++)
    partition->cuts[i] = i * n_rows / count;
}
