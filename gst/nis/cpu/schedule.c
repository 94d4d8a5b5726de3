/* SPDX-License-Identifier: MIT */

#include "cpu/schedule.h"

#include <stdlib.h>

#include "common/minmax.h"
#include "cpu/families.h"

static size_t
round_to_lines (size_t size)
{
  return (size + NIS_CACHE_LINE - 1) / NIS_CACHE_LINE * NIS_CACHE_LINE;
}

static void *
allocate (NisSchedule *schedule, size_t size)
{
  size = round_to_lines (size);
  schedule->memory += size;
  return aligned_alloc (NIS_CACHE_LINE, size);
}

static bool
init_tables (NisSchedule *schedule, NisPassTables *tables, const NisPass *pass)
{
  const NisCpuFamily *family = nis_cpu_family_get (nis_pass_family (pass));

  *tables = (NisPassTables){ pass, family, .band_height = NIS_TILE_HEIGHT,
    .slice_height = NIS_TILE_HEIGHT, .tile_width = NIS_TILE_WIDTH };
  if (family->tables_size &&
      !(tables->own = allocate (schedule, family->tables_size (pass))))
    return false;
  if (family->prepare)
    family->prepare (tables);

  tables->n_columns = nis_divide_up (pass->out.width, tables->tile_width);
  tables->columns =
      allocate (schedule, tables->n_columns * sizeof (NisSegment));
  for (int i = 0; tables->columns && i < tables->n_columns; i++)
    nis_segment_init (&tables->columns[i], &pass->x, i * tables->tile_width,
        nis_min ((i + 1) * tables->tile_width, pass->out.width));
  return tables->columns != NULL;
}

static bool
link_chains (NisSchedule *schedule)
{
  bool is_taken[NIS_MAX_PASSES] = { 0 };

  for (int i = 0; i < schedule->plan.n_passes; i++) {
    if (is_taken[i])
      continue;

    NisChain *chain = allocate (schedule, sizeof *chain);

    if (!chain)
      return false;
    nis_chain_init (chain, &schedule->plan, schedule->tables, i, is_taken);
    schedule->chains[schedule->n_chains++] = chain;
  }
  return true;
}

static void
make_room (size_t *room, size_t size)
{
  if (size > *room)
    *room = round_to_lines (size);
}

static void
size_scratch (NisSchedule *schedule)
{
  size_t own = 0, patch = 0, windows = 0;

  for (int i = 0; i < schedule->plan.n_states; i++) {
    const NisPlanState *state = &schedule->plan.states[i];
    const NisCpuStateOps *ops = nis_cpu_family_get (state->family)->state;

    if (ops->count_scratch)
      make_room (&own, ops->count_scratch (state->config));
  }
  for (int i = 0; i < schedule->plan.n_passes; i++) {
    const NisPassTables *tables = &schedule->tables[i];

    make_room (&own, tables->family->scratch_size);
    if (tables->pass->alpha.channels > 0)
      make_room (&patch, nis_patch_offset (tables->pass, NIS_TILE_ROWS));
  }
  for (int i = 0; i < schedule->n_chains; i++)
    make_room (&windows, schedule->chains[i]->windows_size);
  schedule->patch_offset = sizeof (NisScratch) + own;
  schedule->windows_offset = schedule->patch_offset + patch;
  schedule->scratch_size = schedule->windows_offset + windows;
}

NisSchedule *
nis_schedule_new (const NisPlan *plan)
{
  NisSchedule *schedule = calloc (1, sizeof *schedule);
  bool complete = true;

  if (!schedule)
    return NULL;

  schedule->plan = *plan;
  nis_fixed_banks_init (&schedule->banks);
  for (int i = 0; complete && i < plan->n_passes; i++)
    complete =
        init_tables (schedule, &schedule->tables[i], &schedule->plan.passes[i]);
  if (!complete || !link_chains (schedule)) {
    nis_schedule_free (schedule);
    return NULL;
  }
  size_scratch (schedule);
  return schedule;
}

void
nis_schedule_free (NisSchedule *schedule)
{
  for (int i = 0; i < schedule->plan.n_passes; i++) {
    free (schedule->tables[i].columns);
    free (schedule->tables[i].own);
  }
  for (int i = 0; i < schedule->n_chains; i++)
    free (schedule->chains[i]);
  free (schedule);
}

NisFrameJob
nis_schedule_make_job (const NisSchedule *schedule, const NisKernels *kernels,
    const NisTuning *tuning, NisScan scan, const NisFrame *in,
    const NisFrame *out)
{
  NisFrameJob job = {
    .kernels = kernels,
    .banks = &schedule->banks,
    .levels = schedule->plan.levels,
    .tuning = *tuning,
    .fixed_tuning = nis_fixed_tuning_make (tuning, &schedule->plan.levels),
    .scan = scan,
  };

  for (int i = 0; i < NIS_MAX_PLANES; i++) {
    job.planes[NIS_FIRST_INPUT + i] = in->planes[i];
    job.planes[NIS_FIRST_OUTPUT + i] = out->planes[i];
  }
  return job;
}

static int
count_slices (const NisChain *chain, NisScan scan)
{
  return chain->scan == scan ? chain->n_slices : 0;
}

int
nis_schedule_count_slices (const NisSchedule *schedule, NisScan scan)
{
  int slices = 0;

  for (int i = 0; i < schedule->n_chains; i++)
    slices += count_slices (schedule->chains[i], scan);
  return slices;
}

/* Slices are numbered through the chains in order. Luma comes first, so that
 * the cheap slices of chroma even out the threads at the end. */
void
nis_schedule_run_slice (const NisSchedule *schedule, const NisFrameJob *job,
    int slice, NisScratch *scratch)
{
  NisChain *const *chain = schedule->chains;

  for (; slice >= count_slices (*chain, job->scan); chain++)
    slice -= count_slices (*chain, job->scan);
  scratch->patch = (uint8_t *) scratch + schedule->patch_offset;
  nis_chain_run_slice (*chain, job, slice, scratch,
      (uint8_t *) scratch + schedule->windows_offset);
}
