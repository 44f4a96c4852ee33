"""Where time costs nothing, every order costs the same, and the earliest finish decides."""

from crewflow_api.v1 import Project
from crewflow_solver.model.tasks import TaskGraph

EXPLANATION = (
    "There is no site overhead, late penalty or idle cost, so the duration was minimized instead, "
    "with no task shortened."
)


def duration_stand_in(graph: TaskGraph) -> Project | None:
    """A project whose cost is this one's duration, or None if costs can tell schedules apart."""
    project, penalties = graph.project, graph.project.penalties
    rates = [p.cost_per_day for p in penalties.lateness] + [p.cost_per_day for p in penalties.idle]
    if project.indirect_cost_per_day or any(rates):
        return None
    if graph.has_latest_dates() and any(t.crash_days < t.normal_days for t in graph.tasks):
        return None  # A hard date may call for shortening, which some orders need less of.
    stand_in = Project()
    stand_in.CopyFrom(project)
    stand_in.indirect_cost_per_day = 1
    for offer in stand_in.offers:
        offer.normal_cost = 0
        offer.ClearField("crash_days")
        offer.ClearField("crash_cost")
    for task in stand_in.other_tasks:
        task.cost = 0
    return stand_in
