/* SPDX-License-Identifier: MIT */

/* Holds a tier to the bytes of the C kernels. The reference takes its slices in
 * order with clean scratch memory. The tier takes them out of order and in
 * other steps, with other bytes there, into rows that lie elsewhere and start
 * out different; so checking C against itself finds faults too. */

#include <err.h>
#include <getopt.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "bench.h"
#include "trial.h"

#define EXIT_SKIPPED 77
#define MAX_FAILURES 10

static const char usage[] =
    "Usage: checker [--seed N] [--first N] [--count N] TIER\n"
    "       checker --bench [--photograph FILE.ppm] [PATTERN]";

typedef struct {
  NisKernels reference, tier;
  int seed;
} Checker;

static char current_trial[400];
static struct sigaction on_fault;

/* The access is tried again on return, and then goes to the earlier handler. */
static void
name_trial (int signal_number)
{
  if (write (STDOUT_FILENO, current_trial, strlen (current_trial)) < 0)
    _exit (1);
  sigaction (signal_number, &on_fault, NULL);
}

static SurfaceLayout
random_layout (Random *random, uint8_t filler)
{
  const int padding =
      random_one_in (random, 3) ? 0 : random_between (random, 1, 70);

  return (SurfaceLayout){ padding, random_one_in (random, 3), filler };
}

/* Only large pictures would have short steps. Alpha is weighed tile by tile, so
 * there the steps show in the rounding. */
static void
shorten_steps (NisSchedule *schedule, Random *random)
{
  for (int i = 0; i < schedule->plan.n_passes; i++) {
    if (schedule->plan.passes[i].alpha.channels > 0)
      return;
  }
  for (int i = 0; i < schedule->n_chains; i++) {
    NisChain *chain = schedule->chains[i];

    if (chain->step_height == chain->slice_height)
      chain->step_height = random_between (random, 1, chain->slice_height);
  }
}

static bool
check_trial (const Checker *checker, int index)
{
  Random random = { (uint64_t) checker->seed << 32 |
    (uint32_t) index * 2654435761u };
  const Trial trial = trial_make_random (index, &random);
  char description[300];

  trial_describe (&trial, description, sizeof description);
  snprintf (current_trial, sizeof current_trial,
      "  in --seed %d --first %d: %s\n", checker->seed, index, description);

  NisSchedule *schedule = trial_schedule (&trial);
  const NisShape *shapes = schedule->plan.planes;
  Surface in =
      surface_make (&shapes[NIS_FIRST_INPUT], random_layout (&random, 0));
  Surface expected =
      surface_make (&shapes[NIS_FIRST_OUTPUT], random_layout (&random, 0));
  Surface actual = surface_make (
      &shapes[NIS_FIRST_OUTPUT], random_layout (&random, UINT8_MAX));
  NisScratch *clean = scratch_new (schedule, 0);
  NisScratch *dirty = scratch_new (schedule, random_between (&random, 1, 0x3f));

  pattern_draw (trial.pattern, &in, trial.job.in.format, &random);
  surface_forbid_writes (&in);
  trial_run (
      &trial, schedule, &checker->reference, &in, &expected, clean, NULL);
  if (random_one_in (&random, 2))
    shorten_steps (schedule, &random);
  trial_run (&trial, schedule, &checker->tier, &in, &actual, dirty, &random);

  const bool agrees = surface_guards_are_intact (&actual) &&
      surface_equals (&actual, &expected);

  if (!agrees)
    fputs (current_trial, stdout);
  surface_clear (&in);
  surface_clear (&expected);
  surface_clear (&actual);
  free (clean);
  free (dirty);
  nis_schedule_free (schedule);
  return agrees;
}

static int
check_tier (const char *name, int seed, int first, int count)
{
  Checker checker = { .seed = seed };
  int done = 0, failures = 0;

  if (!nis_kernels_init (&checker.reference, "c") ||
      !nis_kernels_init (&checker.tier, name))
    errx (2, "There is no tier named %s", name);
  if (strcmp (checker.tier.name, name) != 0) {
    printf ("Skipped: the processor lacks %s\n", name);
    return EXIT_SKIPPED;
  }

  sigaction (
      SIGSEGV, &(struct sigaction){ .sa_handler = name_trial }, &on_fault);
  for (; done < count && failures < MAX_FAILURES; done++)
    failures += !check_trial (&checker, first + done);
  printf ("%s: %d of %d trials agree with C\n", name, done - failures, done);
  return failures > 0 || done == 0;
}

static int
parse_number (const char *text)
{
  char *end;
  const long number = strtol (text, &end, 10);

  if (end == text || *end || number < 0 || number > INT32_MAX / 2)
    errx (2, "Not a usable number: %s", text);
  return (int) number;
}

int
main (int argc, char **argv)
{
  static const struct option options[] = {
    { "seed", required_argument, NULL, 's' },
    { "first", required_argument, NULL, 'f' },
    { "count", required_argument, NULL, 'c' },
    { "bench", no_argument, NULL, 'b' },
    { "photograph", required_argument, NULL, 'p' },
    { 0 },
  };
  const char *photograph = "/usr/share/libjxl-testdata/jxl/flower/flower.pnm";
  int seed = 0, first = 0, count = 2000, option;
  bool is_bench = false;

  setvbuf (stdout, NULL, _IOLBF, 0);
  while ((option = getopt_long (argc, argv, "", options, NULL)) != -1) {
    if (option == 's')
      seed = parse_number (optarg);
    else if (option == 'f')
      first = parse_number (optarg);
    else if (option == 'c')
      count = parse_number (optarg);
    else if (option == 'b')
      is_bench = true;
    else if (option == 'p')
      photograph = optarg;
    else
      errx (2, "\n%s", usage);
  }

  if (is_bench)
    return bench_run (optind < argc ? argv[optind] : "*", photograph) == 0;
  if (optind != argc - 1)
    errx (2, "\n%s", usage);
  return check_tier (argv[optind], seed, first, count);
}
