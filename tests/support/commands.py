"""Runs the command line as a user does: in a process of its own."""

import subprocess
import sys
import time

COMMAND = [sys.executable, "-m", "crewflow"]


def run(*arguments, **options):
    command = [*COMMAND, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, encoding="utf-8", timeout=300, **options)


def start(*arguments, **options):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen([*COMMAND, *map(str, arguments)], encoding="utf-8", **pipes, **options)


def eventually(condition, seconds=30):
    """The first true value of `condition`. The wait only bounds a failing test; it is no target."""
    end = time.monotonic() + seconds
    while not (value := condition()):
        if time.monotonic() > end:
            return False
        time.sleep(0.05)
    return value
