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

static volatile sig_atomic_t n_interrupts, is_overdue;
/* 0 in that process itself. */
static volatile sig_atomic_t worker;

static void
on_signal (int number)
{
  is_overdue |= number == SIGALRM;
  n_interrupts += number != SIGALRM;
  if (worker > 0 && (is_overdue || n_interrupts > 1)) {
    kill (worker, SIGKILL);
  } else if (worker > 0) {
    kill (worker, SIGTERM);
    alarm (GRACE_SECONDS);
  }
}

/* Without SA_RESTART, so that a wait for a pipe ends too. */
void
supervisor_init (void)
{
  const struct sigaction action = { .sa_handler = on_signal };

  sigaction (SIGINT, &action, NULL);
  sigaction (SIGTERM, &action, NULL);
  sigaction (SIGALRM, &action, NULL);
  /* A parent that ignores this signal passes that on, and the kernel would then
   * discard the worker's exit status. */
  signal (SIGCHLD, SIG_DFL);
}

gboolean
supervisor_is_interrupted (void)
{
  return n_interrupts > 0;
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
