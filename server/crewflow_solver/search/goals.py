"""What an annealing is for, which decides what it reports and when it is done."""

import math

from crewflow_solver.model.ordering import Ordering
from crewflow_solver.search.chain import Priced
from crewflow_solver.search.monitor import Monitor

_NO_OVERLAP_DAYS = 1e-7


class LeastCost:
    def __init__(self, ordering: Ordering, monitor: Monitor) -> None:
        self._ordering = ordering
        self._monitor = monitor
        self._least = math.inf

    def announce(self, priced: Priced) -> None:
        if priced.cost < self._least:
            self._monitor.progress.best_cost = self._least = priced.cost
            self._monitor.progress.best_order[:] = self._ordering.to_ids(priced.order)

    def observe(self, best: Priced, current_cost: float, temperature: float, done: float) -> None:
        self.announce(best)
        self._monitor.progress.current_cost = current_cost
        self._monitor.progress.temperature = temperature
        self._monitor.reach(done)

    def is_unbeatable(self, best: Priced) -> bool:
        return False


class NoOverlap:
    """Any feasible order. The costs are days here, so they are not reported."""

    def observe(self, best: Priced, current_cost: float, temperature: float, done: float) -> None:
        pass

    def is_unbeatable(self, best: Priced) -> bool:
        return best.cost < _NO_OVERLAP_DAYS
