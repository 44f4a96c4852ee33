"""Earliest times in a network, without a solver, or the loop of arcs that rules them out."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from crewflow_solver.arrays import Reals
from crewflow_solver.model.network import ORIGIN, Arcs

_TOLERANCE_DAYS = 1e-8
_NO_NODE = -1


class Step(NamedTuple):
    """Node `after` is at least `days` later than `before`, by one of an arc's two limits."""

    before: int
    after: int
    days: float
    arc: int
    by_longest: bool


@dataclass(frozen=True)
class Conflict:
    """Steps that lead back to where they began, with more than zero days in all."""

    steps: list[Step]


def earliest_times(arcs: Arcs, node_count: int) -> Reals | Conflict:
    """Longest paths from the origin, by sweeps in the direction of the arcs (Bellman-Ford)."""
    leaving = _steps_leaving(arcs, node_count)
    sweep = _sweep_order(leaving)
    times = [-np.inf] * node_count
    times[ORIGIN] = 0.0
    reached_by: list[Step | None] = [None] * node_count
    raised = {ORIGIN}
    while raised:
        for node in sweep:
            if node in raised:
                raised.remove(node)
                for step in leaving[node]:
                    if times[node] + step.days > times[step.after] + _TOLERANCE_DAYS:
                        times[step.after] = times[node] + step.days
                        reached_by[step.after] = step
                        raised.add(step.after)
        if raised and (loop := _find_loop(reached_by)):
            return Conflict(loop)
    return np.array(times)


def _steps_leaving(arcs: Arcs, node_count: int) -> list[list[Step]]:
    leaving: list[list[Step]] = [[] for _ in range(node_count)]
    columns = (arcs.tail, arcs.head, arcs.shortest, arcs.longest, arcs.source)
    for tail, head, shortest, longest, arc in zip(*(c.tolist() for c in columns), strict=True):
        leaving[tail].append(Step(tail, head, shortest, arc, False))
        if longest < np.inf:
            leaving[head].append(Step(head, tail, -longest, arc, True))
    return leaving


def _sweep_order(leaving: list[list[Step]]) -> list[int]:
    """Reverse depth-first finishing order: topological where it can be, and total where not."""
    seen, finished = {ORIGIN}, []
    stack = [(ORIGIN, iter(leaving[ORIGIN]))]
    while stack:
        node, steps = stack[-1]
        for step in steps:
            if not step.by_longest and step.after not in seen:
                seen.add(step.after)
                stack.append((step.after, iter(leaving[step.after])))
                break
        else:
            finished.append(node)
            stack.pop()
    return finished[::-1]


def _find_loop(reached_by: list[Step | None]) -> list[Step]:
    walked_from = [_NO_NODE] * len(reached_by)
    for first in range(len(reached_by)):
        node, trail = first, []
        while walked_from[node] == _NO_NODE and (step := reached_by[node]):
            walked_from[node] = first
            trail.append(step)
            node = step.before
        if walked_from[node] == first:
            entry = next(index for index, step in enumerate(trail) if step.after == node)
            return trail[entry:][::-1]
    return []
