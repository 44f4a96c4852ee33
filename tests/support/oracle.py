"""The model's linear program written straight from its definition, apart from the product's."""

import math
from itertools import pairwise, permutations

import numpy as np
from scipy.optimize import linprog

from crewflow import LinkType


def allowed_orders(project):
    for order in permutations(unit.id for unit in project.units):
        at = order.index
        if all(at(r.before_unit_id) < at(r.after_unit_id) for r in project.order_rules) and all(
            unit.pinned_position in (0, at(unit.id) + 1) for unit in project.units
        ):
            yield list(order)


def least_cost(project, order):
    """Infinity if the order has no schedule."""
    cost, rows, constant = {"zero": 0.0}, [], 0.0

    def after(later, earlier, days=0.0):
        rows.append((later, earlier, days))
        cost.setdefault(later, 0.0)
        cost.setdefault(earlier, 0.0)

    tasks = {(o.unit_id, o.crew_id, ""): o for o in project.offers}
    tasks |= {("", "", task.id): task for task in project.other_tasks}
    units = {unit.id: unit for unit in project.units}
    for key, task in tasks.items():
        start, finish = ("S", key), ("F", key)
        normal, price = (task.days, task.cost) if key[2] else (task.normal_days, task.normal_cost)
        crash = task.crash_days if not key[2] and task.HasField("crash_days") else normal
        after(finish, start, crash)
        after(start, finish, -normal)
        after(start, "zero", units[key[0]].earliest_start_day if key[0] else 0)
        after("end", finish)
        if key[0]:
            after(("done", key[0]), finish)
        slope = (task.crash_cost - price) / (normal - crash) if crash < normal else 0
        constant += price + slope * normal
        cost[start] += slope
        cost[finish] -= slope
        for field, day in task.window.ListFields():
            node = start if "start" in field.name else finish
            if field.name.startswith(("earliest", "fixed")):
                after(node, "zero", day)
            if not field.name.startswith("earliest"):
                after("zero", node, -day)

    def link(first, second, kind, lag):
        *_, source, _, target = LinkType.Name(kind or LinkType.LINK_TYPE_FINISH_TO_START).split("_")
        if first in tasks and second in tasks:
            after((target[0], second), (source[0], first), lag)

    def key_of(task):
        return task.unit_id, task.crew_id, task.task_id

    for x in project.task_links:
        link(key_of(x.predecessor), key_of(x.successor), x.type, x.lag_days)
    for unit in project.units:
        if unit.HasField("finish_by_day"):
            after("zero", ("done", unit.id), -unit.finish_by_day)
        if unit.task_links_only:
            continue
        for x in project.work_links:
            ends = (unit.id, x.predecessor_crew_id, ""), (unit.id, x.successor_crew_id, "")
            link(*ends, x.type, x.lag_days)
        works = [key for crew in project.crews if (key := (unit.id, crew.id, "")) in tasks]
        for first, second in [] if project.work_links else pairwise(works):
            link(first, second, 0, 0)
    idle = {penalty.crew_id: penalty.cost_per_day for penalty in project.penalties.idle}
    for crew in project.crews:
        visits = [key for unit in order if (key := (unit, crew.id, "")) in tasks]
        for first, second in zip(visits, visits[crew.teams or 1 :], strict=False):
            link(first, second, 0, crew.move_days)
            cost["S", second] += idle.get(crew.id, 0)
            cost["F", first] -= idle.get(crew.id, 0)
    for index, penalty in enumerate(project.penalties.lateness):
        unit = order[penalty.position - 1] if penalty.position else penalty.unit_id
        done = ("done", unit) if unit else ("F", key_of(penalty.task))
        after(("late", index), done, -penalty.deadline_day)
        cost["late", index] += penalty.cost_per_day
    cost["end"] += project.indirect_cost_per_day
    if project.HasField("finish_by_day"):
        after("zero", "end", -project.finish_by_day)

    column = {name: index for index, name in enumerate(cost)}
    matrix = np.zeros((len(rows), len(cost)))
    for row, (later, earlier, _) in enumerate(rows):
        matrix[row, [column[later], column[earlier]]] = -1, 1
    bounds = [(0, 0)] + [(0, None)] * (len(cost) - 1)
    scale = max(map(abs, cost.values())) / 1e4 or 1
    objective = np.array(list(cost.values())) / scale
    answer = linprog(objective, matrix, [-days for *_, days in rows], bounds=bounds)
    assert answer.status in (0, 2)
    return constant + answer.fun * scale if answer.status == 0 else math.inf
