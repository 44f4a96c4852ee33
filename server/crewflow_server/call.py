"""One running call: its work goes on in a thread, and the handler only passes on what it posts."""

import math
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from typing import TypeVar

from crewflow_api.v1 import CurvePoint, Phase, Progress

Answer = TypeVar("Answer")

_SHORTEST_INTERVAL_SECONDS = 0.1
_HEARTBEAT_SECONDS = 0.4
_DELIVERY_SECONDS = 0.4


class Call:
    """Holds only the newest progress, so a slow reader neither stalls the work nor grows memory."""

    def __init__(self, seconds_to_deadline: float = math.inf) -> None:
        # The time limit counts from when the call's turn came.
        self.arrived = self.began = time.monotonic()
        margin = min(seconds_to_deadline / 2, _DELIVERY_SECONDS + min(seconds_to_deadline / 20, 2))
        self.deliver_by = self.arrived + seconds_to_deadline - margin
        self.is_solving = False
        self.is_answered = False
        self.wrap_up = threading.Event()
        self.abandon = threading.Event()
        self._progress = Progress(phase=Phase.PHASE_STARTING)
        # These are few, and none may be dropped.
        self._points: deque[CurvePoint] = deque()

    def post(self, progress: object) -> None:
        if isinstance(progress, CurvePoint):
            self._points.append(progress)
            return
        assert isinstance(progress, Progress)
        # A call may search twice, and its progress must not seem to go back.
        progress.fraction_done = max(progress.fraction_done, self._progress.fraction_done)
        progress.iteration = max(progress.iteration, self._progress.iteration)
        self._progress = progress

    def wait_at(self, place: int) -> None:
        """The call's place in the queue, or 0 when its turn has come."""
        phase = Phase.PHASE_QUEUED if place else Phase.PHASE_STARTING
        self._progress = Progress(phase=phase, queue_position=place or None)
        self.began = time.monotonic()

    def enter(self, phase: Phase.ValueType) -> None:
        progress = self.snapshot()
        progress.phase = phase
        self._progress = progress

    def stream(self, work: Callable[[], Answer]) -> Iterator[Progress | CurvePoint | Answer]:
        """Progress at once, on news and as a heartbeat; then the work's answer or its error."""
        future: Future[Answer] = Future()
        finished = threading.Event()

        def run() -> None:
            try:
                future.set_result(work())
            except Exception as error:
                future.set_exception(error)
            finished.set()

        sent, sent_at = self.snapshot(), time.monotonic()
        threading.Thread(target=run, name="call", daemon=True).start()
        yield sent
        while not finished.wait(_SHORTEST_INTERVAL_SECONDS):
            yield from self._new_points()
            latest = self.snapshot()
            if _news(latest) != _news(sent) or time.monotonic() - sent_at >= _HEARTBEAT_SECONDS:
                sent, sent_at = latest, time.monotonic()
                yield sent
        answer = future.result()
        yield from self._new_points()
        if (latest := self.snapshot()).phase != sent.phase:
            yield latest
        self.is_answered = not self.abandon.is_set()
        yield answer

    def _new_points(self) -> Iterator[CurvePoint]:
        while self._points:
            yield self._points.popleft()

    def snapshot(self) -> Progress:
        snapshot = Progress()
        snapshot.CopyFrom(self._progress)
        snapshot.elapsed_seconds = time.monotonic() - self.arrived
        return snapshot


def _news(progress: Progress) -> tuple[float, ...]:
    return (
        progress.phase,
        progress.queue_position or 0,
        progress.best_cost,
        progress.best_duration_days,
        progress.lower_bound,
    )
