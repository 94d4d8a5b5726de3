/* SPDX-License-Identifier: MIT */

#include "core/resample/cubic.h"

#include <math.h>

_Static_assert(NIS_CUBIC_ONE == NIS_PHASES, "A phase is a unit of the taps");

/* Only the outer taps are rounded. The inner ones then follow from the need to
 * keep a flat area and a ramp exact. */
NisCubicTaps
nis_cubic_get (int phase)
{
  const double t = (double) phase / NIS_PHASES;
  const double lobes = -NIS_CUBIC_ONE * t * (1 - t) / 2;
  const long first = lround (lobes * (1 - t)), last = lround (lobes * t);
  const long third = phase + first - 2 * last;

  return (NisCubicTaps){ { (int8_t) first,
      (int8_t) (NIS_CUBIC_ONE - first - third - last), (int8_t) third,
      (int8_t) last } };
}

bool
nis_cubic_suits (const NisPass *pass)
{
  const NisGroup *group = &pass->out.group;

  return group->content != NIS_CONTENT_RGB && group->step == group->channels &&
      nis_group_is_laid_out_as (&pass->in->group, group) &&
      pass->alpha.channels == 0;
}
