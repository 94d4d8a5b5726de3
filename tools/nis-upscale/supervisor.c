/* SPDX-License-Identifier: MIT */

#include "supervisor.h"

#include <errno.h>
#include <signal.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "report.h"

/* For the encoder to give up its last frames after Ctrl-C. */
#define GRACE_SECONDS 20

static volatile sig_atomic_t n_interrupts, is_overdue, fatal_signal;
/* 0 in that process itself. */
static volatile sig_atomic_t worker;

static const int fatal_signals[] = { SIGTERM, SIGHUP, SIGQUIT, SIGUSR1, SIGUSR2,
  SIGXCPU };

static void
on_signal (int number)
{
  if (number == SIGINT)
    n_interrupts++;
  else if (number == SIGALRM && n_interrupts > 0)
    is_overdue = TRUE;
  else
    fatal_signal = number;

  if (worker > 0 && (fatal_signal || is_overdue || n_interrupts > 1)) {
    kill (worker, SIGKILL);
  } else if (worker > 0) {
    kill (worker, SIGINT);
    alarm (GRACE_SECONDS);
  }
}

/* One that nohup has set to be ignored stays so. */
static void
handle_fatal_signals (const struct sigaction *action)
{
  for (gsize i = 0; i < G_N_ELEMENTS (fatal_signals); i++) {
    struct sigaction before;

    sigaction (fatal_signals[i], NULL, &before);
    if (before.sa_handler != SIG_IGN)
      sigaction (fatal_signals[i], action, NULL);
  }
}

/* Without SA_RESTART, so that a wait for a pipe ends too. */
void
supervisor_init (void)
{
  const struct sigaction action = { .sa_handler = on_signal };

  sigaction (SIGINT, &action, NULL);
  sigaction (SIGALRM, &action, NULL);
  handle_fatal_signals (&action);
  /* These become errors of the write, which for a message do not matter. */
  signal (SIGPIPE, SIG_IGN);
  signal (SIGXFSZ, SIG_IGN);
  /* A parent that ignores this signal passes that on, and the kernel would then
   * discard the worker's exit status. */
  signal (SIGCHLD, SIG_DFL);
}

void
supervisor_finish (void)
{
  if (fatal_signal) {
    signal (fatal_signal, SIG_DFL);
    raise (fatal_signal);
  }
}

gboolean
supervisor_is_interrupted (void)
{
  return n_interrupts > 0 || fatal_signal;
}

void
supervisor_fail_if_interrupted (void)
{
  if (supervisor_is_interrupted ())
    report_failure ("interrupted before the first frame");
}

int
supervisor_run (int (*work) (const Job *job), const Job *job)
{
  const pid_t child = fork ();
  pid_t ended;
  int status;

  if (child < 0) {
    report ("%s", g_strerror (errno));
    return STATUS_FAILED;
  }
  if (child == 0) {
    prctl (PR_SET_PDEATHSIG, SIGKILL);
    handle_fatal_signals (&(struct sigaction){ .sa_handler = SIG_DFL });
    _exit (work (job));
  }

  worker = child;
  if (supervisor_is_interrupted ())
    kill (child, SIGKILL);
  while ((ended = waitpid (child, &status, 0)) < 0 && errno == EINTR)
    ;
  worker = 0;
  alarm (0);

  if (ended < 0) {
    report ("the work on it could not be waited for (%s); nothing was written",
        g_strerror (errno));
    return STATUS_FAILED;
  }
  if (fatal_signal) {
    report ("stopped (%s); nothing was written", g_strsignal (fatal_signal));
    return STATUS_FAILED;
  }
  if (WIFEXITED (status))
    return WEXITSTATUS (status);
  if (supervisor_is_interrupted ())
    report ("interrupted%s; nothing was written",
        is_overdue             ? ", and the encoder did not finish"
            : n_interrupts > 1 ? " twice"
                               : "");
  else
    report ("the work on it crashed (%s); nothing was written",
        g_strsignal (WTERMSIG (status)));
  return STATUS_FAILED;
}
