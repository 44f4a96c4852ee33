"""Writes out a schedule, and works out its cost from the project and the task times alone."""

import math
from collections import defaultdict

import numpy as np

from crewflow_api.faults import input_error, quote
from crewflow_api.v1 import Schedule, ScheduledTask
from crewflow_api.working_days import WorkingDays
from crewflow_solver.arrays import Order, Reals
from crewflow_solver.model.tasks import TaskGraph, teams_of


def describe_schedule(graph: TaskGraph, order: Order, starts: Reals, finishes: Reals) -> Schedule:
    project = graph.project
    schedule = Schedule(order=[project.units[unit].id for unit in order])
    first_days, last_days = _without_noise(starts), _without_noise(finishes)
    schedule.duration_days = max(last_days)

    def place(entry: ScheduledTask, number: int) -> ScheduledTask:
        task = graph.tasks[number]
        entry.start_day, entry.finish_day = first_days[number], last_days[number]
        saved = task.normal_days - (entry.finish_day - entry.start_day)
        entry.shortened_days = max(0.0, round(saved, 9))
        entry.shortening_cost = entry.shortened_days * task.cost_per_day_saved
        entry.cost = task.normal_cost + entry.shortening_cost
        return entry

    visits: dict[int, list[ScheduledTask]] = defaultdict(list)
    for position, unit in enumerate(order.tolist(), 1):
        unit_id = project.units[unit].id
        for crew, number in graph.works[unit].items():
            team = len(visits[crew]) % teams_of(project.crews[crew]) + 1
            entry = schedule.tasks.add(unit_id=unit_id, crew_id=project.crews[crew].id, team=team)
            visits[crew].append(place(entry, number))
        finish_day = max(last_days[number] for number in graph.works[unit].values())
        schedule.units.add(unit_id=unit_id, position=position, finish_day=finish_day)
    for number, other in enumerate(project.other_tasks, len(project.offers)):
        place(schedule.other_tasks.add(task_id=other.id), number)

    cost = schedule.cost
    cost.direct = math.fsum(task.cost for task in (*schedule.tasks, *schedule.other_tasks))
    cost.indirect = schedule.duration_days * project.indirect_cost_per_day
    cost.lateness = _charge_lateness(graph, schedule, last_days)
    cost.idle = _charge_idling(graph, schedule, visits)
    cost.total = cost.direct + cost.indirect + cost.lateness + cost.idle
    if project.HasField("calendar"):
        try:
            _add_dates(schedule, WorkingDays(project.calendar))
        except OverflowError:
            start = quote(project.calendar.start_date)
            description = f"from {start}, the schedule runs beyond the year 9999"
            raise input_error("project.calendar.startDate", description) from None
    return schedule


def _without_noise(days: Reals) -> list[float]:
    """Undo a solver's last-digit errors, but leave thirds and the like alone."""
    rounded = np.round(days, 6) + 0.0
    return list(map(float, np.where(np.abs(rounded - days) < 1e-9, rounded, days)))


def _charge_lateness(graph: TaskGraph, schedule: Schedule, last_days: list[float]) -> float:
    by_id = {unit.unit_id: unit for unit in schedule.units}
    total = 0.0
    for penalty in graph.project.penalties.lateness:
        if penalty.HasField("task"):
            late_days = last_days[graph.find(penalty.task)] - penalty.deadline_day
            total += max(0.0, late_days) * penalty.cost_per_day
            continue
        unit = schedule.units[penalty.position - 1] if penalty.position else by_id[penalty.unit_id]
        late_days = max(0.0, unit.finish_day - penalty.deadline_day)
        if not unit.HasField("deadline_day") or penalty.deadline_day < unit.deadline_day:
            unit.deadline_day, unit.late_days = penalty.deadline_day, late_days
        unit.lateness_cost += late_days * penalty.cost_per_day
        total += late_days * penalty.cost_per_day
    return total


def _charge_idling(
    graph: TaskGraph, schedule: Schedule, visits: dict[int, list[ScheduledTask]]
) -> float:
    rates = {idle.crew_id: idle.cost_per_day for idle in graph.project.penalties.idle}
    for number, crew in enumerate(graph.project.crews):
        turns = zip(visits[number], visits[number][teams_of(crew) :], strict=False)
        days = max(0.0, round(math.fsum(b.start_day - a.finish_day for a, b in turns), 9))
        schedule.crews.add(crew_id=crew.id, idle_days=days, idle_cost=days * rates.get(crew.id, 0))
    return math.fsum(crew.idle_cost for crew in schedule.crews)


def _add_dates(schedule: Schedule, days: WorkingDays) -> None:
    schedule.start_date = days.start_date(0).isoformat()
    schedule.finish_date = days.finish_date(schedule.duration_days).isoformat()
    for unit in schedule.units:
        unit.finish_date = days.finish_date(unit.finish_day).isoformat()
    for task in (*schedule.tasks, *schedule.other_tasks):
        finish = days.finish_date(task.finish_day)
        # A milestone between two days belongs to the end of the earlier one.
        task.start_date = min(days.start_date(task.start_day), finish).isoformat()
        task.finish_date = finish.isoformat()
