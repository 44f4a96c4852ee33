"""The temperatures, and how long the chains stay at each."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from crewflow_api.v1 import Annealing
from crewflow_solver.search.budget import Budget

_STEPS = 40
# Several short coolings find the optimum more surely than a long one, once each has this many.
_MOVES_PER_COOLING_OVER_UNITS_SQUARED = 150


class Stage(NamedTuple):
    """Ends when all chains together have made `until_move` moves, or at `until_seconds`."""

    temperature: float
    until_move: float
    until_seconds: float
    # Whether all chains first jump to the best order so far.
    from_best: bool = False


@dataclass(frozen=True)
class Temperatures:
    hot: float
    cold: float


def fit_temperatures(annealing: Annealing, cost_differences: list[float]) -> Temperatures:
    """Hot enough to take a typical move, and cold enough to tell the small ones apart."""
    hot = float(np.mean(cost_differences))
    cold = min(hot / 30, float(np.quantile(cost_differences, 0.25)) / 3)
    hot = annealing.initial_temperature or max(hot, annealing.final_temperature)
    return Temperatures(hot, annealing.final_temperature or min(cold, hot / 30))


def stages(
    annealing: Annealing,
    temperatures: Temperatures,
    budget: Budget,
    unit_count: int,
    clock: Callable[[], float],
) -> Iterator[Stage]:
    if annealing.cooling_factor or annealing.moves_per_temperature:
        return _prescribed(annealing, temperatures, budget, clock())
    return _repeated(temperatures, budget, unit_count, clock)


def _prescribed(
    annealing: Annealing, temperatures: Temperatures, budget: Budget, now: float
) -> Iterator[Stage]:
    """One cooling, with the caller's factor, moves a temperature, or both."""
    hot, factor = temperatures.hot, annealing.cooling_factor
    depth = math.log(temperatures.cold) - math.log(hot)
    step_moves: float = annealing.moves_per_temperature * budget.chains
    if factor:
        steps = math.floor(depth / math.log(factor) + 1e-9) + 1
    elif budget.moves < math.inf:
        steps = max(1, math.ceil(budget.moves / step_moves))
    else:
        steps = _STEPS
    paced_by_clock = not (factor and step_moves)
    factor = factor or math.exp(depth / max(1, steps - 1))
    if paced_by_clock and (not step_moves or budget.moves == math.inf):
        step_moves = budget.moves / steps
    for step in range(steps):
        share = (step + 1) / steps if paced_by_clock else 1
        yield Stage(hot * factor**step, (step + 1) * step_moves, _time_at(share, budget, now))


def _repeated(
    temperatures: Temperatures, budget: Budget, unit_count: int, clock: Callable[[], float]
) -> Iterator[Stage]:
    """As many coolings as the budget holds."""
    length: float = _MOVES_PER_COOLING_OVER_UNITS_SQUARED * unit_count**2 * budget.chains
    coolings = math.inf
    if budget.moves < math.inf:
        coolings = max(1, budget.moves // length)
        length = budget.moves / coolings
    ladder = np.geomspace(temperatures.hot, temperatures.cold, _STEPS).tolist()
    cooling, began = 0, clock()
    while cooling < coolings:
        now = clock()
        for step, temperature in enumerate(ladder, 1):
            done = cooling + step / _STEPS
            if coolings < math.inf:
                until_seconds = _time_at(done / coolings, budget, began)
            else:
                until_seconds = _time_at(step / _STEPS, budget, now)
            yield Stage(temperature, done * length, until_seconds)
        cooling += 1


def _time_at(share: float, budget: Budget, began: float) -> float:
    """When a share of the cooling must be over.

    With a limit on the moves as well, the clock takes over only in the second half of the time.
    A run that needs less is the same on every machine, and one that needs more still ends cold.
    """
    if budget.moves < math.inf:
        share = (1 + share) / 2
    return began + share * (budget.until_seconds - began)
