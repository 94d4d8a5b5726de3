# SPDX-License-Identifier: MIT

"""Usage: drivers.py BUILD ARM_BUILD ARGUMENT...

Runs inside the guest's tree, with the arguments of scripts/test-drivers.
"""

import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext
from fnmatch import fnmatch
from pathlib import Path

import checks
from chips import MORE, USUAL, Chip, Machine


def run_checks(machine: Machine, chosen: dict[str, checks.Check]) -> list[bool]:
    results = []
    report = ""
    machine.prepare()
    for name, check in chosen.items():
        start = time.monotonic()
        try:
            details = check(machine)
            results.append(True)
        except (checks.Failure, OSError, subprocess.TimeoutExpired) as failure:
            details = str(failure)
            results.append(False)
        verdict = "OK  " if results[-1] else "FAIL"
        report += f"{verdict} {name} ({time.monotonic() - start:.0f} s): {details}\n"
    print(report, end="", flush=True)
    return results


def run_command(machine: Machine, words: list[str]) -> int:
    machine.prepare()
    with machine.compositor() if machine.chip.has_windows else nullcontext():
        return subprocess.call(machine.command(words))


def main(work: Path, build: str, arm_build: str, *arguments: str) -> int:
    def machine_of(chip: Chip) -> Machine:
        return Machine(chip, Path(arm_build if chip.driver.is_arm else build), work / chip.name)

    if arguments[:1] == ("run",):
        chips = {chip.name: chip for chip in USUAL + MORE}
        if len(arguments) < 3 or arguments[1] not in chips:
            sys.exit("Give a command, and before it one of: " + " ".join(chips))
        return run_command(machine_of(chips[arguments[1]]), list(arguments[2:]))

    is_full = "--all" in arguments
    globs = [word for word in arguments if word != "--all"] or ["*"]
    checks.make_clips(work)
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as threads:
        runs = []
        # The emulated ones take longest, so they start first.
        for chip in sorted(USUAL + MORE * is_full, key=lambda chip: not chip.driver.is_arm):
            named = {f"{chip.name}/{name}": check for name, check in checks.of(chip, is_full)}
            chosen = {n: check for n, check in named.items() if any(fnmatch(n, g) for g in globs)}
            runs.append(threads.submit(run_checks, machine_of(chip), chosen))
        results = [result for run in runs for result in run.result()]
    print(f"{results.count(True)} passed, {results.count(False)} failed, 0 skipped")
    return 0 if results and all(results) else 1


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        sys.exit(main(Path(folder), *sys.argv[1:]))
