from typing import NamedTuple

import pytest

from crewflow import Client
from crewflow.cli.main import main
from crewflow_server.server import Server
from crewflow_server.settings import Settings


@pytest.fixture(scope="session")
def server():
    running = Server(Settings(port=0))
    running.warm_up()
    yield running
    running.stop()


@pytest.fixture(scope="session")
def client(server):
    with Client(server.address) as connected:
        yield connected


class Finished(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def cli(server, capsys):
    """The command line in this process, against the shared server, which is quicker."""

    def run(*arguments):
        try:
            status = main([*map(str, arguments), "--server", server.address])
        except SystemExit as exit_request:
            status = exit_request.code
        return Finished(status, *capsys.readouterr())

    return run
