"""Where chains run."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager
from typing import Protocol

from crewflow_solver.search.chain import Chain, Leg, run_leg


class ChainRunner(Protocol):
    # How long a leg should be. Progress and requests to stop are seen between legs.
    leg_seconds: float

    def run(
        self, chains: list[Chain], legs: list[Leg], must_end: Callable[[], object]
    ) -> list[Chain]:
        """Each chain after its leg. They may be copies.

        A runner that has to wait asks `must_end`, and may then return a chain as it was.
        """


class ThreadRunner:
    """One thread a chain. The kernel and HiGHS release the GIL, so they use all cores."""

    leg_seconds = 0.05

    def __init__(self, threads: ThreadPoolExecutor) -> None:
        self._threads = threads

    def run(
        self, chains: list[Chain], legs: list[Leg], must_end: Callable[[], object]
    ) -> list[Chain]:
        others = self._threads.map(run_leg, chains[1:], legs[1:])
        return [run_leg(chains[0], legs[0]), *others]


OpenRunner = Callable[[int], AbstractContextManager[ChainRunner]]


@contextmanager
def local_runner(chains: int) -> Iterator[ChainRunner]:
    with ThreadPoolExecutor(chains, thread_name_prefix="chain") as threads:
        yield ThreadRunner(threads)
