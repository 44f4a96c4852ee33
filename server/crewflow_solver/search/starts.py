"""Orders that are worth starting from."""

from collections.abc import Iterator

import numpy as np

from crewflow_solver.arrays import Order, Reals
from crewflow_solver.model.tasks import TaskGraph, teams_of


def promising_orders(graph: TaskGraph) -> Iterator[Order]:
    """By due date, and by NEH. They may break the order rules."""
    project = graph.project
    due = np.array(
        [u.finish_by_day if u.HasField("finish_by_day") else np.inf for u in project.units]
    )
    for penalty in project.penalties.lateness:
        if unit_id := penalty.unit_id or penalty.task.unit_id:
            unit = graph.unit_number[unit_id]
            due[unit] = min(due[unit], penalty.deadline_day)
    if np.isfinite(due).any():
        yield np.argsort(due, kind="stable")
    days = np.zeros((len(graph.works), len(project.crews)))
    for task in graph.tasks[: len(project.offers)]:
        days[task.unit, task.crew] = task.normal_days / teams_of(project.crews[task.crew])
    yield _neh(days)


def _neh(days: Reals) -> Order:
    """Nawaz, Enscore and Ham: longest unit first, each put where the flow shop ends soonest."""
    order: list[int] = []
    for unit in np.argsort(-days.sum(axis=1), kind="stable").tolist():
        heads, tails = _finishes(days[order]), _finishes(days[order][::-1, ::-1])[::-1, ::-1]
        done, ends = np.zeros(len(order) + 1), np.zeros(len(order) + 1)
        for crew, length in enumerate(days[unit]):
            done = np.maximum(done, heads[:, crew]) + length
            ends = np.maximum(ends, done + tails[:, crew])
        order.insert(int(ends.argmin()), unit)
    return np.array(order, dtype=np.int64)


def _finishes(days: Reals) -> Reals:
    """By position and crew, after a first row of zeros."""
    finishes, worked = np.zeros((len(days) + 1, days.shape[1])), days.cumsum(axis=0)
    ready = np.zeros(len(days))
    for crew in range(days.shape[1]):
        waited = np.maximum.accumulate(ready - worked[:, crew] + days[:, crew])
        finishes[1:, crew] = ready = worked[:, crew] + waited
    return finishes
