"""A real `crewflow serve` process on loopback."""

import json
import os
import socket
import subprocess
import tempfile
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import psutil

from tests.support.commands import COMMAND


@dataclass
class Served:
    address: str
    process: psutil.Popen
    _log_path: Path

    def log(self):
        """The whole lines so far, read through a handle that the server does not share."""
        return self._log_path.read_bytes().rpartition(b"\n")[0].decode("utf-8")

    def events(self):
        return [json.loads(line) for line in self.log().splitlines()]

    def busy_solvers(self):
        return [
            child
            for child in self.process.children()
            if "solver_jobs" in " ".join(child.cmdline()) and child.cpu_percent(0.15) > 20
        ]


@contextmanager
def serving(*flags, **environment):
    with tempfile.TemporaryDirectory() as folder, Path(folder, "log").open("wb") as log:
        command = [*COMMAND, "serve", "--port", "0", *map(str, flags)]
        options = {"stdout": subprocess.PIPE, "stderr": log, "env": os.environ | environment}
        with psutil.Popen(command, encoding="utf-8", **options) as process:
            try:
                yield Served(process.stdout.readline().split()[-1], process, Path(log.name))
            finally:
                if process.poll() is None:
                    process.terminate()
                try:
                    process.wait(60)
                except psutil.TimeoutExpired:
                    process.kill()
                    raise


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]
