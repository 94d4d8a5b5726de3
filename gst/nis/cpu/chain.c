/* SPDX-License-Identifier: MIT */

#include "cpu/chain.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "common/minmax.h"
#include "cpu/rows/family.h"

/* For all the windows of a chain, in bytes. Only the rows under a single
 * output's taps may exceed it. */
#define WINDOWS_BUDGET ((size_t) 1 << 20)

/* Some rows of each plane. */
typedef struct {
  NisSpan of[NIS_MAX_PLAN_PLANES];
} PlaneRows;

static bool
is_empty (NisSpan span)
{
  return span.first >= span.end;
}

static ptrdiff_t
window_stride (const NisChain *chain, int plane)
{
  return (ptrdiff_t) NIS_CACHE_LINE *
      nis_divide_up (chain->plan->planes[plane].row_bytes, NIS_CACHE_LINE);
}

/* The rows of @view among @rows of its plane. */
static NisSpan
rows_of_view (const NisView *view, NisSpan rows)
{
  return (NisSpan){
    nis_divide_up (nis_max (rows.first - view->y, 0), view->row_step),
    nis_min (nis_divide_up (nis_max (rows.end - view->y, 0), view->row_step),
        view->height),
  };
}

static void
need_rows (PlaneRows *needed, const NisView *view, NisSpan rows)
{
  NisSpan *hull = &needed->of[view->group.plane];
  const int last = view->height - 1;
  const NisSpan more = {
    view->y + nis_clamp (rows.first, 0, last) * view->row_step,
    view->y + nis_clamp (rows.end - 1, 0, last) * view->row_step + 1,
  };

  *hull = is_empty (*hull) ? more
                           : (NisSpan){ nis_min (hull->first, more.first),
                               nis_max (hull->end, more.end) };
}

/* Those at the start of @needed that an earlier step has left in a window. */
static int
count_kept (NisSpan held, NisSpan needed)
{
  return needed.first < held.first
      ? 0
      : nis_max (nis_min (held.end, needed.end) - needed.first, 0);
}

static NisSpan
rows_to_make (
    const NisPass *pass, const PlaneRows *held, const PlaneRows *needed)
{
  const int plane = pass->out.group.plane;
  NisSpan missing = needed->of[plane];

  missing.first += count_kept (held->of[plane], missing);
  return rows_of_view (&pass->out, missing);
}

/* Works back from the rows of the output that lie in @step. */
static PlaneRows
find_needs (const NisChain *chain, NisSpan step, const PlaneRows *held)
{
  PlaneRows needed = { 0 };

  for (int i = NIS_FIRST_OUTPUT; i < NIS_FIRST_INTERNAL; i++) {
    const int rows = chain->plan->planes[i].rows;

    needed.of[i] = (NisSpan){ step.first * rows / chain->height,
      step.end * rows / chain->height };
  }
  for (int i = chain->n_passes - 1; i >= 0; i--) {
    const NisPassTables *tables = chain->passes[i];
    const NisPass *pass = tables->pass;
    const NisSpan made = rows_to_make (pass, held, &needed);

    if (is_empty (made))
      continue;

    const NisSpan read = tables->family->rows_read (tables, made);
    const NisView alpha = nis_pass_alpha_view (pass);

    for (int j = 0; j < pass->n_inputs; j++)
      need_rows (&needed, &pass->in[j], read);
    for (int j = 0; j < pass->n_refs; j++)
      need_rows (&needed, &pass->refs[j],
          tables->family->ref_rows_read (tables, j, made));
    if (alpha.group.channels > 0)
      need_rows (&needed, &alpha, read);
  }
  return needed;
}

static void
hold (const NisChain *chain, PlaneRows *held, const PlaneRows *needed)
{
  for (int i = 0; i < chain->plan->n_planes; i++) {
    if (chain->has_window[i] && !is_empty (needed->of[i]))
      held->of[i] = needed->of[i];
  }
}

/* Empty once the slice has ended. */
static NisSpan
nth_step (const NisChain *chain, int slice, int index)
{
  const int top = slice * chain->slice_height - chain->lead;
  const int first = nis_max (top, 0) + index * chain->step_height;

  return (NisSpan){ first,
    nis_min (nis_min (first + chain->step_height, top + chain->slice_height),
        chain->height) };
}

static void
size_windows (NisChain *chain)
{
  int most_rows[NIS_MAX_PLAN_PLANES] = { 0 };

  for (int slice = 0; slice < chain->n_slices; slice++) {
    PlaneRows held = { 0 };
    NisSpan step;

    for (int i = 0; !is_empty (step = nth_step (chain, slice, i)); i++) {
      const PlaneRows needed = find_needs (chain, step, &held);

      hold (chain, &held, &needed);
      for (int j = 0; j < chain->plan->n_planes; j++)
        most_rows[j] = nis_max (most_rows[j], nis_span_length (held.of[j]));
    }
  }

  chain->windows_size = 0;
  for (int i = 0; i < chain->plan->n_planes; i++) {
    chain->window_sizes[i] = most_rows[i] * window_stride (chain, i);
    chain->windows_size += chain->window_sizes[i];
  }
}

/* The slices follow the bands of the first pass that scales, as that has the
 * most work. */
static void
cut_slices (NisChain *chain)
{
  const NisPassTables *const *busiest = chain->passes;

  while ((*busiest)->pass->stage < NIS_STAGE_DOUBLE &&
      busiest < &chain->passes[chain->n_passes - 1])
    busiest++;

  const NisView *out = &(*busiest)->pass->out;

  chain->height = chain->plan->planes[out->group.plane].rows;
  chain->slice_height = (*busiest)->slice_height * out->row_step;
  chain->lead = ((*busiest)->band_lead * out->row_step + chain->slice_height -
                    out->y % chain->slice_height) %
      chain->slice_height;
  chain->n_slices =
      nis_divide_up (chain->lead + chain->height, chain->slice_height);

  chain->step_height = chain->slice_height;
  size_windows (chain);
  while (chain->windows_size > WINDOWS_BUDGET && chain->step_height > 1) {
    chain->step_height = nis_divide_up (chain->step_height, 2);
    size_windows (chain);
  }
}

static bool
are_linked (const NisPass *a, const NisPass *b)
{
  return a->scan == b->scan &&
      (nis_pass_uses_plane (a, b->out.group.plane) ||
          nis_pass_uses_plane (b, a->out.group.plane));
}

static void
take_linked (NisChain *chain, const NisPassTables tables[], bool is_taken[])
{
  for (int i = 0; i < chain->n_passes; i++) {
    for (int j = 0; j < chain->plan->n_passes; j++) {
      if (!is_taken[j] && are_linked (chain->passes[i]->pass, tables[j].pass)) {
        is_taken[j] = true;
        chain->passes[chain->n_passes++] = &tables[j];
      }
    }
  }
}

static int
compare_stages (const void *a, const void *b)
{
  const NisPass *first = (*(const NisPassTables *const *) a)->pass;
  const NisPass *second = (*(const NisPassTables *const *) b)->pass;

  return first->stage == second->stage
      ? (int) (first - second)
      : (int) first->stage - (int) second->stage;
}

void
nis_chain_init (NisChain *chain, const NisPlan *plan,
    const NisPassTables tables[], int first, bool is_taken[])
{
  *chain = (NisChain){ plan, tables[first].pass->scan, 1, { &tables[first] } };
  is_taken[first] = true;
  take_linked (chain, tables, is_taken);
  qsort (
      chain->passes, chain->n_passes, sizeof (NisPassTables *), compare_stages);
  for (int i = 0; i < chain->n_passes; i++) {
    const NisGroup *out = &chain->passes[i]->pass->out.group;

    chain->has_window[out->plane] =
        out->plane >= NIS_FIRST_INTERNAL || nis_group_shares_pixels (out);
  }
  cut_slices (chain);
}

static void
slide_window (NisPlane *window, NisSpan held, NisSpan needed)
{
  const int kept = count_kept (held, needed);

  if (kept > 0)
    memmove (window->data,
        window->data + (needed.first - held.first) * window->stride,
        kept * window->stride);
  if (!is_empty (needed))
    window->first_row = needed.first;
}

static void
deliver (NisPlane plane, NisPlane window, NisShape shape, NisSpan rows)
{
  plane.data += rows.first * plane.stride;
  shape.rows = nis_span_length (rows);
  nis_plane_copy (plane, window, shape);
}

static void
make_rows (NisBand band, NisSpan rows)
{
  const NisPassTables *tables = band.tables;
  const int length = nis_span_length (rows);
  const int n_bands = nis_divide_up (length, tables->band_height);
  NisSegment segment;

  band.rows = &segment;
  for (int i = 0; i < n_bands; i++) {
    nis_segment_init (&segment, &band.pass->y,
        rows.first + length * i / n_bands,
        rows.first + length * (i + 1) / n_bands);
    for (int j = 0; j < tables->n_columns; j++) {
      band.columns = &tables->columns[j];
      tables->family->run (&band);
    }
  }
}

void
nis_chain_run_slice (const NisChain *chain, const NisFrameJob *frame, int slice,
    NisScratch *scratch, uint8_t *windows)
{
  static const PlaneRows nothing;
  const PlaneRows next =
      find_needs (chain, nth_step (chain, slice + 1, 0), &nothing);
  NisPlane planes[NIS_MAX_PLAN_PLANES];
  PlaneRows held = { 0 };
  NisSpan step;

  memcpy (planes, frame->planes, sizeof frame->planes);
  for (int i = 0; i < chain->plan->n_planes; i++) {
    if (chain->has_window[i])
      planes[i] = (NisPlane){ windows, window_stride (chain, i) };
    windows += chain->window_sizes[i];
  }

  for (int i = 0; !is_empty (step = nth_step (chain, slice, i)); i++) {
    const PlaneRows needed = find_needs (chain, step, &held);

    for (int j = 0; j < chain->plan->n_planes; j++) {
      if (chain->has_window[j])
        slide_window (&planes[j], held.of[j], needed.of[j]);
    }
    for (int j = 0; j < chain->n_passes; j++) {
      const NisPassTables *tables = chain->passes[j];
      const NisSpan shared = rows_to_make (tables->pass, &nothing, &next);

      make_rows ((NisBand){ frame, planes, tables, tables->pass, scratch,
                     is_empty (shared) ? INT_MAX : shared.first },
          rows_to_make (tables->pass, &held, &needed));
    }
    for (int j = NIS_FIRST_OUTPUT; j < NIS_FIRST_INTERNAL; j++) {
      if (chain->has_window[j])
        deliver (
            frame->planes[j], planes[j], chain->plan->planes[j], needed.of[j]);
    }
    hold (chain, &held, &needed);
  }
}
