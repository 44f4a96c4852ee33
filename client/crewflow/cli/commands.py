"""One function for each command."""

import signal
import threading
from argparse import Namespace

from crewflow.cli.arguments import search_options
from crewflow.cli.progress import print_line, progress_display
from crewflow.cli.summary import result_summary, schedule_summary, size_line
from crewflow.cli.terminal import first_interrupt_as_event, plain, say
from crewflow.client import Client
from crewflow.files import check_output, load_project, write_atomically
from crewflow_api.faults import InputError, input_error
from crewflow_api.v1 import EvaluateResponse, OptimizeResponse, ValidateResponse
from crewflow_bridge.project_json import to_json


def optimize(given: Namespace) -> None:
    project = load_project(given.input)
    if given.output:
        check_output(given.output, given.input)
        if given.output.suffix.lower() != ".json":
            raise input_error("", f"cannot write {given.output}: its name must end in .json")
    with (
        first_interrupt_as_event() as stop,
        Client(given.server) as client,
        progress_display(given.progress) as show,
    ):
        result = client.optimize(project, search_options(given), on_progress=show, stop=stop)
    for warning in result.warnings:
        say(f"warning: {warning}")
    try:
        if given.output:
            write_atomically(given.output, (to_json(result) + "\n").encode("utf-8"))
    finally:  # A file that cannot be written must not cost the user the result.
        if given.progress == "jsonl":
            print_line(OptimizeResponse(result=result))
        else:
            print(to_json(result) if given.json else result_summary(project, result))


def evaluate(given: Namespace) -> None:
    project = load_project(given.input)
    with Client(given.server) as client:
        schedule = client.evaluate(project, given.order)
    response = EvaluateResponse(schedule=schedule)
    print(to_json(response) if given.json else schedule_summary(project, schedule))


def validate(given: Namespace) -> None:
    try:
        project = load_project(given.input)
        with Client(given.server) as client:
            faults = client.validate(project)
    except InputError as error:
        faults = error.faults
    if given.json:
        print(to_json(ValidateResponse(faults=faults)))
    if faults:
        raise InputError(faults)
    if not given.json:
        print(plain(f"Valid. {size_line(project)}"))


def health(given: Namespace) -> None:
    with Client(given.server) as client:
        if not client.is_serving():
            raise OSError(f"{given.server} is not serving")
    print("serving")


def serve(given: Namespace) -> None:
    from crewflow_server.server import Server

    stop = threading.Event()
    for name in (signal.SIGINT, signal.SIGTERM):
        signal.signal(name, lambda *_: stop.set())
    server = Server(given.host, given.port)
    print(f"crewflow is listening on {server.address}", flush=True)
    threading.Thread(target=server.warm_up, daemon=True).start()
    while not stop.wait(0.2):  # On Windows, a wait without a timeout is deaf to Ctrl-C.
        pass
    server.stop()
