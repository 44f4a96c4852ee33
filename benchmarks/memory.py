"""Runs a command, and watches the memory of its whole process tree."""

import contextlib
import tempfile
import time
from typing import NamedTuple

import psutil

from tests.support.commands import COMMAND


class Run(NamedTuple):
    seconds: float
    peak_megabytes: float
    out: str


def tree_megabytes(process: psutil.Process) -> float:
    total = 0
    for member in (process, *process.children(recursive=True)):
        with contextlib.suppress(psutil.NoSuchProcess):
            total += member.memory_info().rss
    return total / 1e6


def watch(*arguments: object) -> Run:
    with tempfile.TemporaryFile() as out, tempfile.TemporaryFile() as err:
        began, peak = time.perf_counter(), 0.0
        process = psutil.Popen([*COMMAND, *map(str, arguments)], stdout=out, stderr=err)
        while process.poll() is None:
            with contextlib.suppress(psutil.NoSuchProcess):
                peak = max(peak, tree_megabytes(process))
            time.sleep(0.05)
        seconds = time.perf_counter() - began
        out.seek(0)
        err.seek(0)
        if process.returncode:
            raise RuntimeError(err.read().decode("utf-8"))
        return Run(seconds, peak, out.read().decode("utf-8"))
