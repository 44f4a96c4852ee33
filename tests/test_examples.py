"""The example clients, run as their first lines say."""

import os
import shutil
import subprocess
import sys

import pytest

from tests.support import commands
from tests.support.cases import EXAMPLES, case_path
from tests.support.serving import serving

CLIENTS = EXAMPLES / "clients"
TOKEN = {"CREWFLOW_TOKEN": "for-the-examples"}


@pytest.fixture(scope="module")
def address():
    with serving(**TOKEN) as served:
        yield served.address


def last_line(*command, **options):
    finished = subprocess.run(
        command, capture_output=True, encoding="utf-8", env=os.environ | TOKEN, **options
    )
    assert finished.returncode == 0, finished.stderr
    return finished.stdout.splitlines()[-1]


def test_python(address, tmp_path):
    arguments = (EXAMPLES / "estate.xml", tmp_path / "out.xml", address)
    assert last_line(sys.executable, CLIENTS / "sync_client.py", *arguments) == "1081550.67"
    assert b"<Project" in (tmp_path / "out.xml").read_bytes()


def test_asyncio(address):
    assert (
        last_line(sys.executable, CLIENTS / "asyncio_client.py", case_path("case_study"), address)
        == "1062976.29"
    )


def test_a_pipe(server):
    with commands.start(
        "optimize", case_path("case_study"), "--progress", "jsonl", "--server", server.address
    ) as source:
        assert (
            last_line(sys.executable, CLIENTS / "follow_progress.py", stdin=source.stdout)
            == "1062976.29"
        )


@pytest.mark.skipif(
    not (shutil.which("node") and (CLIENTS / "node" / "node_modules").is_dir()),
    reason="needs Node, and `npm install` in examples/clients/node",
)
def test_node(address, tmp_path):
    arguments = (EXAMPLES / "estate.xml", tmp_path / "out.xml", address)
    assert last_line("node", CLIENTS / "node" / "optimize.js", *arguments) == "1081550.67"
    assert b"<Project" in (tmp_path / "out.xml").read_bytes()
