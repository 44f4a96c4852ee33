"""Lets a bounded number of calls work at once, while a bounded number wait in line."""

import threading
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager

from crewflow_api.faults import UnavailableError
from crewflow_server.call import Call
from crewflow_solver.errors import AbandonedError

_POLL_SECONDS = 0.1
SHUTTING_DOWN = "the server is shutting down"


class BusyError(Exception):
    """There is no room for the call now."""


class Gate:
    def __init__(self, slots: int, most_waiting: int) -> None:
        self._slots = slots
        self._room = slots + most_waiting
        # The first `slots` of these are at work.
        self._line: deque[Call] = deque()
        self._changed = threading.Condition()

    @property
    def running(self) -> int:
        return min(len(self._line), self._slots)

    @property
    def waiting(self) -> int:
        return len(self._line) - self.running

    def join(self, call: Call, always: bool = False) -> None:
        """Raises BusyError if the line is full. `always` is for a call that is already at work."""
        with self._changed:
            if len(self._line) >= self._room and not always:
                raise BusyError(f"{self._slots} calls are running and {self.waiting} are waiting")
            self._line.append(call)
            if not always:
                call.wait_at(max(0, len(self._line) - self._slots))

    @contextmanager
    def turn(self, call: Call, announce: bool = True) -> Iterator[None]:
        """Waits for the turn of a call that has joined, and gives up its place afterwards."""
        try:
            with self._changed:
                while (place := self._line.index(call) + 1 - self._slots) > 0:
                    if call.abandon.is_set():
                        raise AbandonedError
                    if announce and call.wrap_up.is_set():
                        break
                    if announce:
                        call.wait_at(place)
                    self._changed.wait(_POLL_SECONDS)
            if announce and call.wrap_up.is_set():
                raise UnavailableError(SHUTTING_DOWN)
            if announce:
                call.wait_at(0)
            yield
        finally:
            with self._changed:
                self._line.remove(call)
                self._changed.notify_all()
