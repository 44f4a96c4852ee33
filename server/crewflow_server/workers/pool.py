"""Keeps workers warm between calls, and replaces those that die."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from crewflow_server.workers.process import Worker, WorkerLostError

# Neither Python nor a JVM gives much memory back, so one that has grown is replaced.
_MOST_IDLE_MEGABYTES = 700


class WorkerPool:
    def __init__(self, new_worker: Callable[[], Worker], most_idle: int) -> None:
        self._new_worker = new_worker
        self._most_idle = most_idle
        self._lock = threading.Lock()
        self._idle: list[Worker] = []
        self._busy: set[Worker] = set()
        self._closed = False

    @contextmanager
    def lease(self) -> Iterator[Worker]:
        worker = self._take()
        try:
            yield worker
        finally:
            with self._lock:
                self._busy.discard(worker)
                is_fit = worker.is_alive and worker.megabytes < _MOST_IDLE_MEGABYTES
                stays = is_fit and len(self._idle) < self._most_idle and not self._closed
                if stays:
                    self._idle.append(worker)
            if not stays:
                worker.kill()

    def prepare(self) -> None:
        """Have a worker load its modules now, while the caller is busy with something else."""
        with self.lease():
            pass

    def close(self) -> None:
        with self._lock:
            self._closed = True
            workers, self._idle = [*self._idle, *self._busy], []
        for worker in workers:
            worker.kill()

    def _take(self) -> Worker:
        with self._lock:
            if self._closed:
                raise WorkerLostError("the server is shutting down")
            while self._idle and not self._idle[-1].is_alive:
                self._idle.pop().kill()
            worker = self._idle.pop() if self._idle else self._new_worker()
            self._busy.add(worker)
            return worker
