"""Orders that are worth starting from."""

from collections.abc import Iterator

import numpy as np

from crewflow_solver.arrays import Order
from crewflow_solver.model.tasks import TaskGraph


def promising_orders(graph: TaskGraph) -> Iterator[Order]:
    """By due date, and short first works first (Palmer's slope index). They may break rules."""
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
    middle = (len(project.crews) - 1) / 2
    slopes = [
        sum((middle - crew) * graph.tasks[task].normal_days for crew, task in works.items())
        for works in graph.works
    ]
    yield np.argsort(slopes, kind="stable")
