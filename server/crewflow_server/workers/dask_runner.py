"""Runs the chains on a Dask cluster. Dask does the scheduling, and repeats a dead worker's leg."""

import functools
import pickle
import time
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from typing import Any

from crewflow_api.faults import UnavailableError
from crewflow_solver.search.chain import Chain, Leg, run_leg

_CONNECT_SECONDS = 10
_POLL_SECONDS = 0.05


class DaskRunner:
    # Each leg sends a chain there and back, so legs are longer than local ones.
    leg_seconds = 0.4

    def __init__(self, address: str) -> None:
        self._client = _connect(address)
        if self._client.status != "running":
            _connect.cache_clear()
            self._client = _connect(address)

    def threads(self) -> int:
        return max(1, sum(self._client.nthreads().values()))

    @contextmanager
    def open(self, _chains: int) -> Iterator["DaskRunner"]:
        yield self

    def run(
        self, chains: list[Chain], legs: list[Leg], must_end: Callable[[], object]
    ) -> list[Chain]:
        from distributed import KilledWorker

        # As bytes, since Dask would hand the arrays back read-only.
        with warnings.catch_warnings(action="ignore"):
            futures = self._client.map(
                _run_pickled, list(map(pickle.dumps, chains)), legs, pure=False
            )
        patient_until = time.monotonic() + self.leg_seconds
        try:
            while waiting := [future for future in futures if not future.done()]:
                if must_end() and time.monotonic() > patient_until:
                    break
                with suppress(TimeoutError):
                    waiting[0].exception(timeout=_POLL_SECONDS)
            return [
                pickle.loads(f.result()) if f.done() else c
                for f, c in zip(futures, chains, strict=True)
            ]
        except (KilledWorker, CancelledError, OSError):
            raise UnavailableError("the Dask cluster lost the search") from None
        finally:
            for future in futures:
                future.release()


def _run_pickled(chain: bytes, leg: Leg) -> bytes:
    return pickle.dumps(run_leg(pickle.loads(chain), leg))


@functools.cache
def _connect(address: str) -> Any:
    from distributed import Client

    try:
        return Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError):
        raise UnavailableError("the Dask cluster does not answer") from None
