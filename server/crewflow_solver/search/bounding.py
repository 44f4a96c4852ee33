"""Raises the lower bound as far as a share of the budget allows."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from crewflow_solver.arrays import Flags, Order
from crewflow_solver.model.network import Network
from crewflow_solver.model.ordering import Ordering
from crewflow_solver.proof.assignment import Ascent, Assignment

_MOST_STEPS = 1000
_WORK = 3e8
_ORDERS_KEPT = 12


@dataclass
class Bounding:
    best: Assignment | None = None
    # What the dual flow suggested along the way.
    orders: list[Order] = field(default_factory=list)


def allowed_positions(ordering: Ordering) -> Flags:
    """By position and unit."""
    first, last = ordering.windows()
    positions = np.arange(len(first))[:, None]
    allowed: Flags = (positions >= first) & (positions <= last)
    return allowed


def ascend(
    network: Network, ordering: Ordering, start: Order, go_on: Callable[[float], bool]
) -> Bounding:
    """`go_on` is told each bound. The steps depend on the project alone, so the result repeats."""
    ascent, found = Ascent(network, allowed_positions(ordering), start), Bounding()
    steps = int(np.clip(_WORK / ascent.work_per_step, 20, _MOST_STEPS)) if ascent.is_useful else 0
    sampled = set(np.geomspace(3, max(3, steps), _ORDERS_KEPT).astype(int).tolist())
    for number in range(1, steps + 1):
        if (assignment := ascent.step()) is None:
            break
        if found.best is None or assignment.bound > found.best.bound:
            found.best = assignment
        if number in sampled:
            found.orders.append(assignment.order)
        if not go_on(assignment.bound):
            break
    return found
