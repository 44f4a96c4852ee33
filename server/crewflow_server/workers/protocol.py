"""What a server and its own worker say to each other, pickled over a private pair of pipes."""

import pickle
import threading
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import IO

from crewflow_server.settings import Settings


@dataclass(frozen=True)
class Job:
    """Call `function(line, *arguments)`. It is named, so that the server need not import it."""

    function: str
    arguments: tuple[object, ...] = ()


@dataclass(frozen=True)
class Clock:
    """By `time.monotonic`, which all processes of a machine share."""

    began: float
    deliver_by: float


@dataclass(frozen=True)
class Stop:
    result_wanted: bool


@dataclass(frozen=True)
class Event:
    payload: object


@dataclass(frozen=True)
class Done:
    value: object = None
    error: Exception | None = None
    # The job left a thread behind that will not stop, so the worker must be killed.
    lingers: bool = False


class JobFailedError(Exception):
    """A job raised something unforeseen. The message is for the log, not for callers."""


@dataclass(frozen=True)
class Line:
    """A running job's line to the server."""

    send: Callable[[object], None]
    settings: Settings
    wrap_up: threading.Event = field(default_factory=threading.Event)
    abandon: threading.Event = field(default_factory=threading.Event)


def write_message(pipe: IO[bytes], message: object) -> None:
    pipe.write(pickle.dumps(message, pickle.HIGHEST_PROTOCOL))
    pipe.flush()


def read_messages(pipe: IO[bytes]) -> Iterator[object]:
    """Until the other side closes the pipe or dies."""
    try:
        while True:
            yield pickle.load(pipe)
    except (EOFError, OSError, pickle.UnpicklingError):
        return
