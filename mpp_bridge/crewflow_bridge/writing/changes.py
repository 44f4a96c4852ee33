"""Lists what a revision changed, for the planner to check."""

from collections.abc import Iterator

from crewflow_api.v1 import Change, ChangeKind
from crewflow_bridge.modelling.prices import CENT
from crewflow_bridge.plan.content import Activity, Dates
from crewflow_bridge.writing.revision import Revision


def list_changes(revision: Revision, dates: dict[Activity, Dates]) -> list[Change]:
    found = sorted(_changes(revision, dates), key=lambda change: change[0])
    return [Change(kind=kind, description=description) for kind, description in found]


def _changes(
    revision: Revision, dates: dict[Activity, Dates]
) -> Iterator[tuple[ChangeKind.ValueType, str]]:
    logic = revision.model.logic
    old, new = dict.fromkeys(logic.replaced), dict.fromkeys(logic.extended + revision.links)
    yield from ((ChangeKind.CHANGE_KIND_LINK_REMOVED, str(link)) for link in old if link not in new)
    yield from ((ChangeKind.CHANGE_KIND_LINK_ADDED, str(link)) for link in new if link not in old)
    for task, (minutes, cost) in revision.figures.items():
        if minutes != task.minutes or abs(cost - task.cost) > CENT:
            before, after = (
                length / task.calendar.day_minutes for length in (task.minutes, minutes)
            )
            figures = f"{before:g} -> {after:g} days, cost {task.cost:,.2f} -> {cost:,.2f}"
            yield ChangeKind.CHANGE_KIND_DURATION, f"{task}: {figures}"
        if task.started:
            continue
        constraints = revision.constraints(task)
        for constraint in (c for c in constraints if c not in task.constraints):
            yield ChangeKind.CHANGE_KIND_START_HELD, f"{task}: {constraint}"
        for constraint in (c for c in task.constraints if c not in constraints):
            yield ChangeKind.CHANGE_KIND_CONSTRAINT_REMOVED, f"{task}: {constraint}"
        if task.levelled:
            yield ChangeKind.CHANGE_KIND_CONSTRAINT_REMOVED, f"{task}: levelling delay"
        if task.calendar.minutes_at(task.start) != task.calendar.minutes_at(dates[task].start):
            move = f"start {task.start:%Y-%m-%d %H:%M} -> {dates[task].start:%Y-%m-%d %H:%M}"
            yield ChangeKind.CHANGE_KIND_MOVED, f"{task}: {move}"
