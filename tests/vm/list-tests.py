#!/usr/bin/env python3
# SPDX-License-Identifier: MIT

"""Usage: list-tests.py BUILD_DIR SUITE [PATTERN...]

Prints a meson suite as calls of the guest's run_test: under emulation meson
itself would take longer than the tests.
"""

import fnmatch
import json
import shlex
import sys
from pathlib import Path
from typing import Any


def as_shell(test: dict[str, Any], build_dir: str) -> str:
    commands = [["cd", test["workdir"] or build_dir]]
    commands += [["export", f"{name}={value}"] for name, value in test["env"].items()]
    commands += [["run_test", test["name"], str(test["timeout"]), *test["cmd"]]]
    return "(" + " && ".join(map(shlex.join, commands)) + ")"


def main(build_dir: str, suite: str, *patterns: str) -> None:
    listing = Path(build_dir, "meson-info/intro-tests.json").read_bytes()
    tests = [
        test
        for test in json.loads(listing)
        if any(name.endswith(f":{suite}") for name in test["suite"])
        and any(fnmatch.fnmatch(test["name"], pattern) for pattern in patterns or ["*"])
    ]
    if not tests:
        sys.exit(f"No such tests in the suite {suite} of {build_dir}")
    for test in tests:
        print(as_shell(test, build_dir))


if __name__ == "__main__":
    main(*sys.argv[1:])
